"""The rows about single runs."""

import json
from collections.abc import Iterator

import numpy as np

from .bench import HERE, Bench, Failed, difference, execute, say
from .machine import bandwidth
from .setups import Setup
from .table import Line, agreement, at_least, at_most, memory

USUAL = {
    "tower20": Setup("BandSPD", "factor-once"),
    "tower20-floors": Setup("Mumps", "factor-once"),
    "tower50": Setup("BandSPD", "factor-once"),
}


def against_opensees(bench: Bench, name: str, target: float, megabytes: int | None = None) -> Iterator[Line]:
    model = bench.model(name)
    ours = bench.run(model)
    setup = bench.setup(model, USUAL[name])
    theirs = bench.peer(model, setup)
    detail = f"{ours}; OpenSeesPy {theirs.seconds:.4g} s with {setup}"
    yield at_least(f"`{name}`, speed over OpenSeesPy", target, theirs.seconds / ours.cost.seconds, detail)
    yield agreement(
        f"`{name}`",
        difference(ours.read("displacement")[..., :2], theirs.sway_in_order_of(ours.result)),
        ours,
    )
    if megabytes:
        yield memory(f"`{name}`", megabytes, ours.cost)


def against_plain(bench: Bench, feature: str, target: float, options: str) -> Iterator[Line]:
    plain, run = bench.compare(
        (bench.model("tower20"), bench.threads), (bench.model("tower20", *options.split()), bench.threads)
    )
    ratio = run.cost.seconds / plain.cost.seconds
    yield at_most(
        f"`tower20` with {feature}, time over the plain run",
        target,
        ratio,
        f"{run}; plain {plain.cost.seconds:.3g} s",
    )


def wide(bench: Bench) -> Iterator[Line]:
    run = bench.run(bench.model("tower50-wide"), repeats=1)
    yield memory("`tower50-wide`", 3000, run.cost, str(run))
    if "factor_bytes" not in run.effort:
        raise Failed("the result does not give the size of the factor")
    # A solve reads the factor twice, forward and back.
    size, speed = run.effort["factor_bytes"], bandwidth(bench.threads)
    stepping = run.stepping - dict(run.effort["seconds"]).get("factorisation", 0.0)
    ratio = stepping / (run.effort["solves"] * 2 * size / speed)
    detail = f"{1e3 * stepping / run.steps:.0f} ms a step, a factor of {size / 1e6:.0f} MB"
    detail += f", memory read at {speed / 1e9:.1f} GB/s"
    yield at_most("`tower50-wide`, a step over its solves' time to stream the factor", 1.5, ratio, detail)


def viaduct(bench: Bench) -> Iterator[Line]:
    name = "`viaduct-million`"
    model = bench.model("viaduct-million", steps=200)
    whole = bench.run(model, repeats=1)
    whole.result.unlink()
    yield memory(name, 8000, whole.cost, str(whole))
    check, numbering = whole.cost.part("reading the input"), whole.cost.part("numbering and factorising")
    detail = (
        f"{check:.3g} s; numbering and the factorisation that finds mechanisms take {numbering:.3g} s more"
    )
    yield at_most(f"{name}, reading and checking over the run", 0.1, check / whole.cost.seconds, detail)
    tenth = bench.run(bench.model("viaduct-million", "--spans", "42", steps=200), repeats=1)
    share = tenth.nodes / whole.nodes
    work = "a freedom over that of a model a tenth as long"
    yield at_most(
        f"{name}, time {work}",
        2,
        share * whole.cost.seconds / tenth.cost.seconds,
        f"the short model: {tenth}",
    )
    detail = f"the short model: {tenth.cost.peak_bytes / 1e6:.0f} MB"
    yield at_most(f"{name}, memory {work}", 2, share * whole.cost.peak_bytes / tenth.cost.peak_bytes, detail)


def kernels(bench: Bench) -> Iterator[Line]:
    """Reads the criterion benchmarks `kernel/spring/simd`, `kernel/spring/scalar` and those for `surface`."""
    say("cargo bench kernel")
    home, manifest = bench.folder / "criterion", HERE.parent.parent / "Cargo.toml"
    execute(
        "cargo",
        "bench",
        "--manifest-path",
        manifest,
        "--bench",
        "*",
        "--",
        "kernel",
        CRITERION_HOME=str(home),
    )
    times = {}
    for path in home.glob("**/new/benchmark.json"):
        estimates = json.loads(path.with_name("estimates.json").read_text())
        times[json.loads(path.read_text())["full_id"]] = estimates["median"]["point_estimate"] / 1e3
    for hinge in ("spring", "surface"):
        scalar, simd = (times.get(f"kernel/{hinge}/{lanes}") for lanes in ("scalar", "simd"))
        if not scalar or not simd:
            raise Failed(f"kernel/{hinge}/scalar and simd are not among the benchmarks {sorted(times)}")
        yield at_least(
            f"Yielding {hinge} members, SIMD over one lane",
            2.5,
            scalar / simd,
            f"{simd:.4g} and {scalar:.4g} µs",
        )


def threads(bench: Bench) -> Iterator[Line]:
    model = bench.model("tower50")
    one, two = bench.compare((model, 1), (model, 2))
    ceiling = bandwidth(2) / bandwidth(1)
    serial = min(max(2 * two.stepping / one.stepping - 1, 0.0), 1.0)
    detail = (
        f"{one.cost.seconds:.3g} and {two.cost.seconds:.3g} s; "
        f"two threads read memory {ceiling:.2f} × as fast; "
        f"by Amdahl's law {serial:.0%} of a step is serial, "
        f"which allows {1 / (serial + (1 - serial) / 16):.1f} × on 16 cores"
    )
    yield at_least(
        "`tower50`, two threads over one", min(1.6, ceiling), one.cost.seconds / two.cost.seconds, detail
    )
    same = np.array_equal(one.read("displacement"), two.read("displacement"))
    yield Line(
        "`tower50`, displacements on one and two threads",
        "same bits",
        "same bits" if same else "different",
        same,
    )
