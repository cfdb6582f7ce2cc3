"""Whole models against the stored answers of OpenSees."""

import json

from verification import peer_cases
from verification.peer_cases import Case, Signal
from verification.running import Runner, Stage
from verification.table import Error, Table, error


def stored() -> dict[str, dict[str, list[float]]]:
    """For each case, its histories by names such as `displacement 301 ux`."""
    return dict(json.loads(peer_cases.REFERENCE.read_text("utf-8"))["cases"])


def worst(
    stage: Stage, signals: list[Signal], reference: dict[str, list[float]], limit: float | None
) -> Error:
    errors = [error(stage.history(*s), reference[" ".join(map(str, s))], limit) for s in signals]
    return max(errors, key=lambda found: (not found.passes(), found.size))


def compare(run: Runner, cases: dict[str, Case]) -> Table:
    table, references = Table(["Case", "Step (s)", "Peak ductility", "Displacement", "Force"]), stored()
    for name, case in cases.items():
        stage = run(case.model)
        errors = [
            worst(stage, signals, references[name], case.tolerance) for signals in (case.motions, case.forces)
        ]
        step = case.model["stages"][-1].get("dt", "static")
        table.add(name, step, f"{stage.figure('peak_ductility'):.1f}", *errors)
    return table


def members(run: Runner) -> Table:
    return compare(run, peer_cases.members())


def damping(run: Runner) -> Table:
    return compare(run, peer_cases.damping())


def devices(run: Runner) -> Table:
    return compare(run, peer_cases.devices())
