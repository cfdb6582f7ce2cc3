"""Recorders of every step and of extremes, and those that are open."""

import atexit
import os
from typing import NamedTuple

from ... import _native
from ..columns import Column, Response
from ..domain import domain
from ..session import session
from .output import Output


class Interval(NamedTuple):
    """The least time between two rows, and the share of it that is allowed for rounding."""

    time: float
    tolerance: float


class Recorder:
    """Writes a row of its `response`, when at least `interval` has passed since the last."""

    is_envelope = False

    def __init__(
        self, output: Output, response: Response, with_time: bool, interval: Interval, flushes: bool
    ) -> None:
        self._output = output
        self.response = response
        # Whether its file is brought up to date in every step.
        self.flushes = flushes
        self.rows = _native.Recorder(output.file.write, output.layout, with_time, interval, self.is_envelope)

    def flush(self) -> None:
        self._output.file.flush()

    def close(self) -> None:
        self.flush()
        self._output.close()


class Envelope(Recorder):
    """Writes three rows: the least values, the greatest, and the greatest sizes."""

    is_envelope = True

    def flush(self) -> None:
        self._output.rewind()
        self.rows.write_extremes()
        super().flush()


class Recorders:
    """Those that are open, by their tags. They are read together, since they often share quantities."""

    def __init__(self) -> None:
        self._open: dict[int, Recorder] = {}
        self._rows: list[_native.Recorder] = []
        self._flushing: list[Recorder] = []

    def add(self, tag: int, recorder: Recorder) -> None:
        self._open[tag] = recorder
        session.gauges.pop(self, None)

    def remove(self, tag: int) -> None:
        session.gauges.pop(self, None)
        if tag in self._open:
            self._open.pop(tag).close()

    def record(self) -> None:
        if not self._open:
            return
        gauges = session.gauges.get(self) or session.plan(self, self._plan)
        gauges.record(session.simulation, self._rows, domain.time)
        for recorder in self._flushing:
            recorder.flush()

    def _plan(self) -> list[list[Column]]:
        self._rows = [recorder.rows for recorder in self._open.values()]
        self._flushing = [recorder for recorder in self._open.values() if recorder.flushes]
        return [recorder.response() for recorder in self._open.values()]

    def restart(self) -> None:
        for recorder in self._open.values():
            recorder.rows.restart()

    def flush(self) -> None:
        for recorder in self._open.values():
            recorder.flush()

    def close(self) -> None:
        for tag in reversed(list(self._open)):
            self.remove(tag)

    def forget(self) -> None:
        """Drops them all without closing their files."""
        self._open.clear()


recorders = Recorders()

atexit.register(recorders.close)
if hasattr(os, "register_at_fork"):
    # A forked child must neither repeat its parent's rows nor close its parent's files with a `wipe`.
    os.register_at_fork(before=recorders.flush, after_in_child=recorders.forget)
