"""What beam-columns share: their axes, their end forces and the loads along them."""

import math

from ..arguments import NUMBERS, Arguments, Word
from ..axes import PLANE_MEMBER, SPACE_MEMBER, Slot, cross, difference, unit
from ..columns import Response, constants
from ..domain import Keys, domain
from ..draft import Draft
from ..errors import warn
from .base import Element

MASS = {"-mass": 1, "-rho": 1, "-cMass": NUMBERS, "-lMass": 0}
AXES = ("xaxis", "yaxis", "zaxis", "xlocal", "ylocal", "zlocal")
# Our basic forces are N, T, My at i and j, and Mz at i and j. OpenSees' are N, Mz, My and T.
PLANE_BASIC = (Slot(0, 1.0), Slot(2, 1.0), Slot(3, 1.0))
SPACE_BASIC = tuple(Slot(place, 1.0) for place in (0, 4, 5, 2, 3, 1))


class Member(Element):
    def __init__(self, arguments: Arguments, class_name: str) -> None:
        super().__init__(arguments, f"{class_name}{domain.dimensions}d")
        self.is_plane = domain.dimensions == 2
        self.local = PLANE_MEMBER if self.is_plane else SPACE_MEMBER
        self.basic_slots = PLANE_BASIC if self.is_plane else SPACE_BASIC
        if any(len(node.freedoms) <= domain.dimensions for node in self.nodes):
            raise arguments.error("its nodes need rotations")
        self.mass = arguments.option("-mass", 0.0)
        if class_name == "ModElasticBeam":
            self.mass = arguments.option("-rho", self.mass)
        arguments.pass_over("-rho", "-mass")
        if "-cMass" in arguments and arguments["-cMass"].remaining_words() and "-mass" not in arguments:
            warn("the number after `-cMass` gives no mass, here as in OpenSees: put it after `-mass`")
        self.has_consistent_mass = "-cMass" in arguments and bool(self.mass)

    def read_transformation(self, arguments: Arguments) -> None:
        self.transformation = transformation = arguments.known(domain.transformations, "transformation")
        between_nodes = difference(self.nodes[1].position, self.nodes[0].position)
        self.chord = difference(between_nodes, difference(transformation.offset_i, transformation.offset_j))
        self.length = math.hypot(*self.chord)
        if not self.length:
            raise arguments.error("it has no length")
        if not any(cross(self.chord, transformation.vector)):
            raise arguments.error("the vector of its transformation is parallel to it")

    def total_mass(self) -> float:
        return self.mass * self.length

    def mass_keys(self) -> Keys:
        keys: Keys = {"mass": self.mass} if self.mass else {}
        return keys | {"polar_mass": self.polar_mass()} if self.has_consistent_mass else keys

    def polar_mass(self) -> float:
        return 0.0

    def row(self, draft: Draft, section: str) -> Keys:
        geometry, vector, offset_i, offset_j = self.transformation
        row: Keys = {"id": self.tag, "i": self.nodes[0].tag, "j": self.nodes[1].tag, "section": section}
        square = cross(self.chord, vector)
        if self.is_plane:
            # In a plane, our z is the script's -y.
            vector = square
        elif math.hypot(*square) < 0.1 * self.length * math.hypot(*vector):
            # A model refuses a vector that is nearly parallel, and a script does not.
            vector = unit(cross(square, self.chord))
        row["orientation"] = draft.axes.vector(vector)
        row |= draft.geometry_keys(geometry)
        if self.has_consistent_mass:
            row["consistent_mass"] = True
        for key, offset in (("offset_i", offset_i), ("offset_j", offset_j)):
            if any(offset):
                row[key] = draft.axes.vector(offset)
        return row

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        if words:
            return None
        if name in AXES:
            y = unit(cross(self.transformation.vector, self.chord))
            axis = (unit(self.chord), y, cross(unit(self.chord), y))[AXES.index(name) % 3]
            return lambda: constants(axis)
        if name in ("localForce", "localForces"):
            # We give section forces, which at end i oppose the force on the member.
            slots = [self.local.slots[k] for k in ((0, 1, 5) if self.is_plane else range(6))]
            at_i = [Slot(place, -sign) for place, sign in slots]
            return self.picker("member_force", at_i + [Slot(place + 6, sign) for place, sign in slots])
        if name in ("basicForce", "basicForces"):
            return self.picker("basic_force", self.basic_slots)
        if name in ("basicDeformation", "basicDeformations", "chordRotation", "chordDeformation"):
            return self.picker("basic_deformation", self.basic_slots)
        return None
