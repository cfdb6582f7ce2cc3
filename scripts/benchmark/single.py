"""The rows about single runs."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .bench import HERE, Bench, Failed, difference, execute, median_by, say
from .machine import bandwidth
from .peers import Script, amid_peers
from .setups import Setup
from .table import Line, as_long, faster

USUAL = {
    "tower20": Setup("BandSPD", "factor-once"),
    "tower20-floors": Setup("Mumps", "factor-once"),
    "tower50": Setup("BandSPD", "factor-once"),
}


def building(name: str, model: Path) -> Script:
    """A generated building in OpenSeesPy's commands."""
    return Script(model.stem, "opensees", ("--model", model), USUAL[name])


def against_peers(bench: Bench, name: str) -> Iterator[Line]:
    model = bench.model(name)
    runs, peer_runs = amid_peers(bench, building(name, model), lambda: bench.run_once(model))
    ours = median_by(lambda run: run.cost.seconds, runs)
    ours.require_yield()
    for peer in peer_runs:
        theirs = peer.run
        yield Line(
            f"`{name}`",
            str(ours),
            str(peer),
            faster(ours.cost.seconds, theirs.seconds),
            difference(ours.read("displacement")[:, theirs.places_in(ours.result), :2], theirs.sway),
            max(Line.allowed, peer.program.allowed),
        )


def against_plain(bench: Bench, feature: str, options: str) -> Iterator[Line]:
    plain, run = bench.compare(
        (bench.model("tower20"), bench.threads), (bench.model("tower20", *options.split()), bench.threads)
    )
    ratio = as_long(run.cost.seconds, plain.cost.seconds)
    yield Line(f"`tower20` with {feature}", str(run), f"{plain.cost.seconds:.3g} s without", ratio)


def wide(bench: Bench) -> Iterator[Line]:
    run = bench.run_once(bench.model("tower50-wide"))
    if "factor_bytes" not in run.effort:
        raise Failed("the result does not give the size of the factor")
    # A solve reads the factor twice, forward and back.
    size, speed = run.effort["factor_bytes"], bandwidth(bench.threads)
    streaming = run.effort["solves"] * 2 * size / speed
    stepping = run.stepping - dict(run.effort["seconds"]).get("factorisation", 0.0)
    against = f"{streaming:.3g} s to stream its {size / 1e6:.0f} MB factor at {speed / 1e9:.0f} GB/s"
    yield Line("`tower50-wide`", str(run), against, f"steps take {as_long(stepping, streaming)}")


def viaduct(bench: Bench) -> Iterator[Line]:
    whole = bench.run_once(bench.model("viaduct-million", steps=200))
    whole.result.unlink()
    tenth = bench.run_once(bench.model("viaduct-million", "--spans", "42", steps=200))
    time = as_long(whole.cost.seconds / whole.nodes, tenth.cost.seconds / tenth.nodes)
    memory = (whole.cost.peak_bytes / whole.nodes) / (tenth.cost.peak_bytes / tenth.nodes)
    yield Line(
        "`viaduct-million`",
        f"{whole}; {whole.cost.part('reading the input'):.2g} s to read and check",
        f"{tenth.cost} for a tenth of the length",
        f"a freedom takes {time}, in {memory:.2g} times the memory",
    )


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
        against = f"{scalar:.4g} µs in one lane"
        yield Line(f"1,024 yielding {hinge} members", f"{simd:.4g} µs", against, faster(simd, scalar))


def threads(bench: Bench) -> Iterator[Line]:
    model = bench.model("tower50")
    one, two = bench.compare((model, 1), (model, 2))
    if not np.array_equal(one.read("displacement"), two.read("displacement")):
        raise Failed("one and two threads gave different displacements")
    yield Line(
        "`tower50` on two threads",
        str(two),
        f"{one.cost.seconds:.3g} s on one, with {bandwidth(1) / bandwidth(2):.0%} of the memory's speed",
        faster(two.cost.seconds, one.cost.seconds),
        difference=0.0,
    )
