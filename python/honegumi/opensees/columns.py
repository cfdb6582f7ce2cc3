"""Responses as weighted sums of a simulation's quantities, so that they are planned once and read in bulk."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from .. import _native
from .axes import Slot

# A table, an id in it and a quantity; or a function, for a value that the simulation does not have.
Source = tuple[str, int, str] | Callable[[], float]
# A source, a place among its values, and a weight.
Term = tuple[Source, int, float]
# The source under which the native module knows the values of functions.
GIVEN = ("given", 0, "")


class Column:
    """One value of a response: a `constant` and some `terms`, added up."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: tuple[Term, ...] = (), constant: float = 0.0) -> None:
        self.terms = terms
        self.constant = constant

    def __add__(self, other: Column) -> Column:
        return Column(self.terms + other.terms, self.constant + other.constant)

    def __sub__(self, other: Column) -> Column:
        return self + -1.0 * other

    def __rmul__(self, factor: float) -> Column:
        if factor == 1:
            return self
        terms = [(source, place, factor * weight) for source, place, weight in self.terms if factor]
        return Column(tuple(terms), factor * self.constant + 0.0)


# Lays out the columns of a response, for the simulation as it now is.
Response = Callable[[], list[Column]]
ZERO = Column()


def component(source: Source, place: int = 0) -> Column:
    return Column(((source, place, 1.0),))


def components(source: Source, slots: Iterable[Slot]) -> list[Column]:
    return [Column(((source, place, sign),)) for place, sign in slots]


def constants(values: Iterable[float]) -> list[Column]:
    return [Column((), value) for value in values]


def moment(arm: Sequence[float], force: Sequence[Column]) -> list[Column]:
    return [arm[a] * force[b] - arm[b] * force[a] for a, b in ((1, 2), (2, 0), (0, 1))]


def joined(*responses: Response) -> Response:
    return lambda: [column for response in responses for column in response()]


class Gauges:
    """Rows of columns, made ready to be read."""

    def __init__(self, rows: Sequence[Sequence[Column]]) -> None:
        self._functions: dict[Callable[[], float], int] = {}
        self._native = _native.Gauges([[self._numbered(column) for column in row] for row in rows])

    def _numbered(self, column: Column) -> tuple[list[tuple[tuple[str, int, str], int, float]], float]:
        """The column as the native module takes it, with each function's place among the given values."""
        terms = []
        for source, place, weight in column.terms:
            if isinstance(source, tuple):
                terms.append((source, place, weight))
            else:
                terms.append((GIVEN, self._functions.setdefault(source, len(self._functions)), weight))
        return terms, column.constant

    def read(self, simulation: _native.Simulation | None) -> list[float]:
        given = [function() for function in self._functions] if self._functions else ()
        return self._native.read(simulation, given)

    def record(
        self, simulation: _native.Simulation | None, recorders: Sequence[_native.Recorder], time: float
    ) -> None:
        given = [function() for function in self._functions] if self._functions else ()
        self._native.record(simulation, given, recorders, time)
