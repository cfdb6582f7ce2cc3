"""Arcs, and the curved grillage of examples/grillage.toml, whose layout is assumed."""

import tomllib

import numpy as np

from verification.builders import arc, curve, loaded
from verification.running import Model, Runner, example
from verification.table import Error, Table, error


def castigliano(run: Runner) -> Table:
    """A circular cantilever as one member, with a force at its tip normal to its plane."""
    radius, force, bar = 60.0, 0.1, {"E": 2.1e6, "G": 8.1e5, "A": 0.25, "Iy": 0.005, "Iz": 0.005, "J": 0.009}
    table = Table(["Angle", "Deflection", "Castigliano", "Error"])
    for degrees in (5, 90, 180, 300):
        angle = np.radians(degrees)
        bending = (angle / 2 - np.sin(2 * angle) / 4) / (bar["E"] * bar["Iy"])
        torsion = (3 * angle / 2 - 2 * np.sin(angle) + np.sin(2 * angle) / 4) / (bar["G"] * bar["J"])
        exact = force * radius**3 * (bending + torsion)
        stage = run(loaded(arc(radius, [0, degrees], 1, "y", bar), 2, force, steps=1))
        tip = stage.history("displacement", 2, "uz")[-1]
        table.add(f"{degrees}°", tip, exact, error(tip, exact, 1e-6))
    return table


def shaken(ratio: float, dt: float, method: str = "converged") -> Model:
    model = example("grillage")
    model["hinges"]["bar"]["surface"]["ratio"] = ratio
    model["stages"][-1].update(dt=dt, method=method)
    return model


def response(run: Runner) -> Table:
    table, model = Table(["Quantity", "honegumi", "Reference", "Error"]), example("grillage")
    collapse = {"name": "collapse", "kind": "collapse", "loads": {"weight": 1.0}}
    factor = run({**model, "stages": [collapse]}).figure("collapse_load_factor")
    table.add("Collapse load over the weight", factor, 4.09725, error(factor, 4.09725, 2e-3))

    stage = run(shaken(0.01, 0.0005))
    for name, values, key, limit in [
        ("Longest of three periods (s)", stage.read("/stages/modes/period"), "period", 1e-5),
        ("Peak deflection (cm)", stage.history("displacement", 6, "uz")[::10], "deflection", 2e-3),
        ("Peak support moment (kgf·cm)", stage.history("reaction", 2, "rx")[::10], "moment", 1e-2),
    ]:
        reference = curve("harmonic grillage", key)
        table.add(name, abs(values).max(), abs(reference).max(), error(values, reference, limit))
    return table


def drift(run: Runner) -> Table:
    """How far each method lets the forces leave the surface, and its response the converged one."""
    heads = [
        "Drift, simple",
        "Drift, corrected",
        "Drift, converged",
        "Response, simple",
        "Response, corrected",
    ]
    table = Table(["Step (s)", *heads])
    for dt in (0.004, 0.002, 0.001, 0.0005):
        stages = [run(shaken(0.0, dt, method)) for method in ("simple", "corrected", "converged")]
        limits = [None, 1e-8, 1e-8]
        drifts = [Error(s.figure("surface_drift"), limit) for s, limit in zip(stages, limits, strict=True)]
        *others, converged = (stage.history("displacement", 6, "uz") for stage in stages)
        table.add(dt, *drifts, *[error(other, converged) for other in others])
    return table


def viaduct(run: Runner) -> Table:
    table = Table(
        ["`ratio`", "Yielded hinges", "Peak ductility", "Energy imbalance", "Drift from the surface"]
    )
    for ratio in ("0.02", "0"):
        source = run.folder / "viaduct.toml"
        run.command("generate", "viaduct", "--ratio", ratio, "--force", "-o", source)
        stage = run({**tomllib.loads(source.read_text("utf-8")), "output": {"fields": []}})
        errors = [Error(stage.figure("energy_imbalance"), 5e-3), Error(stage.figure("surface_drift"), 1e-8)]
        table.add(ratio, stage.figure("yielded_hinges"), f"{stage.figure('peak_ductility'):.1f}", *errors)
    return table
