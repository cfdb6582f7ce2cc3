"""The `recorder` command."""

from collections.abc import Callable, Container
from functools import partial

from .. import node_responses
from ..arguments import ANY_OPTIONS, NUMBERS, Arguments, Word
from ..columns import ZERO, Column, Response, component, joined
from ..domain import Node, domain
from ..errors import unsupported, warn
from ..recorders import Envelope, Interval, Output, Recorder, recorders
from ..session import session
from ..table import direct, typed
from .damping import chosen
from .settings import display

FILES = ("-file", "-csv", "-xml", "-binary")
COMMON = {
    "-file|-txt": 1,
    "-csv|-fileCSV": 1,
    "-xml": 1,
    "-binary": 1,
    "-time|-load": 0,
    "-dT": 1,
    "-rTolDt": 1,
    "-precision": 1,
    "-scientific": 0,
    "-closeOnWrite": 0,
    "-dof|-dofs": NUMBERS,
}
MOST_DIGITS = 255
MOTIONS = {"disp": "displacement", "vel": "velocity", "accel": "relative_acceleration"}
REACTIONS = {"reaction": False, "reactionIncInertia": True, "reactionIncludingInertia": True}


def _add(arguments: Arguments, responses: list[Response]) -> int:
    kinds = [flag for flag in FILES if flag in arguments]
    if len(kinds) != 1:
        raise arguments.error(f"give one of {', '.join(FILES)}")
    digits = int(arguments.option("-precision", 6))
    if not 0 <= digits <= MOST_DIGITS:
        raise arguments.error(f"`-precision` must be from 0 to {MOST_DIGITS}, not {digits}")
    output = Output(kinds[0], arguments[kinds[0]].text("the file's name"), digits, "-scientific" in arguments)
    kind = Envelope if "envelope" in arguments.name.lower() else Recorder
    tag = session.recorder_count
    session.recorder_count += 1
    interval = Interval(arguments.option("-dT", 0.0), arguments.option("-rTolDt", 1e-5))
    flushes = "-closeOnWrite" in arguments
    recorders.add(tag, kind(output, joined(*responses), "-time" in arguments, interval, flushes))
    return tag


def _existing(arguments: Arguments, tags: list[int], table: Container[int], what: str) -> list[int]:
    missing = [tag for tag in tags if tag not in table]
    if missing:
        warn(f"{arguments.name} leaves out {what} {missing[0]}, which does not exist")
    return [tag for tag in tags if tag in table]


def _picked(response: Response, dofs: list[int]) -> Response:
    """Those of the columns that `dofs` number from 1, with 0 for any that does not exist."""

    def pick() -> list[Column]:
        columns = response()
        return [columns[dof - 1] if 0 < dof <= len(columns) else ZERO for dof in dofs]

    return pick


def _of_node(node: Node, name: str) -> Response:
    if name in MOTIONS:
        return partial(node_responses.motion, MOTIONS[name], node)
    if name in REACTIONS:
        return partial(node_responses.reaction, node, REACTIONS[name])
    number = name.removeprefix("eigen").lstrip(" ")
    if not (name.startswith("eigen") and number.isdecimal()):
        raise unsupported(f"the response `{name}` of a node")
    return partial(node_responses.mode_shape, node, int(number))


def _present_value(series: Callable[[float], float]) -> Column:
    return component(lambda: series(domain.time))


def _plus(response: Response, added: list[Column]) -> Response:
    return lambda: [own + other for own, other in zip(response(), added, strict=True)]


