"""The keys of a honegumi model, gathered from a domain."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .axes import FREEDOMS, UPRIGHT, Axes, Vector
from .domain import Constraint, Domain, Keys, LoadCase, Material, Node
from .errors import OpenSeesError, say_once
from .penalties import Penalties
from .ties import Freedom, rigid_constraints, ties

if TYPE_CHECKING:
    from .elements.base import Element

# Beyond any of OpenSees' tags.
SPARE_IDS = 10**12
# A load case without loads, since a static stage must name one.
NO_LOADS = "none"
MASSES = ("mx", "my", "mz", "ix", "iy", "iz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")


def upright_axes(domain: Domain) -> Axes:
    """Axes in which the model stands up.

    Only rigid floors need that; for the rest it makes a better picture.
    """
    if domain.dimensions < 3:
        return UPRIGHT[1]
    if domain.floor_normal is not None:
        return UPRIGHT[domain.floor_normal]
    supports = [node.position for node in domain.nodes.values() if node.fixed >= {0, 1, 2}]

    def stands_along(axis: int) -> bool:
        heights = [node.position[axis] for node in domain.nodes.values()]
        return bool(supports) and all(
            support[axis] == min(heights) < max(heights) for support in supports[:9]
        )

    return UPRIGHT[1 if stands_along(1) and not stands_along(2) else 2]


def _geometry_of_links(domain: Domain) -> str:
    """All our links have the model's geometry. Bearings need P-delta, and other links must not feel it."""
    needs = {element.link_geometry(): element for element in domain.elements.values()}
    if "p-delta" in needs and "linear" in needs:
        bearing = needs["p-delta"]
        cause = f"the P-delta moments of bearings are left out, since `{needs['linear'].name}` must have none"
        say_once(f"warning: {bearing.line}: {cause}")
    return "p-delta" if "p-delta" in needs and "linear" not in needs else "linear"


