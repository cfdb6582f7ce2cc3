"""Force-based and displacement-based beam-columns."""

from ..arguments import Arguments, Word
from ..axes import Slot
from ..columns import Response, constants, joined
from ..commands.integration import named_rule
from ..domain import Keys, domain
from ..draft import Draft
from ..errors import OpenSeesError, unsupported
from ..sections import FORCES, IN_PLANE, LAWS, Integration, Section, force_slot
from ..table import typed
from .base import numbered
from .fractures import Fractures
from .member import MASS, Member
from .section_responses import section_response

# Where a force-based member's section lacks a force, it is rigid: so many times as stiff as the others.
RIGID = 1e8
# OpenSees' GJ/L for a force-based member that has no torsion anywhere.
DEFAULT_TORSION = 1e10
ITERATION = {"-iter": 2, "-subdivide": 2}


class InelasticMember(Member):
    def __init__(self, arguments: Arguments, by_force: bool) -> None:
        super().__init__(arguments, "ForceBeamColumn" if by_force else "DispBeamColumn")
        self.by_force = by_force
        # These steer OpenSees' own iteration within the member.
        for flag in filter(arguments.__contains__, ITERATION):
            arguments[flag].remaining_numbers("a limit")

    def integrate(self, integration: Integration) -> None:
        self.integration = integration
        if "elastic" in self.name.lower() and not self.is_linear():
            raise unsupported(f"`{self.name}` with a section that can yield")
        forces = IN_PLANE if self.is_plane else FORCES
        # OpenSees' displacement-based member does not deform in shear.
        self.forces = tuple(force for force in forces if self.by_force or force[0] != "V")
        for section in integration.sections if "Vy" in self.forces and not self.is_plane else ():
            section.refuse_uneven_shear()
        self.fractures = Fractures(self, integration.sections)
        self.enter()

    def is_linear(self) -> bool:
        return all(section.is_linear() for section in self.integration.sections)

    def _lacking(self, section: Section) -> Keys:
        """Stiffnesses for the forces that a section lacks."""
        keys: Keys = {}
        for force in (force for force in self.forces if force[0] != "V" and force not in section.forces):
            others = [other.rigidity(force) for other in self.integration.sections if force in other.forces]
            if self.by_force and others and all(others):
                stiffness = RIGID * max(filter(None, others))
            elif self.by_force and force == "T" and not others:
                stiffness = DEFAULT_TORSION * self.length
            else:
                raise OpenSeesError(f"{self.name}: {section.name} has no stiffness in `{force}`", self.line)
            keys[LAWS[force_slot(force, self.is_plane).place]] = stiffness
        return keys

    def add_to(self, draft: Draft) -> None:
        def name_of(section: Section) -> str:
            added = self._lacking(section) | ({} if self.is_plane else section.joint_torsion(self.by_force))
            return section.name_in(draft, self.forces, added | self.mass_keys())

        names = {section: name_of(section) for section in dict.fromkeys(self.integration.sections)}
        keys = dict(self.integration.keys)
        if not self.by_force:
            keys["formulation"] = "displacement"
        if len(names) > 1:
            listed = [names[section] for section in self.integration.sections]
            keys["sections"] = [listed[0], listed[-1]] if "hinge_length" in keys else listed
        integration = draft.add_table(
            "integrations", f"integration_{self.tag}", repr(keys), keys, self.integration.line
        )
        row = self.row(draft, names[self.integration.interior])
        draft.add_row("members", row | {"integration": integration}, self.line)

    def _section_response(self, point: int, words: list[Word]) -> Response | None:
        sections = self.integration.sections
        if not 0 <= point < len(sections):
            return self.nothing(f"section {point + 1}")
        if 0 in self.integration.keys.get("hinge_length", ()):
            raise unsupported(f"the response of a section of `{self.name}`, which has a hinge of no length,")
        slots = [force_slot(force, self.is_plane) for force in sections[point].forces]
        slots = [Slot(6 * point + place, sign) for place, sign in slots]
        before = sum(len(part.places()) for section in sections[:point] for part in section.parts)
        return section_response(
            self, self.fractures, sections[point], slots, "point", before, self.is_plane, words
        )

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        if name == "section" and words:
            number = numbered(words[0])
            if number is not None:
                return self._section_response(int(number) - 1, words[1:])
            responses = [
                self._section_response(point, words) for point in range(len(self.integration.sections))
            ]
            return joined(*filter(None, responses)) if all(responses) else None
        if name == "sectionTags" and not words:
            return lambda: constants(section.tag for section in self.integration.sections)
        if name in ("integrationPoints", "integrationWeights") and not words:
            quantity = "point_position" if name == "integrationPoints" else "point_weight"
            scale = self.length if name == "integrationPoints" else 1.0
            return lambda: constants(scale * value for value in self.query(quantity))
        if name in ("plasticDeformation", "plasticRotation") and not words:
            return self.picker("plastic_deformation", self.basic_slots)
        if name in ("deformation", "deformations", "axialForce", "material", "fiber"):
            return self.nothing(name)
        return super().own_response(name, words)


def _with_integration(arguments: Arguments, by_force: bool, rule: str) -> None:
    member = InelasticMember(arguments, by_force)
    if len(arguments) == 2:
        member.read_transformation(arguments)
        member.integrate(arguments.known(domain.integrations, "beamIntegration"))
        return
    count = arguments.integer("the number of points")
    section = arguments.known(domain.sections, "section")
    member.read_transformation(arguments)
    if "-integration" in arguments:
        rule = arguments["-integration"].text("the rule")
    member.integrate(named_rule(rule, [section] * count))


@typed(
    "element",
    "forceBeamColumn nonlinearBeamColumn",
    "By a `beamIntegration`, or by a number of points and a section. In Tcl also `beamWithHinges`",
    {"-mass": 1, "-rho": 1, "-integration": 1, **ITERATION},
)
def force_based(arguments: Arguments) -> None:
    _with_integration(arguments, True, "Lobatto")


@typed("element", "elasticForceBeamColumn", "As `forceBeamColumn`, with linear sections", {"-mass": 1})
def elastic_force_based(arguments: Arguments) -> None:
    _with_integration(arguments, True, "Lobatto")


@typed("element", "dispBeamColumn", "As `forceBeamColumn`", {**MASS, "-integration": 1})
def displacement_based(arguments: Arguments) -> None:
    _with_integration(arguments, False, "Legendre")
