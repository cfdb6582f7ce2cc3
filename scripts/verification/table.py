"""Markdown tables whose errors carry their tolerances."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike


@dataclass
class Error:
    """A relative error. One with no limit only shows a trend."""

    size: float
    limit: float | None = None

    def passes(self) -> bool:
        return bool(self.size <= (np.inf if self.limit is None else self.limit))

    def __str__(self) -> str:
        return "< 0.0001 %" if self.size < 1e-6 else f"{float(f'{100 * self.size:.2g}'):g} %"


def error(values: ArrayLike, reference: ArrayLike, limit: float | None = None) -> Error:
    """The largest difference over the largest size of the reference."""
    values, reference = np.asarray(values), np.asarray(reference)
    if values.shape != reference.shape:
        raise ValueError(f"{values.shape} values against {reference.shape}")
    return Error(float(abs(values - reference).max() / abs(reference).max()), limit)


Cell = str | float | Error


@dataclass
class Table:
    heads: list[str]
    rows: list[list[Cell]] = field(default_factory=list)

    def add(self, *cells: Cell) -> None:
        self.rows.append(list(cells))

    def faults(self) -> list[str]:
        return [
            f"{row[0]}: {head} is {cell.size:.3g}, beyond {cell.limit}"
            for row in self.rows
            for head, cell in zip(self.heads, row, strict=True)
            if isinstance(cell, Error) and not cell.passes()
        ]

    def __str__(self) -> str:
        def line(cells: list[Cell] | list[str]) -> str:
            return "| " + " | ".join(f"{c:.6g}" if isinstance(c, float) else str(c) for c in cells) + " |"

        return "\n".join([line(self.heads), "|---" * len(self.heads) + "|", *map(line, self.rows)])