@typed(
    "recorder",
    "Node EnvelopeNode NodeEnvelope",
    "`disp`, `vel`, `accel`, `reaction`, `reactionIncInertia` or `eigen N`",
    {**COMMON, "-node|-nodes": NUMBERS, "-nodeRange": 2, "-region": 1, "-timeSeries": NUMBERS},
)
def node_recorder(arguments: Arguments) -> int:
    tags = chosen(arguments, "-node", "-nodeRange", domain.nodes)
    if "-region" in arguments:
        tags += arguments["-region"].known(domain.regions, "region").nodes
    elif "-node" not in arguments and "-nodeRange" not in arguments:
        tags = sorted(domain.nodes)
    dofs = arguments["-dof"].remaining_integers("a dof")
    name = " ".join(map(str, [arguments.text("the response"), *arguments.remaining_words()]))
    nodes = [domain.nodes[tag] for tag in _existing(arguments, tags, domain.nodes, "node")]
    responses = [_picked(_of_node(node, name), dofs) for node in nodes]
    if "-timeSeries" in arguments:
        given = arguments["-timeSeries"]
        if len(given) != len(dofs):
            raise arguments.error("give one time series for each dof")
        series = [_present_value(given.known(domain.series, "time series").at) for _ in dofs]
        responses = [_plus(response, series) for response in responses]
    return _add(arguments, responses)


def _of_element(tag: int, words: list[Word]) -> Response:
    """An element's response, and zeros once the element has been removed."""
    element = domain.elements[tag]
    response = element.response(words)
    width = 0

    def while_there() -> list[Column]:
        nonlocal width
        if domain.elements.get(tag) is not element:
            return [ZERO] * width
        columns = response()
        width = len(columns)
        return columns

    return while_there


@typed(
    "recorder",
    "Element EnvelopeElement ElementEnvelope",
    "Any [response](#responses)",
    {**COMMON, "-ele|-eles|-element": NUMBERS, "-eleRange": 2, "-region": 1},
)
def element_recorder(arguments: Arguments) -> int:
    tags = chosen(arguments, "-ele", "-eleRange", domain.elements)
    if "-region" in arguments:
        tags += arguments["-region"].known(domain.regions, "region").elements
    words = arguments.remaining_words()
    if words[:1] == ["all"] or not any(flag in arguments for flag in ("-ele", "-eleRange", "-region")):
        words = words[1:] if words[:1] == ["all"] else words
        tags = sorted(domain.elements)
    responses = [_of_element(tag, words) for tag in _existing(arguments, tags, domain.elements, "element")]
    if "-dof" in arguments:
        dofs = arguments["-dof"].remaining_integers("a dof")
        responses = [_picked(response, dofs) for response in responses]
    return _add(arguments, responses)


def _drift(lower: Node, upper: Node, dof: int, height: float) -> Response:
    def drift() -> list[Column]:
        below, above = (node_responses.motion("displacement", node)[dof] for node in (lower, upper))
        return [1 / height * (above - below) if height else ZERO]

    return drift


@typed(
    "recorder",
    "Drift EnvelopeDrift",
    options={**COMMON, "-iNode|-iNodes": NUMBERS, "-jNode|-jNodes": NUMBERS, "-perpDirn": 1},
)
def drift_recorder(arguments: Arguments) -> int:
    lower = arguments["-iNode"].remaining_integers("a node")
    upper = arguments["-jNode"].remaining_integers("a node")
    dof = arguments["-dof"].integer("the dof") - 1
    axis = int(arguments.option("-perpDirn", 2)) - 1
    if len(lower) != len(upper) or not (0 <= dof < len(domain.freedoms) and 0 <= axis < domain.dimensions):
        raise arguments.error("it needs as many `-iNode` as `-jNode`, and a dof and a `-perpDirn` that exist")
    known = set(_existing(arguments, lower + upper, domain.nodes, "node"))
    pairs = [(domain.nodes[i], domain.nodes[j]) for i, j in zip(lower, upper, strict=True) if {i, j} <= known]
    return _add(arguments, [_drift(i, j, dof, j.position[axis] - i.position[axis]) for i, j in pairs])


@typed("recorder", "display plot PVD", "Nothing is drawn", ANY_OPTIONS)
def display_recorder(arguments: Arguments) -> int:
    arguments.remaining_words()
    display()
    return -1


@direct("Analysis", "record", "Makes every recorder write the present state")
def record() -> None:
    recorders.record()
    recorders.flush()
