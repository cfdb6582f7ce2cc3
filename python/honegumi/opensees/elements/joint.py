"""`Joint2D`: a panel that shears as a parallelogram, with a spring at each face if wanted."""

import math

from ..arguments import Arguments, Word
from ..axes import difference, scaled
from ..columns import ZERO, Column, Response, component, joined
from ..domain import Material, Node, domain
from ..draft import Draft
from ..errors import unsupported
from ..table import typed
from .base import Element
from .link import parts_of

TRANSLATIONS = (0, 1)
ROTATION = (5,)
# The faces' springs get ids of their own, from here on.
FACE_IDS = 10**12


class Joint(Element):
    """Two rigid bars cross at the centre: one joins nodes 1 and 3, and the other nodes 2 and 4.

    The faces at the ends of one bar stay parallel to the other, and the panel's spring resists the
    angle between them.
    """

    table = "links"

    def __init__(self, arguments: Arguments) -> None:
        super().__init__(arguments, "Joint2D", 4)
        self.takes_rayleigh = False
        first, second, third, fourth = (node.position for node in self.nodes)
        centre = difference(first, scaled(0.5, difference(first, third)))
        if math.dist(centre, difference(second, scaled(0.5, difference(second, fourth)))) > 1e-6 * math.dist(
            first, third
        ):
            raise arguments.error("its nodes must be the middles of a parallelogram's sides")
        tag = arguments.integer("the central node's tag")
        if tag in domain.nodes:
            raise arguments.error(f"its central node {tag} must not exist yet")
        tags = [arguments.integer("a material") for _ in range(5 if len(arguments) > 2 else 1)]
        if not set(tags) <= {0, *domain.materials} or not tags[-1]:
            raise arguments.error("one of its materials does not exist")
        self.materials: list[Material | None] = [
            domain.materials.get(tag) if tag else None for tag in [0] * 4 + tags
        ][-5:]
        if arguments.integer("LrgDspTag"):
            raise unsupported(f"large displacements in `{self.name}`", "give 0 for `LrgDspTag`")
        self.centre = domain.nodes[tag] = Node(tag, centre, domain.freedoms)

    def _link_id(self, spring: int) -> int:
        return self.tag if spring == 4 else FACE_IDS + 4 * self.tag + spring

    def rows(self) -> list[tuple[str, int]]:
        return [
            ("links", self._link_id(spring)) for spring, material in enumerate(self.materials) if material
        ]

    def _add_spring(self, draft: Draft, spring: int, first: Node, second: Node) -> None:
        material = self.materials[spring]
        assert material is not None
        keys = {"ry": parts_of(material)}
        device = draft.add_table("devices", f"device_{self.tag}", repr(keys), keys, self.line)
        # Our y is the script's -Z, so the link runs backwards.
        row = {"id": self._link_id(spring), "i": second.tag, "j": first.tag, "device": device}
        draft.add_row("links", row | {"axis": [1.0, 0.0, 0.0]}, self.line)

    def add_to(self, draft: Draft) -> None:
        other = draft.spare_node(self, 0, self.centre.position)
        draft.constrain("ties", self.centre, other, TRANSLATIONS)
        bars = (other, self.centre)
        self._add_spring(draft, 4, other, self.centre)
        for side, node in enumerate(self.nodes):
            tip = draft.spare_node(self, 1 + side, node.position)
            draft.constrain("rigid_links", bars[side % 2], tip, tip.freedoms)
            draft.constrain("ties", tip, node, TRANSLATIONS)
            across = bars[1 - side % 2]
            if self.materials[side] is None:
                draft.constrain("ties", across, node, ROTATION)
            else:
                self._add_spring(draft, side, across, node)

    def _springs(self, quantity: str, springs: range) -> Response:
        def about_normal() -> list[Column]:
            self.simulation()
            return [
                component(("links", self._link_id(k), quantity), 4) if self.materials[k] else ZERO
                for k in springs
            ]

        return about_normal

    def global_force(self) -> list[Column]:
        raise unsupported(f"`eleForce` of `{self.name}`")

    def response(self, words: list[Word]) -> Response:
        moments = self._springs("link_force", range(5))
        rotations = self._springs("link_deformation", range(5))
        known = {"force": moments, "moment": moments, "defo": rotations, "deformation": rotations}
        known["defoANDforce"] = joined(rotations, moments)
        return known[str(words[0])] if len(words) == 1 and words[0] in known else super().response(words)


@typed("element", "Joint2D", "With small displacements")
def joint(arguments: Arguments) -> None:
    if domain.freedoms != (0, 1, 5):
        raise arguments.error("it is for plane frames")
    Joint(arguments).enter()
