"""A structure that is stepped, questioned and edited from Python."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Self, overload

import numpy as np

from honegumi import _native
from honegumi._progress import Listener, Progress
from honegumi.errors import AnalysisError, InputError
from honegumi.model import Model, warn_of
from honegumi.modes import BucklingShape, Mode
from honegumi.results import FREEDOMS, SECTION_FORCES, Array, Summary, place_of


class _Nodal:
    """A query of nodes: six values of one id, one of them by its `dof`, or a row for each of several ids."""

    def __init__(self, live: _native.Simulation, quantity: str) -> None:
        self._live = live
        self._quantity = quantity

    @overload
    def __call__(self, node: int, dof: str) -> float: ...
    @overload
    def __call__(self, node: int | Iterable[int], dof: None = None) -> Array: ...
    @overload
    def __call__(self, node: Iterable[int], dof: str) -> Array: ...

    def __call__(self, node: int | Iterable[int], dof: str | None = None) -> float | Array:
        if isinstance(node, int) or not isinstance(node, Iterable):
            values = self._live.node(self._quantity, node)
            return np.array(values) if dof is None else values[place_of(dof, FREEDOMS)]
        rows = np.frombuffer(self._live.nodes(self._quantity, list(node))).reshape(-1, 6)
        return rows if dof is None else rows[:, place_of(dof, FREEDOMS)]


class Simulation:
    """A structure in a state, from which any stage can be run whole or begun and stepped.

    It starts before any load, with a copy of the model. With `output`, every stage is written to the usual
    result file, which appears at `close` or at the end of a `with` block. `threads` is the most to use.
    """

    def __init__(
        self,
        model: Model | str | PathLike[str],
        output: str | PathLike[str] | None = None,
        *,
        threads: int | None = None,
    ) -> None:
        self._model = model.copy() if isinstance(model, Model) else Model.load(model)
        self._live = _native.Simulation(self._model._checked(), output, threads)
        #: The result files, once closed. An edit that changes the nodes or elements starts another.
        self.files: list[Path] = []
        #: `displacement(5, "ux")`, `displacement(5)` or `displacement([5, 6])`; relative to the ground if it
        #: moves all at once.
        self.displacement = _Nodal(self._live, "displacement")
        #: Relative to the ground if it moves all at once.
        self.velocity = _Nodal(self._live, "velocity")
        #: Absolute.
        self.acceleration = _Nodal(self._live, "acceleration")
        #: The force of a node's support on the structure.
        self.reaction = _Nodal(self._live, "reaction")
        self._warn()

    def run(
        self, name: str, kind: str | None = None, *, progress: Progress = None, **keys: object
    ) -> Summary:
        """Runs a whole stage: one of the model's by its name, or any other by its kind and keys."""
        with Listener(progress) as listener:
            summary = Summary(self._live.run(_stage(name, kind, keys), listener))
        self._warn()
        if summary.status == "failed":
            raise AnalysisError(f"stage `{name}` could not go on: {summary.message}")
        return summary

    def begin(self, name: str, kind: str | None = None, **keys: object) -> None:
        """Ends any stage, and begins one that has steps. It is given as for `run`."""
        self._live.begin(_stage(name, kind, keys))
        self._warn()

    def step(self, increment: float | None = None) -> bool:
        """Takes the stage's next step; False if none is left, or the structure has collapsed.

        An `increment` of time, load factor or controlled displacement may go past the stage's own end. A step
        that fails raises `AnalysisError`, and leaves the stage at its last state in equilibrium.
        """
        return self._live.step(increment)

    def end(self) -> Summary | None:
        """Ends the stage under way, if there is one. A static stage leaves its loads in place."""
        summary = self._live.end()
        self._warn()
        return None if summary is None else Summary(summary)

    @contextmanager
    def edit(self) -> Iterator[Model]:
        """Gives the model to change in a `with` block, then ends any stage and goes on with it.

        New elements are born free of stress. The forces of what is removed are left for the next stage.
        """
        model = self.model
        yield model
        self._live.edit(model._checked())
        self._model = model.copy()
        self._warn()

    @property
    def model(self) -> Model:
        """A copy of the model, as last edited."""
        return self._model.copy()

    @property
    def status(self) -> str | None:
        """How the stage under way would end now: "complete", "collapsed" or "failed"."""
        return self._live.status()

    @property
    def time(self) -> float:
        """The time since the start of the dynamic stage under way, or the position in a traverse."""
        return self._live.clock()

    @property
    def load_factor(self) -> float:
        """The load factor of the static stage under way."""
        return self._live.clock()

    @property
    def loads(self) -> dict[str, float]:
        """Each load case, and the factor with which it is in place."""
        return dict(self._live.load_factors())

    @property
    def energies(self) -> dict[str, float]:
        """Since the start of the stage under way: input, kinetic, damping, elastic, plastic and imbalance."""
        return self._live.energies()

    def member_force(self, member: int, component: str | None = None) -> Array:
        """Section forces: (i, j) × (n, vy, vz, t, my, mz), or one component at both ends."""
        forces = self.element("members", member, "member_force").reshape(2, 6)
        return forces if component is None else forces[:, place_of(component, SECTION_FORCES)]

    def element(self, table: str, id: int, quantity: str) -> Array:
        """Any quantity of an element: `element("members", 7, "hinge_force")`."""
        return np.array(self._live.element(table, id, quantity))

    def modes(self, count: int) -> list[Mode]:
        """The lowest modes on the present tangent. A stage under way goes on undisturbed."""
        nodes = self._places()
        return [Mode(mode, nodes) for mode in self._live.modes(count)]

    def buckling(self, loads: dict[str, float], count: int = 1) -> list[BucklingShape]:
        """The lowest buckling shapes under `loads`, on top of the loads in place."""
        nodes = self._places()
        return [BucklingShape(shape, nodes) for shape in self._live.buckling(loads, count)]

    def snapshot(self) -> bytes:
        """Ends any stage, and gives the state, for `restore` in any simulation of the same structure."""
        return self._live.snapshot()

    def restore(self, snapshot: bytes) -> None:
        """Ends any stage, and takes the state of a snapshot."""
        self._live.restore(snapshot)

    def close(self) -> None:
        """Ends any stage and closes the result file. Later stages are not written."""
        self.files += self._live.finish()
        self._warn()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _places(self) -> dict[int, int]:
        return {id: place for place, id in enumerate(self._live.node_ids())}

    def _warn(self) -> None:
        warn_of(self._live.take_warnings())


def _stage(name: str, kind: str | None, keys: dict[str, Any]) -> str | dict[str, Any]:
    if kind is None and keys:
        raise InputError(f"stage `{name}` has keys but no kind", "give its kind, or only the name of a stage")
    return name if kind is None else {"name": name, "kind": kind, **keys}
