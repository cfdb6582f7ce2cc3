"""The file of a recorder, which holds rows as OpenSees writes them: as text, CSV, XML or binary."""

import os
from typing import IO, NamedTuple

from ..errors import warn

XML_HEAD = b'<?xml version="1.0" encoding="UTF-8"?>\n <OpenSees>\n    <Data>\n'
XML_TAIL = b"        </Data>\n</OpenSees>\n"
# By the flag that names the file: what starts a row, what separates its numbers, and what ends it.
PUNCTUATION = {
    "-file": (b"", b" ", b"\n"),
    "-csv": (b"", b",", b"\n"),
    "-xml": (b"        ", b" ", b" \n"),
    "-binary": (b"", b"", b"\n"),
}


class Layout(NamedTuple):
    start: bytes
    separator: bytes
    end: bytes
    # As in C's `%g`, or `%e` if it is scientific; `None` for the eight bytes of each number.
    precision: int | None
    scientific: bool


class Output:
    """`kind` is the flag that named the file."""

    def __init__(self, kind: str, path: str, precision: int, scientific: bool) -> None:
        self._kind = kind
        self.layout = Layout(*PUNCTUATION[kind], None if kind == "-binary" else precision, scientific)
        self.file = self._open(path)
        self.rewind()

    @staticmethod
    def _open(path: str) -> IO[bytes]:
        try:
            return open(path, "wb")
        except OSError as error:
            warn(
                f"nothing is recorded, here as in OpenSees, since {path} cannot be written: {error.strerror}"
            )
            return open(os.devnull, "wb")

    def rewind(self) -> None:
        """Starts the file anew."""
        if self.file.seekable() and self.file.tell():
            self.file.seek(0)
            self.file.truncate()
        if self._kind == "-xml":
            self.file.write(XML_HEAD)

    def close(self) -> None:
        if self._kind == "-xml":
            self.file.write(XML_TAIL)
        self.file.close()
