"""`eigen` and `modalProperties`."""

import math
from itertools import accumulate
from typing import Any

from ..arguments import ANY_OPTIONS, Arguments
from ..axes import NODE_FREEDOMS, cross, difference
from ..domain import domain
from ..errors import unsupported
from ..session import session
from ..table import command
from ..transient import TransientStage

HEADING = "Analysis"
# The solver makes no difference. All of these words ask for the lowest modes of vibration.
SOLVERS = {
    "genbandarpack",
    "genbandarpackeigen",
    "fullgenlapack",
    "fullgenlapackeigen",
    "umfpack",
    "superlu",
    "frequency",
    "generalized",
}
DIRECTIONS = ("MX", "MY", "MZ", "RMX", "RMY", "RMZ")


@command(HEADING, "eigen", "On the present tangent; the solver may be named", ANY_OPTIONS)
def eigen(arguments: Arguments) -> list[float]:
    *options, last = [arguments.word("the number of modes"), *arguments.remaining_words()]
    if isinstance(last, str) and options:
        options, last = [last, *options[1:]], options[0]
    for option in options:
        if str(option).lstrip("-").lower() not in SOLVERS:
            raise unsupported(f"the option `{option}` of `eigen`")
    count = Arguments("eigen", [last]).integer("the number of modes")
    simulation = session.ready()
    # Between stages, the simulation keeps the modes for modal damping.
    session.modes_are_kept = not isinstance(session.stage, TransientStage)
    if session.modes_are_kept:
        session.end_stage()
    found = session.call(simulation.modes, count)
    session.check_modes(count)
    if session.capture is not None and session.modes_are_kept:
        stage = session.capture.named({"name": "modes", "kind": "modal", "modes": count})
        session.capture.begin(stage)
        session.capture.write_modes(simulation, stage)
    session.eigenvalues = [mode["circular_frequency"] ** 2 for mode in found]
    session.modes = [memoryview(mode["shape"]).cast("d") for mode in found]
    session.mode_places = {tag: 6 * place for place, tag in enumerate(simulation.node_ids())}
    session.gauges.clear()
    return list(session.eigenvalues)


def dot(a: list[float], b: list[float], weights: list[float]) -> float:
    return sum(x * y * weight for x, y, weight in zip(a, b, weights, strict=True))


class Masses:
    """The lumped masses on all six freedoms of every node, in one list."""

    def __init__(self) -> None:
        if any(element.has_consistent_mass for element in domain.elements.values()):
            raise unsupported("modal participation with `-cMass`", "a native modal or spectrum stage has it")
        simulation = session.ready()
        held = session.draft.held if session.draft else set()
        self.all = [
            simulation.node("mass", tag)[slot.place] for tag in domain.nodes for slot in session.axes.slots
        ]
        self._is_free = [
            k in node.freedoms and (tag, k) not in held
            for tag, node in domain.nodes.items()
            for k in range(6)
        ]
        self.free = [mass * free for mass, free in zip(self.all, self._is_free, strict=True)]
        self.centre = [self._centre(axis) for axis in range(3)]

    def _centre(self, axis: int) -> float:
        masses = self.free[axis::6]
        moment = sum(
            mass * node.position[axis] for mass, node in zip(masses, domain.nodes.values(), strict=True)
        )
        return moment / sum(masses) if any(masses) else 0.0

    def free_in(self, freedom: int) -> list[float]:
        """The masses of the nodes at which `freedom` is free."""
        return [mass * self._is_free[at - at % 6 + freedom] for at, mass in enumerate(self.all)]

    def rigid_motion(self, freedom: int) -> list[float]:
        """A unit translation, or a unit rotation about the centre of mass."""
        unit = [float(k == freedom) for k in range(6)]
        motion: list[float] = []
        for node in domain.nodes.values():
            motion += (
                unit if freedom < 3 else [*cross(unit[3:], difference(node.position, self.centre)), *unit[3:]]
            )
        return motion


def shape_of(mode: "memoryview[float]", unit_peak: bool = False) -> list[float]:
    starts = (session.mode_places[tag] for tag in domain.nodes)
    shape = [sign * mode[start + place] for start in starts for place, sign in session.axes.slots]
    peak = max(map(abs, shape)) if unit_peak else 1.0
    return [value / peak for value in shape]


@command(
    HEADING,
    "modalProperties",
    "The report has the same values in a plainer layout",
    {"-print": 0, "-file": 1, "-unorm": 0, "-return": 0},
)
def modal_properties(arguments: Arguments) -> dict[str, list[Any]] | None:
    if not session.modes or not session.mode_places.keys() >= domain.nodes.keys():
        raise arguments.error("call `eigen` first")
    masses = Masses()
    shapes = [shape_of(mode, "-unorm" in arguments) for mode in session.modes]
    modal_masses = [dot(shape, shape, masses.free) for shape in shapes]
    omegas = [math.sqrt(value) for value in session.eigenvalues]
    report: dict[str, list[Any]] = {
        "domainSize": [domain.dimensions],
        "eigenLambda": list(session.eigenvalues),
        "eigenOmega": omegas,
        "eigenFrequency": [omega / math.tau for omega in omegas],
        "eigenPeriod": [math.tau / omega for omega in omegas],
        "totalMass": [],
        "totalFreeMass": [],
        "centerOfMass": masses.centre[: domain.dimensions],
    }
    for freedom in NODE_FREEDOMS[domain.dimensions, domain.dimensions * (domain.dimensions + 1) // 2]:
        motion = masses.rigid_motion(freedom)
        total = dot(motion, motion, masses.free_in(freedom))
        report["totalMass"].append(dot(motion, motion, masses.all))
        report["totalFreeMass"].append(total)
        factors = [
            dot(shape, motion, masses.free) / mass for shape, mass in zip(shapes, modal_masses, strict=True)
        ]
        effective = [factor**2 * mass for factor, mass in zip(factors, modal_masses, strict=True)]
        ratios = [100 * mass / total if total else 0.0 for mass in effective]
        direction = DIRECTIONS[freedom]
        report["partiFactor" + direction] = factors
        report["partiMass" + direction] = effective
        report["partiMassesCumu" + direction] = list(accumulate(effective))
        report["partiMassRatios" + direction] = ratios
        report["partiMassRatiosCumu" + direction] = list(accumulate(ratios))

    text = "".join(f"{name:<24}{''.join(f'{v:14.6g}' for v in values)}\n" for name, values in report.items())
    if "-print" in arguments:
        print(text, end="")
    if "-file" in arguments:
        with open(arguments["-file"].text("the file's name"), "w") as file:
            file.write(text)
    return report if "-return" in arguments else None
