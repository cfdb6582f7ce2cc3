"""What all elements share."""

from collections.abc import Sequence

from ..._native import Simulation
from ..arguments import Arguments, Word
from ..axes import Slot
from ..columns import Column, Response, component, joined
from ..domain import Node, Rayleigh, domain
from ..draft import Draft
from ..errors import script_line, unsupported, warn
from ..session import session

GLOBAL_FORCES = ("force", "forces", "globalForce", "globalForces")
# Responses that scripts often ask of all their elements, and that these classes lack in OpenSees.
OF_SOLIDS = ("stress", "stresses", "strain", "strains", "stressStrain")
LINE_CLASSES = (
    "ElasticBeam",
    "ModElasticBeam",
    "ForceBeamColumn",
    "DispBeamColumn",
    "Truss",
    "CorotTruss",
    "ZeroLength",
)


class Element:
    """One of a script's elements. It is a row of our `table`, with its tag for an id."""

    has_consistent_mass = False
    table = "members"
    # Whether that row has the nodes in the other order.
    is_reversed = False
    length = 0.0

    def __init__(self, arguments: Arguments, class_name: str, node_count: int = 2) -> None:
        self.tag = arguments.new_tag(domain.elements)
        self.name = arguments.name
        self.line = script_line()
        self.class_name = class_name
        self.nodes = self.read_nodes(arguments, node_count)
        self.rayleigh = Rayleigh()
        # Whether Rayleigh damping acts on its stiffness and on its own mass.
        self.takes_rayleigh = True
        self.responses: dict[tuple[object, ...], Response] = {}

    def read_nodes(self, arguments: Arguments, count: int) -> list[Node]:
        return [arguments.known(domain.nodes, "node") for _ in range(count)]

    def enter(self) -> None:
        domain.elements[self.tag] = self
        domain.edit()

    def add_to(self, draft: Draft) -> None:
        raise NotImplementedError

    def is_linear(self) -> bool:
        """Whether its stiffness is sure to stay the initial one."""
        return False

    def link_geometry(self) -> str | None:
        """The geometry that its link must have, if it has one to which that matters."""
        return None

    def total_mass(self) -> float:
        return 0.0

    def rows(self) -> list[tuple[str, int]]:
        """The table and the id of each row that it adds."""
        return [(self.table, self.tag)]

    def simulation(self) -> Simulation:
        """One that has this element. Edits are left for the next step, if they can be."""
        if session.simulation is None or self not in session.elements:
            return session.ready()
        return session.simulation

    def query(self, quantity: str) -> list[float]:
        return self.simulation().element(self.table, self.tag, quantity)

    def column(self, quantity: str, place: int) -> Column:
        """A component of one of our quantities."""
        return self.column_of(self.table, quantity, place)

    def column_of(self, table: str, quantity: str, place: int) -> Column:
        """The same, of its row in any `table`."""
        self.simulation()
        return component((table, self.tag, quantity), place)

    def global_force(self) -> list[Column]:
        self.simulation()
        starts = (6, 0) if self.is_reversed else range(0, 6 * len(self.nodes), 6)
        return [
            sign * self.column("nodal_force", start + place)
            for start, node in zip(starts, self.nodes, strict=True)
            for place, sign in session.slots[node.tag]
        ]

    def picker(self, quantity: str, slots: Sequence[Slot]) -> Response:
        """Some components of one of our quantities."""
        return lambda: [sign * self.column(quantity, place) for place, sign in slots]

    def response(self, words: list[Word]) -> Response:
        """The response that `words` name."""
        # OpenSees passes over any numbers after this response.
        if words and words[0] in GLOBAL_FORCES and None not in map(numbered, words[1:]):
            return self.global_force
        response = self.own_response(str(words[0]), words[1:]) if words else None
        if response is None and words and words[0] in OF_SOLIDS and self.class_name.startswith(LINE_CLASSES):
            return self.nothing(str(words[0]))
        if response is None:
            raise unsupported(f"the response `{' '.join(map(str, words))}` of `{self.name}`")
        return response

    def own_response(self, name: str, words: list[Word]) -> Response | None:
        return None

    def nothing(self, response: str) -> Response:
        """For a response that this type lacks in OpenSees too."""
        warn(f"{self.name.rpartition(' ')[0]} gives no `{response}`, here as in OpenSees")
        return list


def material_response(words: list[Word], stress: Response, strain: Response) -> Response | None:
    choices: dict[str, Response] = {
        "stress": stress,
        "force": stress,
        "strain": strain,
        "deformation": strain,
        **dict.fromkeys(("stressStrain", "stressANDstrain", "stressAndStrain"), joined(stress, strain)),
    }
    return choices.get(str(words[0])) if len(words) == 1 else None


def numbered(word: Word) -> float | None:
    """A number, which OpenSeesPy also takes as text in a response."""
    try:
        return float(word)
    except ValueError:
        return None
