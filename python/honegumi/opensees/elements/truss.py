"""Truss bars. A bar's law is one of our members, and its dampers are a link beside that."""

import math

from ..arguments import Arguments, Word
from ..axes import difference
from ..columns import ZERO, Column, Response
from ..domain import Keys, Material, domain
from ..draft import Draft
from ..errors import unsupported
from ..materials.combined import scaled_damper
from ..materials.entry import linear_stiffness
from ..sections import Section
from ..table import typed
from .base import Element, material_response, numbered
from .link import DEFORMATIONS, FORCES

OPTIONS = {"-rho": 1, "-cMass": 1, "-doRayleigh": 1}


class Truss(Element):
    def __init__(self, arguments: Arguments) -> None:
        self.is_corotational = "corot" in arguments.name.lower()
        super().__init__(arguments, "CorotTruss" if self.is_corotational else "Truss")
        self.length = math.hypot(*difference(self.nodes[1].position, self.nodes[0].position))
        if not self.length:
            raise arguments.error("it has no length")
        self.takes_rayleigh = arguments.switch("-doRayleigh")
        self.mass = arguments.option("-rho", 0.0)
        self.has_consistent_mass = arguments.switch("-cMass") and bool(self.mass)
        self.area = 1.0
        self.material: Material | None = None
        self.section: Section | None = None

    def _link_parts(self) -> list[Keys]:
        """Its dampers, and a gap, which no member can have since it starts with no stiffness."""
        if self.material is None:
            return []
        parts = [scaled_damper(damper, self.area, self.length) for damper in self.material.dampers]
        law = self.material.law
        if law is not None and law["law"] == "gap":
            factors = {"stiffness": self.area / self.length, "yield": self.area}
            factors |= dict.fromkeys(("tension", "compression"), self.length)
            parts.append(
                {key: value * factors[key] if key in factors else value for key, value in law.items()}
            )
        return parts

    def rows(self) -> list[tuple[str, int]]:
        law = self.material and self.material.law
        is_member = self.material is None or (law is not None and law["law"] != "gap")
        return [("members", self.tag)] * is_member + [("links", self.tag)] * bool(self._link_parts())

    def _section_name(self, draft: Draft) -> str:
        keys: Keys = {"truss": True, **({"mass": self.mass} if self.mass else {})}
        if self.section is not None:
            return self.section.name_in(draft, ["P"], keys)
        assert self.material is not None and self.material.law is not None
        modulus = linear_stiffness(self.material.law)
        if modulus:
            modulus *= draft.penalties.share(self, "members", (0,), modulus * self.area / self.length, 1.0)
        keys |= {"E": modulus} if modulus else {"material": draft.material(self.material, self.material.law)}
        keys["A"] = self.area
        return draft.add_table("sections", f"bar_{self.tag}", tuple(keys.items()), keys, self.line)

    def add_to(self, draft: Draft) -> None:
        row: Keys = {"id": self.tag, "i": self.nodes[0].tag, "j": self.nodes[1].tag}
        if self.tables[0] == "members":
            geometry = draft.geometry_keys("corotational" if self.is_corotational else "linear")
            keys: Keys = {"section": self._section_name(draft), **geometry}
            keys |= {"consistent_mass": True} if self.has_consistent_mass else {}
            draft.add_row("members", row | keys, self.line)
        else:
            draft.share_mass(self, self.mass * self.length)
        if self.tables[-1] == "links":
            keys = {"ux": self._link_parts()}
            device = draft.add_table("devices", f"device_{self.tag}", repr(keys), keys, self.line)
            draft.add_row("links", {**row, "device": device}, self.line)

    def enter(self) -> None:
        self.tables = [table for table, _ in self.rows()]
        if self.is_corotational and "links" in self.tables:
            raise unsupported(f"a damper or a gap in `{self.name}`", "use `Truss`")
        if self.has_consistent_mass and "members" not in self.tables:
            raise unsupported(f"`-cMass` in a `{self.name}` that is only a damper or a gap")
        super().enter()

    def is_linear(self) -> bool:
        if self.material is None:
            return self.section is not None and self.section.is_linear()
        return linear_stiffness(self.material.law) is not None

    def link_geometry(self) -> str | None:
        return "linear" if "links" in self.tables else None

    def total_mass(self) -> float:
        return self.mass * self.length

    def column(self, quantity: str, place: int) -> Column:
        """Forces are the sum of the member's and the link's."""
        names = {"members": quantity, "links": quantity.replace("basic", "link")}
        tables = self.tables if "force" in quantity else self.tables[:1]
        return sum((self.column_of(table, names[table], place) for table in tables), ZERO)

    def _axial(self, quantity: str, per: float = 1.0) -> Response:
        return lambda: [1 / per * self.column(quantity, 0)]

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        if name in ("material", "-material", "section"):
            words = words[1:] if words and numbered(words[0]) is not None else words
            if (name == "section") != (self.section is not None):
                return self.nothing(name)
            stress = self._axial("basic_force", self.area)
            return material_response(words, stress, self._axial("basic_deformation", self.length))
        if words:
            return None
        if name in ("axialForce", *FORCES):
            return self._axial("basic_force")
        if name in (*DEFORMATIONS, "basicDefo"):
            return self._axial("basic_deformation")
        if name in ("localForce", "localForces") and not self.is_corotational:
            across = [ZERO] * (len(self.nodes[0].freedoms) - 1)
            return lambda: [
                column for sign in (-1, 1) for column in (sign * self.column("basic_force", 0), *across)
            ]
        return self.nothing(name) if name in ("localForce", "plasticRotation", "stressStrain") else None


@typed(
    "element",
    "Truss corotTruss TrussSection corotTrussSection",
    "By an area and a material, or a section",
    OPTIONS,
)
def truss(arguments: Arguments) -> None:
    bar = Truss(arguments)
    if len(arguments) == 1:
        bar.section = arguments.known(domain.sections, "section")
        if "P" not in bar.section.forces:
            raise arguments.error(f"{bar.section.name} has no `P`")
    else:
        bar.area = arguments.number("A")
        bar.material = arguments.known(domain.materials, "material")
    bar.enter()
