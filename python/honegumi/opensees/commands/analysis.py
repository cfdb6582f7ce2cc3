"""Integrators, `analyze`, and the commands that take things back."""

import math
import sys
from collections.abc import Callable
from functools import partial

from ...errors import AnalysisError
from ..arguments import Arguments
from ..domain import Keys, domain
from ..errors import OpenSeesError, script_line, unsupported, warn
from ..recorders import recorders
from ..session import session
from ..statics import arc_step, displacement_step, load_step
from ..table import command, direct, typed
from ..transient import time_step
from .nodes import freedom_of

HEADING = "Analysis"
# What OpenSees' `analyze` gives when a step does not converge.
FAILED = -3


class Analysis:
    """As in OpenSees, the static and the transient integrator are kept apart."""

    def __init__(self) -> None:
        self.wipe()

    def wipe(self) -> None:
        self.is_transient: bool | None = None
        self.static_step: Callable[[], None] = partial(load_step, 1.0)
        self.integrator: Keys = {}


analysis = Analysis()


@typed("analysis", "Static", options={"-noWarnings": 0})
def static(arguments: Arguments) -> None:
    analysis.is_transient = False


@typed(
    "analysis",
    "Transient VariableTransient VariableTimeStepTransient",
    "Our solver cuts a step when it must, and records only at its end",
    {"-noWarnings": 0, "-numSubLevels|-numSublevels": 1, "-numSubSteps": 1},
)
def transient(arguments: Arguments) -> None:
    arguments.option("-numSubLevels", 0)
    arguments.option("-numSubSteps", 0)
    analysis.is_transient = True


def _increment(arguments: Arguments) -> float:
    """OpenSees adapts an increment to its count of iterations, within two limits. Ours stays the same."""
    increment = arguments.number("the increment")
    arguments.number("the iterations", 1)
    least = arguments.number("the least increment", increment)
    most = arguments.number("the greatest increment", increment)
    if least != most:
        warn(f"{arguments.name}: every step has the first increment; it does not adapt to the iterations")
        return increment
    return most


@typed("integrator", "LoadControl", "The increment does not adapt")
def load_control(arguments: Arguments) -> None:
    analysis.static_step = partial(load_step, _increment(arguments))


@typed("integrator", "DisplacementControl", "The increment does not adapt")
def displacement_control(arguments: Arguments) -> None:
    node = arguments.known(domain.nodes, "node")
    freedom = freedom_of(node, arguments)
    analysis.static_step = partial(displacement_step, node, freedom, _increment(arguments))


@typed("integrator", "ArcLength")
def arc_length(arguments: Arguments) -> None:
    analysis.static_step = partial(arc_step, *map(abs, arguments.numbers("s alpha")))


@typed("integrator", "Newmark", "β above 0, and γ from 1/2", {"-form": 1})
def newmark(arguments: Arguments) -> None:
    gamma, beta = arguments.numbers("gamma beta")
    # The choice of unknown does not change the answer.
    if "-form" in arguments:
        arguments["-form"].text("the unknown")
    usual = (gamma, beta) == (0.5, 0.25)
    analysis.integrator = {} if usual else {"integrator": "newmark", "gamma": gamma, "beta": beta}


@typed("integrator", "HHT")
def hht(arguments: Arguments) -> None:
    alpha = arguments.number("alpha")
    analysis.integrator = {"integrator": "hht", "alpha": alpha - 1}
    if len(arguments):
        analysis.integrator.update(zip(("gamma", "beta"), arguments.numbers("gamma beta"), strict=True))


@typed("integrator", "GeneralizedAlpha", "With an alphaM of 1, which makes it `HHT`")
def generalized_alpha(arguments: Arguments) -> None:
    if arguments.number("alphaM") != 1:
        raise unsupported(f"`{arguments.name}` with an alphaM other than 1", "use `HHT`")
    hht(arguments)


@direct(HEADING, "analyze", "Gives 0, or -3 with the cause on standard error")
def analyze(steps: float = 1, dt: float = 0.0, *variable: float) -> int:
    if analysis.is_transient is None:
        raise OpenSeesError("call `analysis` before `analyze`")
    if analysis.is_transient and not 0 < dt < math.inf:
        raise OpenSeesError("a transient `analyze` needs a positive time step")
    try:
        for _ in range(int(steps)):
            if analysis.is_transient:
                time_step(analysis.integrator, dt)
            else:
                analysis.static_step()
            session.after_step()
            recorders.record()
    except AnalysisError as error:
        print(
            f"honegumi: {script_line()}: `analyze` failed at time {domain.time:g}: {error}", file=sys.stderr
        )
        recorders.flush()
        return FAILED
    if steps > 1:
        recorders.flush()
    return 0


@direct(HEADING, "testIter numIter numFact", "1: the iterations are the solver's own affair")
def iterations() -> int:
    return 1


@direct(HEADING, "testNorm testNorms", "Zero")
def norms() -> list[float]:
    return [0.0]


@command(HEADING, "setNodeDisp setNodeVel setNodeAccel", "Always committed", {"-commit": 0})
def set_motion(arguments: Arguments) -> None:
    quantity = {"Disp": "displacement", "Vel": "velocity", "Accel": "relative_acceleration"}[
        arguments.name[7:]
    ]
    node = arguments.known(domain.nodes, "node")
    session.set_motion(quantity, node.tag, freedom_of(node, arguments), arguments.number("the value"))


@direct(HEADING, "wipeAnalysis")
def wipe_analysis() -> None:
    analysis.wipe()
    recorders.flush()


@direct(HEADING, "wipe")
def wipe() -> None:
    recorders.close()
    if session.capture is not None:
        session.capture.finish()
    analysis.wipe()
    domain.wipe()
    session.wipe()


@direct(HEADING, "reset", "Back to the start. Loads made constant stay so")
def reset() -> None:
    if session.capture is not None:
        session.capture.finish()
    session.forget_state()
    session.arrive(0.0)
    recorders.restart()
