"""Questions about the state of nodes and elements."""

from collections.abc import Callable

from .. import node_responses
from ..arguments import plain
from ..domain import Node, domain
from ..elements.base import Element
from ..errors import OpenSeesError, unsupported
from ..session import session
from ..table import direct

HEADING = "Queries"
# One component, or all.
Values = float | list[float]


def _node(tag: int) -> Node:
    if tag not in domain.nodes:
        raise OpenSeesError(f"there is no node {tag}")
    return domain.nodes[tag]


def _element(tag: int) -> Element:
    if tag not in domain.elements:
        raise OpenSeesError(f"there is no element {tag}")
    return domain.elements[tag]


def _one_or_all(values: list[float], dof: int) -> Values:
    if dof in (-1, 0):
        return values
    if not 0 < dof <= len(values):
        raise OpenSeesError(f"there is no component {dof} among {len(values)}")
    return values[int(dof) - 1]


def _motion(quantity: str) -> Callable[..., Values]:
    def query(tag: int, dof: int = -1) -> Values:
        slots = session.slots.get(tag)
        # The usual case, which scripts have in every step, takes the short way.
        if slots and 0 < dof <= len(slots) and session.simulation and not domain.needs_new_stage:
            place, sign = slots[int(dof) - 1]
            return sign * session.simulation.node(quantity, tag)[place] + 0.0
        return _one_or_all(session.motion(quantity, _node(tag)), dof)

    return query


node_displacement = direct(HEADING, "nodeDisp")(_motion("displacement"))
node_velocity = direct(HEADING, "nodeVel")(_motion("velocity"))
node_acceleration = direct(HEADING, "nodeAccel")(_motion("relative_acceleration"))


@direct(HEADING, "reactions", "With `-dynamic`, reactions include inertia and damping")
def reactions(*options: str) -> None:
    for option in options:
        if option not in ("-dynamic", "-Dynamic", "-incInertia"):
            raise unsupported(f"the option `{option}` of `reactions`")
    session.dynamic_reactions = bool(options)


@direct(HEADING, "nodeReaction", "Always that of the present state")
def node_reaction(tag: int, dof: int = -1) -> Values:
    node = _node(tag)
    dynamic = session.dynamic_reactions
    key = (node, dynamic)
    gauges = session.gauges.get(key) or session.plan(key, lambda: [node_responses.reaction(node, dynamic)])
    return _one_or_all(gauges.read(session.simulation), dof)


@direct(HEADING, "nodeResponse", "Responses 1, 2, 3 and 6")
def node_response(tag: int, dof: int, response: int) -> Values:
    queries = {1: node_displacement, 2: node_velocity, 3: node_acceleration, 6: node_reaction}
    if response not in queries:
        raise unsupported(f"response {response} of `nodeResponse`")
    return queries[response](tag, dof)


@direct(HEADING, "nodeEigenvector", "With unit modal mass; its sign may differ from OpenSees'")
def node_eigenvector(tag: int, mode: int, dof: int = -1) -> Values:
    if not 0 < mode <= len(session.modes):
        raise OpenSeesError(f"`eigen` has not found a mode {mode}")
    return _one_or_all(session.mode_shape(_node(tag), int(mode)), dof)


@direct(HEADING, "nodeCoord")
def node_coordinates(tag: int, axis: int | str = -1) -> Values:
    number = "xyz".find(axis.lower()) + 1 if isinstance(axis, str) else axis
    return _one_or_all(list(_node(tag).position[: domain.dimensions]), number)


@direct(HEADING, "nodeMass")
def node_mass(tag: int, dof: int = -1) -> Values:
    return _one_or_all(list(_node(tag).mass), dof)


@direct(HEADING, "nodeBounds")
def node_bounds() -> list[float]:
    along_axes = list(zip((0.0, 0.0, 0.0), *(node.position for node in domain.nodes.values()), strict=True))
    return [*map(min, along_axes), *map(max, along_axes)]


def _response(tag: int, *words: object) -> list[float]:
    element = _element(tag)
    key = (element, words)
    gauges = session.gauges.get(key)
    if gauges is None:
        if words not in element.responses:
            element.responses[words] = element.response(plain(words))
        gauges = session.plan(key, lambda: [element.responses[words]()])
    return gauges.read(session.simulation)


direct(HEADING, "eleResponse", "Any [response](#responses)")(_response)


@direct(HEADING, "eleForce")
def element_force(tag: int, dof: int = -1) -> Values:
    element = _element(tag)
    gauges = session.gauges.get(element) or session.plan(element, lambda: [element.global_force()])
    return _one_or_all(gauges.read(session.simulation), dof)


@direct(HEADING, "basicForce")
def basic_force(tag: int) -> list[float]:
    return _response(tag, "basicForce")


@direct(HEADING, "basicDeformation")
def basic_deformation(tag: int) -> list[float]:
    return _response(tag, "basicDeformation")


@direct(HEADING, "sectionForce")
def section_force(tag: int, section: int, dof: int = -1) -> Values:
    return _one_or_all(_response(tag, "section", section, "force"), dof)


@direct(HEADING, "sectionDeformation")
def section_deformation(tag: int, section: int, dof: int = -1) -> Values:
    return _one_or_all(_response(tag, "section", section, "deformation"), dof)


@direct(HEADING, "sectionLocation")
def section_location(tag: int, section: int = -1) -> Values:
    return _one_or_all(_response(tag, "integrationPoints"), section)


@direct(HEADING, "sectionWeight")
def section_weight(tag: int, section: int = -1) -> Values:
    return _one_or_all(_response(tag, "integrationWeights"), section)


@direct(HEADING, "getTime")
def get_time() -> float:
    return domain.time


@direct(HEADING, "getLoadFactor")
def load_factor(tag: int) -> float:
    if tag not in domain.patterns:
        raise OpenSeesError(f"there is no pattern {tag}")
    session.note_factors()
    return domain.patterns[tag].applied
