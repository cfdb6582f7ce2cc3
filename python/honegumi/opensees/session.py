"""The simulation that stands for the domain.

It is built when it is first needed, and edited as the domain changes.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, TypeVar

from .. import _native
from ..errors import AnalysisError, InputError
from .axes import UPRIGHT, Slot
from .columns import Column, Gauges
from .domain import Keys, LoadCase, Node, domain
from .draft import Draft, upright_axes
from .errors import OpenSeesError, script_line
from .lowering import check_modes, workable_limit
from .ties import Freedom

if TYPE_CHECKING:
    from .capture import Capture

T = TypeVar("T")


def _nothing(time: float) -> float:
    return 0.0


class Session:
    def __init__(self) -> None:
        # What `--results` and `--export` are made from.
        self.capture: Capture | None = None
        self.wipe()

    def wipe(self) -> None:
        # The shapes of the last `eigen`, and where each node's six values start in them.
        self.modes: list[memoryview[float]] = []
        self.mode_places: dict[int, int] = {}
        self.eigenvalues: list[float] = []
        self.dynamic_reactions = False
        self.recorder_count = 0
        self.specimen: _native.Specimen | None = None
        # What must be called after each step, before the recorders.
        self.watchers: list[Callable[[], None]] = []
        self.forget_state()

    def forget_state(self) -> None:
        self.simulation: _native.Simulation | None = None
        self.draft: Draft | None = None
        self.axes = UPRIGHT[2]
        self.units: Keys = {}
        # The stiffness to which rigid parts are held, and how many modes are known not to feel that.
        self._stiffness_limit = math.inf
        self._checked_modes = 0
        self.elements: set[object] = set()
        # The simulation's load cases, and the factor that each has in it.
        self.cases: list[LoadCase] = []
        self.factors: list[float] = []
        # For each of the simulation's nodes, where its freedoms are among our six.
        self.slots: dict[int, tuple[Slot, ...]] = {}
        # The responses that have been planned. Whatever changes their columns must clear them.
        self.gauges: dict[Hashable, Gauges] = {}
        self.modes_are_kept = False
        # What drives the stage under way.
        self.stage: object = None
        # The time of the last step, until the patterns have been told of it.
        self.stepped_to: float | None = None
        self._motions_to_set: dict[tuple[str, int, int], float] = {}
        domain.edit()

    def case_names(self) -> set[str]:
        return {case.name for case in self.cases}

    def note_factors(self) -> None:
        """Brings each pattern's `applied` up to the last step."""
        if self.stepped_to is not None:
            for pattern in domain.patterns.values():
                pattern.applied = pattern.factor(self.stepped_to)
            self.stepped_to = None

    def set_motion(self, quantity: str, tag: int, freedom: int, value: float) -> None:
        self._motions_to_set[quantity, tag, freedom] = value
        self.gauges.clear()
        domain.needs_new_stage = True

    def has_motions_to_set(self) -> bool:
        return bool(self._motions_to_set)

    def plan(self, key: Hashable, rows: Callable[[], list[list[Column]]]) -> Gauges:
        """Lays out some `rows`, and keeps their gauges under `key`."""
        draft = self.draft
        columns = rows()
        if self.draft is not draft:
            # A later column had the simulation built, which changes the earlier ones.
            columns = rows()
        gauges = self.gauges[key] = Gauges(columns)
        return gauges

    def ready(self) -> _native.Simulation:
        """The simulation, as the domain now is."""
        if domain.is_edited or self.simulation is None:
            self.simulation = self._rebuilt()
        if self._motions_to_set:
            self._set_motions(self.simulation)
        return self.simulation

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Calls honegumi, and puts the script's line in place of the model's row in what it refuses."""
        try:
            return function(*arguments)
        except InputError as error:
            line = self.draft.line_of(error.place) if self.draft else None
            noticed = f"\n  noticed at {script_line()}" if line else ""
            raise OpenSeesError(
                f"{error.cause}\n  remedy, in honegumi's terms: {error.remedy}{noticed}", line
            ) from None
        except AnalysisError as error:
            raise OpenSeesError(str(error)) from None

    def drafted(self, cases: list[LoadCase]) -> Draft:
        if self.simulation is None:
            self.units = (
                (self.capture and self.capture.units) or domain.units or {"force": "kN", "length": "m"}
            )
        return Draft(domain, self.axes, cases, self.units, self._stiffness_limit)

    def after_step(self) -> None:
        """Calls the watchers, and refuses a step that lowered rigid parts have changed."""
        for watch in self.watchers:
            watch()
        if self.draft and self.simulation and self.draft.penalties.lowered:
            self.draft.penalties.check_step(self.simulation)

    def check_modes(self, count: int) -> None:
        """Refuses modes that lowered rigid parts have changed."""
        if self.draft and self.draft.penalties.lowered and count > self._checked_modes:
            self.call(check_modes, self.draft, count)
            self._checked_modes = count

    def _rebuilt(self) -> _native.Simulation:
        if not domain.elements:
            raise OpenSeesError("the model has no elements")
        self.gauges.clear()
        simulation = self.simulation
        if simulation is None:
            self.axes = upright_axes(domain)
        elif domain.floor_normal is not None and self.axes is not UPRIGHT[domain.floor_normal]:
            raise OpenSeesError("define the first `rigidDiaphragm` before any analysis")
        held_before = self.draft.held if self.draft else set()
        cases = self._cases(held_before)
        draft = self.draft = self.drafted(cases)
        try:
            # Storeys are looked for only if results are written.
            model = self.call(_native.Model, draft.keys | ({} if self.capture else {"levels": []}), "")
            if simulation is None:
                threads = int(os.environ.get("HONEGUMI_THREADS", "0")) or None
                output = self.capture and self.capture.results_path()
                simulation = self.call(_native.Simulation, model, output, threads)
            else:
                self.call(simulation.edit, model)
        except OpenSeesError as error:
            draft.held = held_before
            is_first = simulation is None and not draft.penalties.lowered
            if is_first and error.cause.startswith("the structure is a mechanism"):
                self._stiffness_limit = workable_limit(draft)
                if self._stiffness_limit < math.inf:
                    return self._rebuilt()
            raise

        factors = {case.name: factor for case, factor in zip(self.cases, self.factors, strict=True)}
        self.cases = [case for case in cases if case.name in draft.keys.get("loads", ())]
        self.factors = [factors.get(case.name, 0.0) for case in self.cases]
        for case in cases:
            case.is_sealed = True
        by_freedoms = {node.freedoms: None for node in domain.nodes.values()}
        slots = {freedoms: tuple(self.axes.slots[k] for k in freedoms) for freedoms in by_freedoms}
        self.slots = {tag: slots[node.freedoms] for tag, node in domain.nodes.items()}
        self.elements = set(domain.elements.values())
        self.modes_are_kept = False
        domain.is_edited = False
        return simulation

    def _cases(self, held_before: set[Freedom]) -> list[LoadCase]:
        """The domain's load cases, after those that it has lost while their loads are still in place."""
        wanted = domain.cases()
        imposed = [freedom for case in wanted for freedom in case.imposed]
        if len(set(imposed)) < len(imposed):
            tag = next(freedom[0] for freedom in imposed if imposed.count(freedom) > 1)
            raise OpenSeesError(
                f"two patterns impose a displacement on one dof of node {tag}; remove the first"
            )
        held = {(tag, k) for tag, node in domain.nodes.items() for k in node.fixed}.union(imposed)
        lost = [
            case
            for case, factor in zip(self.cases, self.factors, strict=True)
            if factor and case not in wanted
        ]
        for case in lost:
            case.imposed = {freedom: value for freedom, value in case.imposed.items() if freedom in held}
            case.factor = case.factor if case.name.startswith("from_rest") else _nothing
            case.motion = None
        # A new support holds its node where it is, but a script imposes the total displacement.
        back = LoadCase(f"from_rest_{len(self.cases)}_{domain.time:g}".replace(".", "_"), lambda time: 1.0)
        for tag, freedom in imposed:
            if self.simulation and tag in self.slots and (tag, freedom) not in held_before:
                place, sign = self.axes.slots[freedom]
                back.imposed[tag, freedom] = -sign * self.simulation.node("displacement", tag)[place]
        return [*lost, *wanted, back]

    def _set_motions(self, simulation: _native.Simulation) -> None:
        rows: dict[str, list[tuple[int, int, float]]] = {}
        for (quantity, tag, freedom), value in self._motions_to_set.items():
            place, sign = self.axes.slots[freedom]
            rows.setdefault(quantity, []).append((tag, place, sign * value))
        self._motions_to_set = {}
        self.gauges.clear()
        for quantity, values in rows.items():
            self.call(simulation.set_motion, quantity, values)
            if self.capture is not None:
                self.capture.note_motion(quantity, values)

    def motion(self, quantity: str, node: Node) -> list[float]:
        """A node's displacement, velocity or acceleration. Asking does not build the simulation."""
        slots = self.slots.get(node.tag)
        if slots is None or self.simulation is None:
            values = [0.0] * len(node.freedoms)
        else:
            ours = self.simulation.node(quantity, node.tag)
            values = [sign * ours[place] + 0.0 for place, sign in slots]
        if self._motions_to_set:
            keys = ((quantity, node.tag, freedom) for freedom in node.freedoms)
            values = [self._motions_to_set.get(key, value) for key, value in zip(keys, values, strict=True)]
        return values

    def mode_shape(self, node: Node, number: int) -> list[float]:
        start = self.mode_places.get(node.tag)
        ours = [0.0] * 6 if start is None else self.modes[number - 1][start : start + 6].tolist()
        return [sign * ours[place] + 0.0 for place, sign in (self.axes.slots[k] for k in node.freedoms)]

    def arrive(self, time: float) -> None:
        domain.time = self.stepped_to = time

    def end_stage(self) -> None:
        self.ready().end()
        self.stage = None

    def begin(self, stage: Keys, driver: object) -> None:
        self.stage = None
        if self.capture is not None:
            stage = self.capture.named(stage)
        self.call(self.ready().begin, stage)
        self.stage = driver
        domain.needs_new_stage = False
        # Our warnings are about how models are usually meant, and would only grow.
        self.ready().take_warnings()
        if self.capture is not None:
            self.capture.begin(stage)


session = Session()
