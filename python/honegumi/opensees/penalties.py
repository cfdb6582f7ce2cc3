"""Parts that a script makes rigid by a huge stiffness.

Beside stiffnesses such as 10¹⁵, rounding hides the structure's own, and it looks like a mechanism. Such parts
are then given the same, lower stiffness, and it is checked that they still act as rigid.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from .domain import Domain
from .errors import OpenSeesError

if TYPE_CHECKING:
    from .._native import Simulation
    from .elements.base import Element

# A lowered part may deform by this share of the median node's translation.
STILL_RIGID = 1e-4
# Its deformation is checked in the steps whose number is a power of two, or a multiple of this.
CHECK_EVERY = 64


def median(values: list[float]) -> float:
    """As in `statistics`, which takes longer to import than a small model takes to build."""
    ordered = sorted(values)
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


class Lowered(NamedTuple):
    element: Element
    table: str
    # Where its force is among the element's.
    place: int
    # Its deformation under a unit force. A rotation counts as the translation that it causes.
    flexibility: float


class Penalties:
    """Holds the linear parts of one draft to a `limit`, which is a force over a length."""

    def __init__(self, domain: Domain, limit: float) -> None:
        self.limit = limit
        self.stiffest = 0.0
        self.lowered: list[Lowered] = []
        lengths = [element.length for element in domain.elements.values() if element.length]
        self._usual_length = median(lengths) if lengths else 1.0
        self._steps = 0

    def share(
        self, element: Element, table: str, places: tuple[int, ...], stiffness: float, arm: float | None
    ) -> float:
        """The share of its `stiffness` that a part keeps.

        The `arm` turns its deformation into a translation: 1 if it is one, and `None` for the usual length.
        """
        arm = arm or self._usual_length
        sideways = stiffness / arm**2
        self.stiffest = max(self.stiffest, sideways)
        if sideways <= self.limit:
            return 1.0
        self.lowered += [Lowered(element, table, place, 1 / (self.limit * arm)) for place in places]
        return self.limit / sideways

    def error(self, element: Element) -> OpenSeesError:
        return OpenSeesError(
            f"the structure is a mechanism, or nearly one: it can be solved only if `{element.name}` and its "
            f"like are given a stiffness of {self.limit:.3g}, and that changes its response\n"
            "  remedy: add a support, or bring the greatest and the least stiffnesses closer together",
            element.line,
        )

    def check_step(self, simulation: Simulation) -> None:
        """Refuses a state in which a lowered part is not as good as rigid."""
        self._steps += 1
        if self._steps.bit_count() > 1 and self._steps % CHECK_EVERY:
            return

        def deformation(part: Lowered) -> float:
            quantity = "basic_force" if part.table == "members" else "link_force"
            return (
                abs(simulation.element(part.table, part.element.tag, quantity)[part.place]) * part.flexibility
            )

        moves = (math.hypot(*simulation.node("displacement", tag)[:3]) for tag in simulation.node_ids())
        usual_move = median([move for move in moves if move] or [math.inf])
        worst = max(self.lowered, key=deformation)
        if deformation(worst) > STILL_RIGID * usual_move:
            raise self.error(worst.element)
