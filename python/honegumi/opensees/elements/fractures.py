"""The `damage` and `failure` of fibres that can fracture.

A simulation tells only a fibre's strain and stress. So a specimen of its law follows that strain.
"""

from collections.abc import Sequence

from ... import _native
from ..domain import Keys, domain
from ..fibres import TABLES
from ..sections import Section
from ..session import session
from .base import Element


class Fractures:
    """Of an `element` that has one of the `sections` at each of its points."""

    def __init__(self, element: Element, sections: Sequence[Section]) -> None:
        self._element = element
        # By the fibre's place in `fibre_strain`.
        self.laws: dict[int, Keys] = {}
        self._specimens: dict[int, _native.Specimen] = {}
        self._simulation: _native.Simulation | None = None
        parts = [
            part
            for section in sections
            for part in sorted(section.parts, key=lambda part: TABLES.index(part.table))
        ]
        if any(_fractures(part.material.law) for part in parts):
            laws = (part.material.law for part in parts for _ in part.places())
            self.laws = {place: law for place, law in enumerate(laws) if law and _fractures(law)}
            session.watchers.append(self._follow)

    def _follow(self) -> None:
        if domain.elements.get(self._element.tag) is not self._element:
            return
        if self._simulation is not session.simulation:
            self._simulation = session.simulation
            self._specimens = {place: _native.Specimen(law) for place, law in self.laws.items()}
        strains = self._element.query("fibre_strain")
        for place, specimen in self._specimens.items():
            specimen.deform(strains[place])

    def damage(self, place: int) -> float:
        has_stepped = self._specimens and self._simulation is session.simulation
        return (self._specimens[place].fracture_index or 0.0) if has_stepped else 0.0

    def failure(self, place: int) -> float:
        return float(self.damage(place) >= self.laws[place]["index"])


def _fractures(law: Keys | None) -> bool:
    return law is not None and law["law"] == "fracture"
