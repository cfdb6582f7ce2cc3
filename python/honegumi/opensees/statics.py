"""Static steps.

A script's time drives every pattern; each run of steps whose loads grow in proportion is one stage.
"""

from collections.abc import Hashable

from .axes import FREEDOMS
from .domain import Keys, Node, domain
from .draft import NO_LOADS
from .errors import OpenSeesError, unsupported
from .session import session

# Factors that differ by less than this share are the same.
ROUNDING = 1e-12
BY_LOAD = "load"


class StaticStage:
    """A static stage, in which each load case grows by its `rate` for a unit of load factor.

    Steps that have its `driver` go on in it.
    """

    def __init__(self, driver: Hashable, control: Keys, rates: list[float]) -> None:
        self.driver = driver
        self.rates = rates
        self._growing = [(place, rate) for place, rate in enumerate(rates) if rate]
        loads = {session.cases[place].name: rate for place, rate in self._growing}
        session.begin(
            {"name": "static", "kind": "static", "loads": loads or {NO_LOADS: 1.0}, **control}, self
        )
        self._simulation = session.ready()
        self._load_factor = self._simulation.clock()
        # How far the load factor rose in the last step, even if that failed half way.
        self.rise = 0.0

    def step(self, increment: float) -> None:
        """Moves the time on as the load factor rises."""
        try:
            self._simulation.step(increment)
        finally:
            load_factor = self._simulation.clock()
            self.rise = rise = load_factor - self._load_factor
            self._load_factor = load_factor
            for place, rate in self._growing:
                session.factors[place] += rise * rate
            domain.time = session.stepped_to = domain.time + rise
        if session.capture is not None:
            session.capture.step(increment)


def _under_way(driver: Hashable) -> StaticStage | None:
    stage = session.stage
    if isinstance(stage, StaticStage) and stage.driver == driver and not domain.needs_new_stage:
        return stage
    return None


def _refuse_shaking(time: float) -> None:
    for pattern in domain.patterns.values():
        if pattern.kind == "UniformExcitation" and pattern.series(time):
            raise unsupported(
                f"a static analysis under `pattern UniformExcitation {pattern.tag}`", "remove it first"
            )


def _outstanding(time: float) -> list[float]:
    """What each case's factor must change by to be that of `time`."""
    wanted = [case.factor(time) for case in session.cases]
    pairs = zip(wanted, session.factors, strict=True)
    return [new - old if abs(new - old) > ROUNDING * abs(new) else 0.0 for new, old in pairs]


def _multiple(changes: list[float], rates: list[float]) -> float | None:
    """The number that turns `rates` into `changes`, if there is one."""
    multiple = next((change / rate for change, rate in zip(changes, rates, strict=True) if rate), 0.0)
    for change, rate in zip(changes, rates, strict=True):
        if abs(change - multiple * rate) > 1e-9 * abs(change):
            return None
    return multiple


def load_step(increment: float) -> None:
    """Moves the time on by `increment`, and the loads with it."""
    session.ready()
    start = domain.time
    time = start + increment
    _refuse_shaking(time)
    changes = _outstanding(time)
    stage = _under_way(BY_LOAD)
    multiple = _multiple(changes, stage.rates) if stage else None
    if stage is None or multiple is None:
        multiple = increment or 1.0
        # Rounded, so that the usual rate is exactly 1.
        stage = StaticStage(BY_LOAD, {}, [float(f"{change / multiple:.13g}") for change in changes])
    try:
        stage.step(multiple)
    except BaseException:
        session.arrive(start + (increment * stage.rise / multiple if multiple else 0.0))
        raise
    session.arrive(time)


def _begin_controlled(driver: Hashable, control: Keys) -> StaticStage:
    """Begins a stage whose load factor is found.

    That is the script's time, so the series must be straight.
    """
    if any(_outstanding(domain.time)):
        load_step(0.0)
    _refuse_shaking(domain.time + 1)
    rates = []
    for case in session.cases:
        here = case.factor(domain.time)
        rate = float(f"{case.factor(domain.time + 1) - here:.10g}")
        if abs(case.factor(domain.time + 1000) - here - 1000 * rate) > 1e-6 * max(abs(here), abs(rate)):
            what = "displacement or arc-length control of a series other than `Linear` and `Constant`"
            raise unsupported(what, "call `loadConst`, or remove its pattern")
        rates.append(rate)
    if not any(rates):
        raise OpenSeesError("no load grows with time, so there is none to control; add a `Linear` pattern")
    return StaticStage(driver, control, rates)


def displacement_step(node: Node, freedom: int, increment: float) -> None:
    stage = _under_way((node, freedom))
    if stage is not None:
        stage.step(session.axes.slots[freedom].sign * increment)
        return
    simulation = session.ready()
    place, sign = session.axes.slots[freedom]
    target = simulation.node("displacement", node.tag)[place] + sign * increment
    control = {"control": {"node": node.tag, "dof": FREEDOMS[place]}, "path": [1.0]}
    stage = _begin_controlled((node, freedom), control)
    stage.step(target - simulation.node("displacement", node.tag)[place])


def arc_step(length: float, load_weight: float) -> None:
    stage = _under_way((length, load_weight))
    if stage is None:
        session.ready()
        control = {"control": "arc-length", "arc_length": length, "load_weight": load_weight, "steps": 1}
        stage = _begin_controlled((length, load_weight), control)
    stage.step(length)
