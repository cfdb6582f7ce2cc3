"""Walls of vertical fibres."""

import math

from ... import _native
from ..arguments import NUMBERS, Arguments, Word
from ..axes import Slot, difference
from ..columns import Response, joined
from ..domain import Keys, Material, Node, domain
from ..draft import Draft
from ..errors import unsupported
from ..materials.entry import law_of
from ..table import typed
from .base import Element

STRIPS = {**dict.fromkeys(("-thick", "-width", "-rho", "-matConcrete", "-matSteel"), NUMBERS), "-matShear": 1}


class Wall(Element):
    table = "walls"

    def __init__(self, arguments: Arguments, class_name: str, node_count: int) -> None:
        self.density = arguments.option("-Density", 0.0)
        super().__init__(arguments, class_name, node_count)
        if len(self.nodes[0].freedoms) <= domain.dimensions or node_count != 2 * domain.dimensions - 2:
            raise arguments.error(f"it needs `-ndm {node_count // 2 + 1}`, and nodes with rotations")
        self.height = math.dist(self.nodes[0].position, self.nodes[-1].position)
        strips = range(arguments.integer("m"))
        thicknesses, widths, ratios = (
            [arguments[flag].number("a value") for _ in strips] for flag in ("-thick", "-width", "-rho")
        )
        concretes, steels = (
            [arguments[flag].known(domain.materials, "material") for _ in strips]
            for flag in ("-matConcrete", "-matSteel")
        )
        self.shear = arguments["-matShear"].known(domain.materials, "material")
        # For the concrete and the steel of each strip, its material, its place along the wall and its area.
        self.concrete: list[tuple[Material, float, float]] = []
        self.steel: list[tuple[Material, float, float]] = []
        for k in strips:
            place = sum(widths[:k]) + (widths[k] - sum(widths)) / 2
            self.concrete.append((concretes[k], place, thicknesses[k] * widths[k] * (1 - ratios[k])))
            self.steel.append((steels[k], place, thicknesses[k] * widths[k] * ratios[k]))
        self.area = sum(area for _, _, area in self.concrete + self.steel)
        self.extra_keys: Keys = {}

    def read_nodes(self, arguments: Arguments, count: int) -> list[Node]:
        if count == 2:
            self.density = arguments.number("Dens")
        return super().read_nodes(arguments, count)

    def total_mass(self) -> float:
        return self.density * self.area * self.height

    def add_to(self, draft: Draft) -> None:
        fibres = [
            {"material": draft.material(material, law_of(material, self.name)), "z": place, "area": area}
            for material, place, area in self.concrete + self.steel
            if area
        ]
        keys = {"fibres": fibres, "axis": [0.0, 0.0], "vz": law_of(self.shear, self.name)}
        keys["mass"] = self.density * self.area or None
        section = draft.add_table("sections", f"wall_{self.tag}", repr(keys), keys, self.line)
        # The shear spring's law is of force against deformation.
        row = {
            "id": self.tag,
            "nodes": [node.tag for node in self.nodes][:: -1 if self.is_reversed else 1],
            "section": section,
            "shear_length": 1.0,
        }
        draft.add_row("walls", row | {"geometry": "linear"} | self.extra_keys, self.line)

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        shear = [Slot(1, 1.0)]
        responses = {
            "curvature": self.picker("wall_deformation", [Slot(2, 1.0)]),
            "shearforcedeformation": joined(
                self.picker("wall_deformation", shear), self.picker("wall_force", shear)
            ),
        }
        return None if words or not self.is_reversed else responses.get(name.lower().replace("_", ""))


@typed("element", "MVLEM", "Upright, with node i at its foot", STRIPS)
def plane_wall(arguments: Arguments) -> None:
    wall = Wall(arguments, "MVLEM", 2)
    across, up, _ = difference(wall.nodes[1].position, wall.nodes[0].position)
    if abs(across) >= 1e-6 * up:
        raise unsupported(f"`{wall.name}`, whose node j is not straight above its node i,")
    # OpenSees' shear deformation is that of the foot from the head, so our wall runs downwards.
    wall.is_reversed = True
    wall.extra_keys = {"centre": 1 - arguments.number("c")}
    wall.enter()


@typed(
    "element",
    "MVLEM_3D",
    options={**STRIPS, **dict.fromkeys(("-CoR", "-ThickMod", "-Poisson", "-Density"), 1)},
)
def space_wall(arguments: Arguments) -> None:
    wall = Wall(arguments, "MVLEM_3D", 4)
    rigidity = sum(_native.Specimen(law_of(law, wall.name)).tangent * area for law, _, area in wall.concrete)
    wall.extra_keys = {
        "centre": arguments.option("-CoR", 0.4),
        "E": rigidity / sum(area for _, _, area in wall.concrete),
        "poisson": arguments.option("-Poisson", 0.25),
        "out_of_plane": arguments.option("-ThickMod", 0.63) ** 3,
        "nodal_rotation": 1 / (1 + math.dist(wall.nodes[0].position, wall.nodes[1].position) ** 2 / 4),
    }
    wall.enter()
