"""Runs a Python or Tcl script unchanged."""

import os
import sys
import types
from collections.abc import Sequence

from ..errors import Error
from .errors import OpenSeesError
from .recorders import recorders
from .session import session
from .table import functions

USAGE = """\
usage: python -m honegumi.opensees [OPTIONS] SCRIPT [ARGUMENTS]

Runs an OpenSeesPy script, or an OpenSees script whose name ends in .tcl, on honegumi.

options:
  --results OUT.h5      Also write a result file, for `honegumi report` and `honegumi export`
  --export MODEL.toml   Also write the model and its stages as a honegumi model
  --units FORCE,LENGTH  The units to name in those files, such as kip,in; kN,m by default
  --threads N           The number of threads; by default, by the size of the model

The options may also follow the script's name. Those after `--` are passed to the script.
"""
OPTIONS = ("--results", "--export", "--units", "--threads")
# Holds a package `openseespy` that stands for this one. Child processes inherit the path, so they find it
# too.
STAND_IN = os.path.join(os.path.dirname(__file__), "stand_in")


def _parse(words: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """Our options, and the script with its arguments."""
    options: dict[str, str] = {}
    script: list[str] = []
    remaining = iter(words)
    for word in remaining:
        name, has_value, value = word.partition("=")
        if word == "--":
            script += remaining
        elif name in OPTIONS:
            options[name] = value if has_value else next(remaining, "")
            if not options[name]:
                raise ValueError(f"{name} needs a value")
        elif word.startswith("-") and not script:
            raise ValueError(f"there is no option {word}")
        else:
            script.append(word)
    if not script:
        raise ValueError("name a script")
    if not os.path.isfile(script[0]):
        raise ValueError(f"there is no file {script[0]}")
    if not options.get("--threads", "1").isdecimal():
        raise ValueError("--threads needs a whole number")
    return options, script


def _run_python(path: str, arguments: list[str]) -> None:
    sys.argv = [path, *arguments]
    sys.path[:1] = [os.path.dirname(os.path.abspath(path)), STAND_IN]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [STAND_IN, os.environ.get("PYTHONPATH")]))
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec")
    # It stays `__main__` to the end, where `multiprocessing` and `pickle` look for its functions.
    module = sys.modules["__main__"] = types.ModuleType("__main__")
    module.__file__ = os.path.abspath(path)
    exec(code, module.__dict__)


def _run_tcl(path: str, arguments: list[str]) -> None:
    try:
        from .tcl import Interpreter
    except ImportError:
        raise OpenSeesError(
            "Tcl scripts need a Python with tkinter, such as Debian's python3-tk", path
        ) from None
    Interpreter(functions).run(path, arguments)


def main(words: Sequence[str]) -> int:
    """Gives the exit code: the script's own, or 2 if a command was refused."""
    if words[:1] in (["-h"], ["--help"]):
        print(USAGE, end="")
        return 0
    try:
        options, (path, *arguments) = _parse(words)
        if "--results" in options or "--export" in options:
            from .capture import Capture

            session.capture = Capture(
                path, options.get("--export"), options.get("--results"), options.get("--units")
            )
    except ValueError as error:
        print(f"error: {error}\n\n{USAGE}", end="", file=sys.stderr)
        return 2
    if "--threads" in options:
        os.environ["HONEGUMI_THREADS"] = options["--threads"]

    process = os.getpid()
    try:
        try:
            (_run_tcl if path.lower().endswith(".tcl") else _run_python)(path, arguments)
        finally:
            recorders.close()
            if session.capture is not None and os.getpid() == process:
                session.capture.finish()
    except Error as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
