"""Sections, transformations and integration rules, as a script defines them."""

import copy
from collections.abc import Collection
from typing import NamedTuple

from .axes import PLANE_MEMBER, SPACE_MEMBER, Slot, Vector
from .domain import Keys, Material, Solid
from .draft import Draft
from .errors import OpenSeesError, script_line, unsupported
from .fibres import Part
from .materials.entry import law_in_section, linear_stiffness

# OpenSees' names of the section forces, in the order of the freedoms that they work on.
FORCES = ("P", "Vy", "Vz", "T", "My", "Mz")
LAWS = ("n", "vy", "vz", "t", "my", "mz")
PROPERTIES = ("A", "Ay", "Az", "J", "Iy", "Iz")
IN_PLANE = ("P", "Vy", "Mz")


def force_slot(force: str, is_plane: bool) -> Slot:
    """Where a section force is among ours. In a beam, OpenSees' `Vy` has the sign of the force on end i."""
    place, sign = (PLANE_MEMBER if is_plane else SPACE_MEMBER).slots[FORCES.index(force)]
    return Slot(place, -sign if force == "Vy" else sign)


class Slab(NamedTuple):
    """The section of a plate."""

    solid: Solid
    thickness: float
    out_of_plane: float = 1.0


class Section:
    def __init__(self, tag: int, name: str) -> None:
        self.tag = tag
        self.name = name
        self.line = script_line()
        # The forces that it has, in the order of its responses.
        self.forces: list[str] = []
        # For an elastic section, `E`, `G` and the property behind each force, such as Iz for `Mz`.
        self.elastic: dict[str, float] = {}
        self.parts: list[Part] = []
        self.is_centred = True
        self.laws: dict[str, Material] = {}
        # GJ, if `laws` has a second torsion beside it.
        self.first_torsion: float | None = None
        self.plate: Slab | None = None

    def extended(self, tag: int, name: str) -> "Section":
        other = copy.copy(self)
        other.tag = tag
        other.name = name
        other.line = script_line()
        other.forces = list(self.forces)
        other.laws = dict(self.laws)
        return other

    def rigidity(self, force: str) -> float | None:
        """Such as EA or GJ, if the section is linear in that force."""
        if force in self.laws:
            return linear_stiffness(self.laws[force].law)
        if force in self.elastic:
            return self.elastic[force] * self.elastic["E" if force in ("P", "My", "Mz") else "G"]
        return None

    def is_linear(self) -> bool:
        return all(self.rigidity(force) is not None for force in self.forces)

    def joint_torsion(self, in_series: bool) -> Keys:
        """Two torsions act in series in a force-based member, and side by side in any other."""
        if self.first_torsion is None:
            return {}
        first = self.first_torsion
        second = self.rigidity("T")
        if second is not None:
            return {"t": first * second / (first + second) if in_series else first + second}
        parts = [{"law": "elastic", "stiffness": first}, law_in_section(self.laws["T"])]
        return {"t": {"law": "series" if in_series else "parallel", "parts": parts}}

    def name_in(self, draft: Draft, forces: Collection[str], added: Keys | None = None) -> str:
        """Adds the section to a model, with those of its `forces` that an element takes and some
        `added` keys.
        """
        identity = (id(self), tuple(forces), repr(added))
        return draft.find("sections", identity) or draft.add_section(
            f"section_{self.tag}", identity, self._keys(draft, forces) | (added or {}), self.line
        )

    def _keys(self, draft: Draft, forces: Collection[str]) -> Keys:
        if self.plate is not None:
            raise OpenSeesError(f"{self.name} is that of a plate, and no member can have it", self.line)
        keys: Keys = {modulus: self.elastic[modulus] for modulus in "EG" if self.elastic.get(modulus)}
        for force in (force for force in self.forces if force in forces):
            place = force_slot(force, draft.is_plane).place
            if force in self.laws:
                law = law_in_section(self.laws[force])
                keys[LAWS[place]] = linear_stiffness(law) or law
            elif force in self.elastic:
                keys[PROPERTIES[place]] = self.elastic[force]
        if draft.is_plane and "Iy" in keys:
            # These are out of the plane, but an elastic section must have them.
            keys = {"G": keys["E"], "Iz": keys["Iy"], "J": keys["Iy"]} | keys
        materials = {id(part.material): part.material for part in self.parts}
        names = {
            key: draft.material(material, law_in_section(material)) for key, material in materials.items()
        }
        for part in self.parts:
            keys.setdefault(part.table, []).append(part.row(names[id(part.material)], draft.is_plane))
        if "patches" in keys:
            # A model refuses bars beyond its patches unless they are meant, and a script does not.
            for row in keys.get("layers", []) + keys.get("fibres", []):
                row["outside"] = True
        if self.parts and not self.is_centred:
            keys["axis"] = [0.0, 0.0]
        return keys

    def refuse_uneven_shear(self) -> None:
        """In space our `vy` has the opposite sign, which only a law that is the same both ways can bear."""
        law = self.laws["Vy"].law if "Vy" in self.laws else None
        if law is not None and not _is_even(law):
            raise unsupported(f"a `Vy` that differs by direction in `{self.name}`, in space,", line=self.line)


def _is_even(value: object) -> bool:
    if isinstance(value, list):
        return all(map(_is_even, value))
    if not isinstance(value, dict):
        return True
    one_sided = ("gap", "hyperbolic-gap", "initial", "kent-scott-park", "kent-scott-park-tension", "popovics")
    pairs = (("positive", "negative"), ("tension", "compression"), ("a1", "a3"))
    if (
        value.get("law") in one_sided
        or "curve" in value
        or any(value.get(a) != value.get(b) for a, b in pairs)
    ):
        return False
    return all(map(_is_even, value.values()))


class Transformation(NamedTuple):
    geometry: str
    # In the local x-z plane; in a plane model, the script's Z.
    vector: Vector
    offset_i: Vector
    offset_j: Vector


class Integration(NamedTuple):
    # Our keys, without `sections`.
    keys: Keys
    # The section at each point, in OpenSees' order, and the member's own.
    sections: list[Section]
    interior: Section
    line: str
