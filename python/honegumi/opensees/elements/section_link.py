"""`zeroLengthSection`.

A displacement-based member of unit length with one point has its nodes' relative movement for strain and
curvature, and no stiffness in shear. So the fibres go into such a member, whose far node is tied to the
script's, and the section's other forces into a link beside it.
"""

from ..arguments import NUMBERS, Arguments, Word
from ..axes import PLANE_MEMBER, SPACE_MEMBER, Slot, cross, difference, scaled
from ..columns import ZERO, Column, Response
from ..domain import Keys, domain
from ..draft import Draft
from ..errors import unsupported
from ..materials.entry import law_in_section
from ..sections import FORCES, IN_PLANE
from ..table import typed
from .fractures import Fractures
from .link import DEFORMATIONS, Link
from .section_responses import section_response
from .springs import orient_without_length

ONE_POINT = {"formulation": "displacement", "rule": "legendre", "points": 1}


class SectionLink(Link):
    def __init__(self, arguments: Arguments) -> None:
        super().__init__(arguments, "ZeroLengthSection")
        self.takes_rayleigh = arguments.switch("-doRayleigh", default=True)
        self.is_plane = domain.dimensions < 3
        self.section = section = arguments.known(domain.sections, "section")
        if section.plate is not None:
            raise arguments.error(f"{section.name} is that of a plate")
        self.forces = [force for force in section.forces if force in IN_PLANE or not self.is_plane]
        self.in_member = [force for force in self.forces if section.parts and force in ("P", "My", "Mz")]
        for force in dict.fromkeys(force for force in self.forces if force not in self.in_member):
            if force in section.laws:
                parts = [law_in_section(section.laws[force])]
            else:
                parts = [{"law": "elastic", "stiffness": section.rigidity(force)}]
            if force == "T" and section.first_torsion:
                raise unsupported(f"`{self.name}` with a section that has `T` twice")
            self.springs.append((FORCES.index(force), parts))
        self.fractures = Fractures(self, [section])

    def is_linear(self) -> bool:
        return self.section.is_linear()

    def rows(self) -> list[tuple[str, int]]:
        return [("members", self.tag)] * bool(self.in_member) + [("links", self.tag)] * bool(self.springs)

    def add_to(self, draft: Draft) -> None:
        if self.springs:
            super().add_to(draft)
        if not self.in_member:
            return
        i, j = self.nodes
        end = draft.spare_node(self, 1, difference(i.position, scaled(-1, self.x)), j, "ties")
        added: Keys = {} if self.is_plane else {"J": 0.0}
        row = {
            "id": self.tag,
            "i": i.tag,
            "j": end.tag,
            "section": self.section.name_in(draft, self.in_member, added),
            "integration": draft.add_table("integrations", "one_point", "one point", ONE_POINT, self.line),
            "orientation": draft.axes.vector(scaled(-1, self.y) if self.is_plane else cross(self.x, self.y)),
        }
        draft.add_row("members", row | draft.geometry_keys("linear"), self.line)

    def query(self, quantity: str) -> list[float]:
        return self.simulation().element("members", self.tag, quantity)

    def column(self, quantity: str, place: int) -> Column:
        """`section_force` and `section_deformation` are in the order of the section's own forces."""
        if quantity.startswith("fibre"):
            return self.column_of("members", quantity, place)
        if quantity == "nodal_force":
            of_link = self.column_of("links", quantity, place) if self.springs else ZERO
            in_member = (place + 6) % 12 if self.is_reversed else place
            return of_link + self.column_of("members", quantity, in_member) if self.in_member else of_link
        kind = quantity.removeprefix("section_")
        freedom = FORCES.index(self.forces[place])
        if self.forces[place] not in self.in_member:
            return self.column_of("links", f"link_{kind}", self.place_of(freedom))
        slots = (PLANE_MEMBER if self.is_plane else SPACE_MEMBER).slots
        return self.column_of("members", f"point_{kind}", slots[freedom].place)

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        if name in ("basicForce", "basicForces", "localForce", "localForces", *DEFORMATIONS) and not words:
            name, words = "section", ["deformation" if name in DEFORMATIONS else "force"]
        if name != "section":
            return None
        slots = [Slot(place, 1.0) for place in range(len(self.forces))]
        words = words[1:] if words[:1] in ([1], ["1"]) else words
        return section_response(self, self.fractures, self.section, slots, "section", 0, self.is_plane, words)


@typed("element", "zeroLengthSection", options={"-orient": NUMBERS, "-doRayleigh": NUMBERS})
def zero_length_section(arguments: Arguments) -> None:
    link = SectionLink(arguments)
    orient_without_length(link, arguments)
    link.enter()
