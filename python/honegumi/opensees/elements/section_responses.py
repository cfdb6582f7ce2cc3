"""The responses of one section of an element."""

from collections.abc import Sequence
from functools import partial

from ..arguments import Word
from ..axes import Slot
from ..columns import Response, component, joined
from ..fibres import fibre_number
from ..sections import Section
from .base import Element, material_response, numbered
from .fractures import Fractures


def section_response(
    element: Element,
    fractures: Fractures,
    section: Section,
    slots: Sequence[Slot],
    prefix: str,
    fibres_before: int,
    is_plane: bool,
    words: list[Word],
) -> Response | None:
    """`slots` place its forces in our quantity `PREFIX_force`, and `fibres_before` its fibres in
    `fibre_stress`.
    """
    force = element.picker(f"{prefix}_force", slots)
    deformation = element.picker(f"{prefix}_deformation", slots)
    match words:
        case ["force" | "forces"]:
            return force
        case ["deformation" | "deformations"]:
            return deformation
        case ["forceAndDeformation"]:
            return joined(deformation, force)
        case ["stress" | "strain" | "stressStrain" as name]:
            return element.nothing(f"section {name}")
        case ["fiber", *place, response] if 1 <= len(place) <= 3:
            wanted = [number for word in place if (number := numbered(word)) is not None]
            if len(wanted) < len(place):
                return None
            found = fibre_number(section.parts, is_plane, wanted)
            if found is None:
                return element.nothing("such fibre")
            found += fibres_before
            if response in ("damage", "failure") and found in fractures.laws:
                measure = partial(fractures.damage if response == "damage" else fractures.failure, found)
                return lambda: [component(measure)]
            strain, stress = (element.picker(f"fibre[{found}]", [Slot(k, 1.0)]) for k in range(2))
            return material_response([response], stress, strain)
    return None
