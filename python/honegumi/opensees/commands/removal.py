"""The `remove` command. Like OpenSees, it passes over a tag that does not exist."""

from ..arguments import Arguments
from ..domain import domain
from ..recorders import recorders
from ..session import session
from ..table import typed
from .nodes import freedom_of


@typed("remove", "element ele")
def element(arguments: Arguments) -> None:
    domain.elements.pop(arguments.integer("its tag"), None)
    session.gauges.clear()
    domain.edit()


@typed("remove", "node", "Its elements and constraints must go too")
def node(arguments: Arguments) -> None:
    tag = arguments.integer("its tag")
    domain.nodes.pop(tag, None)
    session.slots.pop(tag, None)
    session.gauges.clear()
    domain.edit()


@typed("remove", "loadPattern pattern")
def pattern(arguments: Arguments) -> None:
    removed = domain.patterns.pop(arguments.integer("its tag"), None)
    if domain.open_pattern is removed:
        domain.open_pattern = None
    if removed is not None and removed.cases:
        domain.edit()
    domain.needs_new_stage = True


@typed("remove", "timeSeries")
def series(arguments: Arguments) -> None:
    domain.series.pop(arguments.integer("its tag"), None)


@typed("remove", "sp SPconstraint", "By node and dof, with a pattern's tag for an `sp`")
def support(arguments: Arguments) -> None:
    node = arguments.known(domain.nodes, "node")
    freedom = freedom_of(node, arguments)
    if len(arguments):
        for case in arguments.known(domain.patterns, "pattern").cases:
            case.imposed.pop((node.tag, freedom), None)
    else:
        node.fixed.discard(freedom)
    domain.edit()


@typed("remove", "mp MPconstraint", "By the constrained node")
def constraint(arguments: Arguments) -> None:
    tag = arguments.integer("the node")
    domain.constraints = [constraint for constraint in domain.constraints if constraint.follower != tag]
    domain.edit()


@typed("remove", "recorder")
def recorder(arguments: Arguments) -> None:
    recorders.remove(arguments.integer("its tag"))


@typed("remove", "recorders")
def all_recorders(arguments: Arguments) -> None:
    recorders.close()