class Draft:
    """Elements add their own rows and tables to it. It remembers the script's line for each."""

    def __init__(
        self, domain: Domain, axes: Axes, cases: Sequence[LoadCase], units: Keys, stiffness_limit: float
    ) -> None:
        self.axes = axes
        self.penalties = Penalties(domain, stiffness_limit)
        self.is_plane = domain.dimensions < 3
        self.keys: Keys = {"format": 1, "units": dict(units)}
        if self.is_plane:
            self.keys["plane"] = "xz"
        self._domain = domain
        # By the names that errors give to places, such as `members row 4` and `sections.section_1`.
        self._lines: dict[str, str] = {}
        self._names: dict[tuple[str, object], str] = {}
        # The names of sections, by all their keys but the inner rows of their lists.
        self._sections_at_a_glance: dict[str, list[str]] = {}
        self.held: set[Freedom] = {(tag, k) for tag, node in domain.nodes.items() for k in node.fixed}
        self.held.update(freedom for case in domain.cases() for freedom in case.imposed)

        self._constraints = list(domain.constraints)
        # For a script's node, the nodes of our own that pass their forces to it, and whether over an arm.
        self.followers: dict[int, list[tuple[Node, bool]]] = {}

        self.geometry = _geometry_of_links(domain)
        if self.geometry != "linear":
            self.keys["geometry"] = self.geometry

        for node in domain.nodes.values():
            self._add_node(node)
        for element in domain.elements.values():
            if any(domain.nodes.get(node.tag) is not node for node in element.nodes):
                raise OpenSeesError(
                    f"a node of `{element.name}` has been removed; remove it too", element.line
                )
            element.add_to(self)
        self._add_constraints()
        for case in cases:
            self._add_case(case)
        self.keys.setdefault("loads", {})[NO_LOADS] = {
            "nodal": [{"node": next(iter(domain.nodes)), "fx": 0.0}]
        }

    def add_row(self, table: str, row: Keys, line: str) -> None:
        rows = self.keys.setdefault(table, [])
        rows.append(row)
        self._lines[f"{table} row {len(rows)}"] = line

    def find(self, table: str, identity: object) -> str | None:
        """The name under which the table with this `identity` was added, if it was."""
        return self._names.get((table, identity))

    def add_table(self, table: str, name: str, identity: object, keys: Keys, line: str) -> str:
        """Adds `[table.name]`, unless one of that `identity` is there, and gives its name."""
        if (table, identity) not in self._names:
            tables = self.keys.setdefault(table, {})
            name = f"{name}_{len(tables) + 1}" if name in tables else name
            tables[name] = keys
            self._names[table, identity] = name
            self._lines[f"{table}.{name}"] = line
        return self._names[table, identity]

    def add_section(self, name: str, identity: object, keys: Keys, line: str) -> str:
        """As `add_table`, but an equal section serves too: scripts often define one anew for each member."""
        glance = repr(
            [value[:1] + value[-1:] if isinstance(value, list) else value for value in keys.values()]
        )
        alike = self._sections_at_a_glance.setdefault(glance, [])
        for other in alike:
            if self.keys["sections"][other] == keys:
                self._names["sections", identity] = other
                return other
        alike.append(self.add_table("sections", name, identity, keys, line))
        return alike[-1]

    def geometry_keys(self, geometry: str) -> Keys:
        return {} if geometry == self.geometry else {"geometry": geometry}

    def material(self, material: Material, law: Keys) -> str:
        name = f"material_{material.tag}"
        return self.add_table("materials", name, id(material), {"stress": law}, material.line)

    def line_of(self, place: str) -> str | None:
        """The script's line for a place that one of honegumi's errors names."""
        start = re.match(r"\w+( row \d+|\.\w+)", place)
        return self._lines.get(start[0]) if start else None

    def spare_node(
        self, element: "Element", number: int, position: Vector, master: Node | None = None, table: str = ""
    ) -> Node:
        """Adds a node of our own, which may follow a `master` as in our `table`.

        An element numbers its own from 0.
        """
        node = Node(SPARE_IDS + 10 * element.tag + number, position, (master or element.nodes[0]).freedoms)
        node.line = element.line
        self._add_node(node)
        if master is not None:
            self.constrain(table, master, node, node.freedoms)
            self.followers.setdefault(master.tag, []).append((node, table != "ties"))
        return node

    def constrain(self, table: str, master: Node, follower: Node, freedoms: tuple[int, ...]) -> None:
        self._constraints.append(Constraint(table, master.tag, follower.tag, freedoms, follower.line))

    def share_mass(self, element: "Element", mass: float) -> None:
        """Gives equal shares to the translations of an element's nodes."""
        for node in element.nodes if mass else ():
            self.add_row("masses", {"node": node.tag, "m": mass / len(element.nodes)}, element.line)

    def _add_node(self, node: Node) -> None:
        x, y, z = self.axes.vector(node.position)
        self.add_row("nodes", {"id": node.tag, "x": x, "y": y, "z": z}, node.line)
        # A freedom that the node lacks is held.
        existing = (0, 1, 5) if self.is_plane else range(6)
        held = [k for k in existing if k not in node.freedoms or (node.tag, k) in self.held]
        if held:
            self.add_row("supports", {"node": node.tag, "fix": self.axes.names(held)}, node.line)
        if any(node.mass):
            masses = self.axes.keyed(MASSES, node.freedoms, node.mass)
            self.add_row(
                "masses", {"node": node.tag, **{key: abs(m) for key, m in masses.items()}}, node.line
            )

    def _add_constraints(self) -> None:
        constraints = self._constraints
        is_held = self.held.__contains__
        for constraint in rigid_constraints(constraints, is_held) + ties(constraints, is_held):
            row: Keys = {"master": constraint.master, "nodes": constraint.follower}
            if constraint.table == "ties":
                row["dofs"] = self.axes.names(constraint.freedoms)
            self.add_row(constraint.table, row, constraint.line)

    def _add_case(self, case: LoadCase) -> None:
        nodes = self._domain.nodes
        tables: dict[str, list[Keys]] = {}
        for node, values in case.nodal:
            if nodes.get(node.tag) is node and any(values):
                row = {"node": node.tag, **self.axes.keyed(FORCES, node.freedoms, values)}
                tables.setdefault("nodal", []).append(row)
        for element, table, row in case.spans:
            if self._domain.elements.get(element.tag) is element:
                tables.setdefault(table, []).append({"member": element.tag, **row})
        for (tag, freedom), value in case.imposed.items():
            if value:
                row = {"node": tag, **self.axes.keyed(FREEDOMS, [freedom], [value])}
                tables.setdefault("settlement", []).append(row)
        if tables:
            self.add_table("loads", case.name, case.name, tables, case.line)
