"""Elastic beam-columns."""

from ... import _native
from ..arguments import Arguments, Word
from ..columns import Response
from ..domain import Keys, domain
from ..draft import Draft
from ..errors import OpenSeesError, unsupported
from ..materials.entry import law_in_section
from ..sections import Section
from ..table import typed
from .member import MASS, Member

NOT_IN_OPENSEES = (
    "section",
    "deformation",
    "deformations",
    "plasticDeformation",
    "plasticRotation",
    "integrationPoints",
    "integrationWeights",
    "axialForce",
)


class ElasticMember(Member):
    """`properties` are those of our sections, in the script's local axes."""

    def __init__(self, arguments: Arguments, class_name: str) -> None:
        super().__init__(arguments, class_name)
        self.properties: dict[str, float] = {}
        self.extra_keys: Keys = {}
        self.depth = arguments.option("-depth", 0.0)

    def read(self, arguments: Arguments, in_plane: str, in_space: str) -> None:
        names = in_plane if self.is_plane else in_space
        self.properties = dict(zip(names.split(), arguments.numbers(names), strict=True))

    def is_linear(self) -> bool:
        return True

    def polar_mass(self) -> float:
        return self.mass * self.properties.get("J", self.properties["Iz"]) / self.properties["A"]

    def _limited(self, draft: Draft) -> Keys:
        """Its properties, with those that only make it rigid held to the draft's limit."""
        keys = dict(self.properties)
        stretching = keys["E"] / self.length
        shearing = keys.get("G", 0.0) / self.length
        about_z = (2, 3) if self.is_plane else (4, 5)
        # For each property: our basic forces, the stiffness for a unit of it, and the arm.
        parts = {
            "A": ((0,), stretching, 1.0),
            "J": ((1,), shearing, None),
            "Iy": ((2, 3), 12 * stretching, self.length),
            "Iz": (about_z, 12 * stretching, self.length),
            "Ay": (about_z, shearing * self.length**2, self.length),
            "Az": ((2, 3), shearing * self.length**2, self.length),
        }
        for name, (places, stiffness, arm) in parts.items():
            if name in keys:
                keys[name] *= draft.penalties.share(self, "members", places, stiffness * keys[name], arm)
        return keys

    def add_to(self, draft: Draft) -> None:
        keys = self._limited(draft) | self.mass_keys()
        if self.is_plane:
            bending = keys["Iz"]
            keys = {"G": keys["E"], **keys, "Iy": bending, "J": bending}
            if "Ay" in keys:
                keys["Az"] = keys.pop("Ay")
        section = draft.add_table("sections", f"elastic_{self.tag}", tuple(keys.items()), keys, self.line)
        draft.add_row("members", self.row(draft, section) | self.extra_keys, self.line)

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        return self.nothing(name) if name in NOT_IN_OPENSEES else super().own_response(name, words)


def _releases(member: ElasticMember, arguments: Arguments) -> Keys:
    """A code's bit 1 releases end i, and its bit 2 end j."""
    flags = {"-release": "my"} if member.is_plane else {"-releasez": "mz", "-releasey": "my"}
    for flag in ("-release", "-releasez", "-releasey"):
        if flag in arguments and flag not in flags:
            raise unsupported(f"the option `{flag}` of `{arguments.name}` with `-ndm {domain.dimensions}`")
    codes = {moment: int(arguments.option(flag, 0)) for flag, moment in flags.items()}
    if not set(codes.values()) <= {0, 1, 2, 3}:
        raise arguments.error("a release code must be 0, 1, 2 or 3")
    ends = {
        f"release_{end}": [moment for moment in codes if codes[moment] & bit]
        for end, bit in (("i", 1), ("j", 2))
    }
    keys: Keys = {key: " ".join(moments) for key, moments in ends.items() if moments}
    if keys and member.has_consistent_mass:
        raise unsupported(
            f"`-cMass` with a release in `{arguments.name}`", "OpenSees' mass ignores the release"
        )
    # OpenSees' member stays in one piece, and so cannot buckle between its pins.
    return keys | {"divisions": 1} if keys else {}


def _properties_of(section: Section, member: ElasticMember) -> dict[str, float]:
    """Those that give the section's initial rigidities. The member does not deform in shear."""
    if section.parts or section.first_torsion:
        raise unsupported(f"`{member.name}` with a section that has fibres, or `T` twice,")
    properties = {
        modulus: section.elastic.get(modulus, 1.0) for modulus in ("E" if member.is_plane else "EG")
    }
    for force, name in ({"P": "A", "Mz": "Iz"} | ({} if member.is_plane else {"T": "J", "My": "Iy"})).items():
        if force in section.laws:
            rigidity = _native.Specimen(law_in_section(section.laws[force])).tangent
            properties[name] = rigidity / properties["G" if force == "T" else "E"]
        elif force in section.elastic:
            properties[name] = section.elastic[force]
        else:
            raise OpenSeesError(f"{member.name}: {section.name} has no stiffness in `{force}`")
    return properties


@typed(
    "element",
    "elasticBeamColumn elasticBeam",
    "By its properties, or by the initial stiffness of a section without fibres",
    {**MASS, "-release": 1, "-releasez": 1, "-releasey": 1, "-alpha": 1, "-depth": 1},
)
def elastic_beam_column(arguments: Arguments) -> None:
    member = ElasticMember(arguments, "ElasticBeam")
    if len(arguments) == 2:
        section = arguments.known(domain.sections, "section")
        member.properties = _properties_of(section, member)
    else:
        member.read(arguments, "A E Iz", "A E G J Iy Iz")
    member.read_transformation(arguments)
    if arguments.option("-alpha", 0.0) and member.is_plane:
        member.properties["expansion"] = arguments.option("-alpha", 0.0)
    member.extra_keys = _releases(member, arguments)
    member.enter()


@typed("element", "ElasticTimoshenkoBeam", "With `geomTransf Linear`", MASS)
def timoshenko_beam(arguments: Arguments) -> None:
    member = ElasticMember(arguments, "ElasticTimoshenkoBeam")
    member.read(arguments, "E G A Iz Ay", "E G A J Iy Iz Ay Az")
    member.read_transformation(arguments)
    if member.transformation.geometry != "linear":
        raise unsupported(f"`{arguments.name}` with a transformation other than `Linear`")
    if member.has_consistent_mass:
        raise unsupported(f"`-cMass` in `{arguments.name}`", "our members have no rotary inertia in bending")
    member.enter()


@typed("element", "ModElasticBeam2d modElasticBeam2d", options=MASS)
def modified_beam(arguments: Arguments) -> None:
    member = ElasticMember(arguments, "ModElasticBeam")
    if not member.is_plane:
        raise arguments.error("it is for plane models")
    member.read(arguments, "A E Iz", "")
    member.extra_keys = {"bending_factors": arguments.numbers("K11 K33 K44")}
    member.read_transformation(arguments)
    member.enter()
