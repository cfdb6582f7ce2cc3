"""The responses of a node, on its own freedoms. Asking for them does not build the simulation."""

from .axes import difference
from .columns import ZERO, Column, component, components, constants, moment
from .domain import Node
from .session import session


def motion(quantity: str, node: Node) -> list[Column]:
    """Its displacement, velocity or acceleration."""
    slots = session.slots.get(node.tag)
    if slots is None or session.has_motions_to_set():
        return constants(session.motion(quantity, node))
    return components(("nodes", node.tag, quantity), slots)


def reaction(node: Node, dynamic: bool) -> list[Column]:
    """What the node's own elements and loads leave unbalanced.

    Tied nodes pass nothing on, as in OpenSees.
    """
    slots = session.slots.get(node.tag)
    if slots is None or session.draft is None:
        return [ZERO] * len(node.freedoms)
    quantity = "holding_force_in_motion" if dynamic else "holding_force"
    ours = [component(("nodes", node.tag, quantity), place) for place in range(6)]
    for follower, has_arm in session.draft.followers.get(node.tag, ()):
        passed = [component(("nodes", follower.tag, quantity), place) for place in range(6)]
        arm = session.axes.vector(difference(follower.position, node.position)) if has_arm else [0.0] * 3
        over_arm = [ZERO, ZERO, ZERO, *moment(arm, passed)]
        ours = [own + force + lever for own, force, lever in zip(ours, passed, over_arm, strict=True)]
    return [sign * ours[place] for place, sign in slots]


def mode_shape(node: Node, number: int) -> list[Column]:
    """Nothing until `eigen` has found that mode."""
    return constants(session.mode_shape(node, number)) if number <= len(session.modes) else []
