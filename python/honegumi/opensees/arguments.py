"""The words of one command, split into values and flags. Every word must be accounted for."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from .errors import OpenSeesError, unsupported, warn

Word = int | float | str
T = TypeVar("T")

# How many words follow a flag, if not a fixed number: all the numbers up to the next text.
NUMBERS = -1
# The options of a command that takes its flags as ordinary values.
ANY_OPTIONS: Mapping[str, int] = {}


_NUMBER_TYPES = frozenset((int, float))
_WORD_TYPES = _NUMBER_TYPES | {str}


def plain(words: Sequence[Any]) -> list[Word]:
    """The words with lists and arrays spelled out, NumPy's numbers as Python's, and paths as text."""
    if _WORD_TYPES.issuperset(map(type, words)):
        return list(words)
    result: list[Word] = []
    for word in words:
        if isinstance(word, (int, float, str)):
            result.append(word)
        elif isinstance(word, os.PathLike):
            result.append(os.fspath(word))
        elif hasattr(word, "tolist"):
            result += plain([word.tolist()])
        elif isinstance(word, list | tuple | range):
            result += plain(word)
        else:
            raise OpenSeesError(f"{word!r} is neither a number nor text")
    return result


def is_flag(word: Word) -> bool:
    return isinstance(word, str) and word[:1] == "-" and word[1:2].isalpha()


class Arguments:
    """Hands out a command's values in order. Each flag's own values are `Arguments` too.

    `options` maps a flag to the number of words after it. Other spellings follow it: `"-time|-load"`.
    """

    def __init__(self, name: str, words: list[Word], options: Mapping[str, int] = ANY_OPTIONS) -> None:
        self.name = name
        self._values = words
        self._next = 0
        self._flags: dict[str, Arguments] = {}
        has_text = options is not ANY_OPTIONS and not _NUMBER_TYPES.issuperset(map(type, words))
        if has_text and any(map(is_flag, words)):
            self._take_flags(words, options)

    def _take_flags(self, words: list[Word], options: Mapping[str, int]) -> None:
        self._values = []
        at = 0
        while at < len(words):
            word = words[at]
            at += 1
            if not is_flag(word):
                self._values.append(word)
                continue
            spellings = next((key for key in options if word in key.split("|")), None)
            if spellings is None:
                raise unsupported(f"the option `{word}` of `{self.name}`")
            end = at + max(options[spellings], 0)
            while options[spellings] == NUMBERS and end < len(words) and not isinstance(words[end], str):
                end += 1
            flag = spellings.partition("|")[0]
            earlier = (
                self._flags[flag]._values if flag in self._flags and options[spellings] == NUMBERS else []
            )
            self._flags[flag] = Arguments(f"{self.name} {flag}", earlier + words[at:end])
            at = end

    def __len__(self) -> int:
        """The number of values that are left."""
        return len(self._values) - self._next

    def __contains__(self, flag: str) -> bool:
        return flag in self._flags

    def __getitem__(self, flag: str) -> "Arguments":
        if flag not in self._flags:
            raise self.error(f"`{flag}` is missing")
        return self._flags[flag]

    def get(self, flag: str, default: "Arguments") -> "Arguments":
        return self._flags.get(flag, default)

    def error(self, cause: str) -> OpenSeesError:
        return OpenSeesError(f"{self.name}: {cause}")

    def word(self, what: str) -> Word:
        if self._next == len(self._values):
            raise self.error(f"{what} is missing")
        self._next += 1
        return self._values[self._next - 1]

    def next_is_text(self) -> bool:
        return len(self) > 0 and isinstance(self._values[self._next], str)

    def text(self, what: str) -> str:
        return str(self.word(what))

    def number(self, what: str, default: float | None = None) -> float:
        if self._next == len(self._values):
            if default is None:
                raise self.error(f"{what} is missing")
            return default
        word = self._values[self._next]
        self._next += 1
        if isinstance(word, str) or not math.isfinite(word):
            raise self.error(f"{what} must be a finite number, not {word!r}")
        return float(word)

    def integer(self, what: str, default: int | None = None) -> int:
        value = self.number(what, default)
        if value != int(value):
            raise self.error(f"{what} must be a whole number, not {value}")
        return int(value)

    def numbers(self, names: str) -> list[float]:
        """One number for each of the names, which spaces separate."""
        return [self.number(name) for name in names.split()]

    def remaining_numbers(self, what: str) -> list[float]:
        words = self._values[self._next :]
        if _NUMBER_TYPES.issuperset(map(type, words)):
            numbers = list(map(float, words))
            if math.isfinite(sum(numbers)):
                self._next = len(self._values)
                return numbers
        return [self.number(what) for _ in words]

    def remaining_integers(self, what: str) -> list[int]:
        return [self.integer(what) for _ in range(len(self))]

    def remaining_words(self) -> list[Word]:
        return [self.word("") for _ in range(len(self))]

    def option(self, flag: str, default: float) -> float:
        """The one number after `flag`."""
        if flag not in self._flags:
            return default
        self._flags[flag]._next = 0
        return self._flags[flag].number("its value")

    def switch(self, flag: str, default: bool = False) -> bool:
        """Whether `flag` is there, and not followed by 0."""
        return self._flags[flag].number("its value", 1.0) != 0 if flag in self._flags else default

    def pass_over(self, flag: str, meant: str) -> None:
        """Warns of a `flag` that OpenSees does not know and passes over, so that its numbers do nothing."""
        if flag in self._flags and len(self._flags[flag]):
            self._flags[flag].remaining_numbers("a value")
            warn(f"`{flag}` does nothing in this command, here as in OpenSeesPy: write `{meant}`")

    def known(self, table: Mapping[int, T], what: str) -> T:
        """What the next value is the tag of."""
        tag = self.integer(f"the {what}'s tag")
        if tag not in table:
            raise self.error(f"there is no {what} {tag}")
        return table[tag]

    def new_tag(self, table: Mapping[int, object]) -> int:
        tag = self.integer("its tag")
        if tag in table:
            raise self.error(f"the tag {tag} is taken")
        self.name += f" {tag}"
        return tag

    def finish(self) -> None:
        """Refuses whatever was not read, except for zeros, which scripts often have to spare."""
        for word in self._values[self._next :]:
            if word != 0:
                raise unsupported(f"the further argument `{word}` of `{self.name}`")
        for flag in self._flags.values():
            flag.finish()
