"""What springs and bearings share. Each is one of our links."""

import math
from collections.abc import Sequence

from ..arguments import Arguments, Word
from ..axes import FREEDOMS, Slot, Vector, cross, difference, in_space, scaled, unit
from ..columns import ZERO, Column, Response, joined, moment
from ..domain import Keys, Material, Node, domain
from ..draft import Draft
from ..errors import unsupported, warn
from ..materials.entry import linear_stiffness
from .base import Element, material_response, numbered

FORCES = ("basicForce", "basicForces")
DEFORMATIONS = (
    "deformation",
    "deformations",
    "basicDeformation",
    "basicDeformations",
    "basicDisplacement",
    "basicDisplacements",
)
NOT_IN_OPENSEES = ("section", "axialForce", "plasticRotation", "stressStrain", "chordRotation")
# In a plane, our link runs from j to i along the script's -x, -z and -y, so that no deformation changes its
# sign.
PLANE_PLACES = (0, 2, 1, 3, 5, 4)


def parts_of(material: Material) -> list[Keys]:
    return [*([material.law] if material.law else []), *material.dampers]


class Link(Element):
    table = "links"

    def __init__(self, arguments: Arguments, class_name: str) -> None:
        super().__init__(arguments, class_name)
        self.is_reversed = domain.dimensions < 3
        self.takes_rayleigh = arguments.switch("-doRayleigh")
        self.span = difference(self.nodes[1].position, self.nodes[0].position)
        self.length = math.hypot(*self.span)
        self.mass = arguments.option("-mass", 0.0)
        # In the order of its responses, the local freedoms of space that it has, each with its parts.
        self.springs: list[tuple[int, list[Keys]]] = []
        self.isolator: Keys | None = None
        # Where shear acts, as a share of the way from i to j; `None` if the nodes count as one point.
        self.shear_at: float | None = None
        self.x: Vector = (1.0, 0.0, 0.0)
        self.y: Vector = (0.0, 1.0, 0.0)

    def is_linear(self) -> bool:
        parts = (part for _, parts in self.springs for part in parts)
        return not self.isolator and all(linear_stiffness(part) is not None for part in parts)

    def link_geometry(self) -> str | None:
        freedoms = {freedom for freedom, _ in self.springs}
        can_sway = self.length or freedoms & {1, 2}
        return "p-delta" if self.isolator else "linear" if 0 in freedoms and can_sway else None

    def total_mass(self) -> float:
        return self.mass

    def orient(self, arguments: Arguments, x: Sequence[float], y: Sequence[float]) -> None:
        if domain.dimensions < 3:
            if cross(x, y)[2] < 0:
                warn("the y of `-orient` is ignored, as in OpenSeesPy: it is a quarter turn on from x")
            y = (-x[1], x[0], 0.0)
        z = cross(x, y)
        if not any(z):
            raise arguments.error("its x and y vectors are parallel; give `-orient`")
        self.x = unit(x)
        self.y = unit(cross(z, x))

    def orient_along_nodes(self, arguments: Arguments) -> None:
        """For a link that may have a length.

        `-orient` gives x and y, or x alone in a plane and y alone in space.
        """
        given = arguments["-orient"].remaining_numbers("a component") if "-orient" in arguments else []
        if len(given) not in (0, 3, 6):
            raise arguments.error("`-orient` needs 3 or 6 numbers")
        in_plane = domain.dimensions < 3
        has_x = len(given) == 6 or (in_plane and len(given) == 3)
        x = in_space(given[:3]) if has_x else self.span if self.length else self.x
        usual_y = (-x[1], x[0], 0.0) if in_plane else self.y
        self.orient(arguments, x, given[-3:] if len(given) > 3 * has_x else usual_y)

    def place_shear(self, arguments: Arguments, default: float) -> None:
        shares = arguments["-shearDist"].remaining_numbers("a share") if "-shearDist" in arguments else []
        if not self.length or not (self.isolator or any(freedom in (1, 2) for freedom, _ in self.springs)):
            return
        if len(set(shares)) > 1:
            raise unsupported(f"`-shearDist` with two different shares in `{self.name}`")
        if math.dist(self.x, unit(self.span)) > 1e-6:
            raise unsupported(
                f"an `-orient` of `{self.name}` that does not run from its node i to its node j"
            )
        self.shear_at = shares[0] if shares else default

    def place_of(self, freedom: int) -> int:
        return PLANE_PLACES[freedom] if self.is_reversed else freedom

    def _ends(self, draft: Draft) -> list[Node]:
        """Our link bears shear at its middle. Anywhere else takes nodes of our own, at one point."""
        i, j = self.nodes
        is_along = self.length and math.dist(self.x, unit(self.span)) < 1e-9
        only_axial = all(freedom == 0 for freedom, _ in self.springs) and not self.isolator
        has_shear = self.isolator or any(freedom < 3 for freedom, _ in self.springs)
        if not self.length or self.shear_at == 0.5 or not has_shear or (is_along and only_axial):
            return [i, j]
        if self.shear_at is None:
            return [draft.spare_node(self, 0, j.position, i, "ties"), j]
        point = difference(i.position, scaled(-self.shear_at, self.span))
        return [draft.spare_node(self, end, point, self.nodes[end], "rigid_links") for end in range(2)]

    def _limited(self, draft: Draft, freedom: int, part: Keys) -> Keys:
        """The part, held to the draft's limit if it is linear."""
        stiffness = linear_stiffness(part)
        if not stiffness:
            return part
        arm = 1.0 if freedom < 3 else None
        share = draft.penalties.share(self, "links", (self.place_of(freedom),), stiffness, arm)
        return part | {"stiffness": share * stiffness}

    def device(self, draft: Draft) -> Keys:
        keys: Keys = {"isolator": self.isolator} if self.isolator else {}
        for freedom, parts in self.springs:
            if parts:
                keys.setdefault(FREEDOMS[self.place_of(freedom)], []).extend(
                    self._limited(draft, freedom, part) for part in parts
                )
        return {"device": draft.add_table("devices", f"device_{self.tag}", repr(keys), keys, self.line)}

    def add_to(self, draft: Draft) -> None:
        i, j = self._ends(draft)[:: -1 if self.is_reversed else 1]
        x, z = (
            (scaled(-1, self.x), scaled(-1, self.y)) if self.is_reversed else (self.x, cross(self.x, self.y))
        )
        row = {"id": self.tag, "i": i.tag, "j": j.tag, **self.device(draft)}
        row |= {"axis": draft.axes.vector(x), "orientation": draft.axes.vector(z)}
        draft.add_row("links", row, self.line)
        draft.share_mass(self, self.mass)

    def global_force(self) -> list[Column]:
        """Forces on nodes of our own are carried back to the script's, along their rigid arms."""
        forces = super().global_force()
        if self.shear_at is None or self.shear_at == 0.5:
            return forces
        remaining = iter(forces)
        carried = []
        for node, share in zip(self.nodes, (self.shear_at, self.shear_at - 1), strict=True):
            six = dict(zip(node.freedoms, remaining, strict=False))
            lever = moment(scaled(share, self.span), [six.get(k, ZERO) for k in range(3)])
            carried += [force + (lever[k - 3] if k >= 3 else ZERO) for k, force in six.items()]
        return carried

    def _local_force(self) -> Response:
        """The end forces in the link's axes."""
        triad = (self.x, self.y, cross(self.x, self.y))

        def turned() -> list[Column]:
            forces = iter(self.global_force())
            local = []
            for node in self.nodes:
                six = dict(zip(node.freedoms, forces, strict=False))
                local += [
                    sum((triad[k % 3][a] * six.get(k - k % 3 + a, ZERO) for a in range(3)), ZERO)
                    for k in node.freedoms
                ]
            return local

        return turned

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        slots = [Slot(self.place_of(freedom), 1.0) for freedom, _ in self.springs]
        deformation = self.picker("link_deformation", slots)
        if name in DEFORMATIONS and not words:
            return deformation
        if name in ("localForce", "localForces") and not words and self.class_name != "ZeroLength":
            return self._local_force()
        if len(set(slots)) < len(slots):
            raise unsupported(
                f"the response `{name}` of `{self.name}`, which has two materials in one direction,"
            )
        force = self.picker("link_force", slots)
        number = numbered(words[0]) if words else None
        if name == "material" and number in range(1, len(slots) + 1):
            slot = [slots[int(number or 0) - 1]]
            return material_response(
                words[1:], self.picker("link_force", slot), self.picker("link_deformation", slot)
            )
        if name in (*FORCES, "localForce", "localForces") and not words:
            return force
        if name in ("defoANDforce", "deformationANDforces", "deformationsANDforces") and not words:
            return joined(deformation, force)
        return self.nothing(name) if name in NOT_IN_OPENSEES else None
