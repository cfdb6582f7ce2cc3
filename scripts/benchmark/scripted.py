"""The rows about the towers that are scripts, which every program runs unchanged."""

import json
import sys
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from .batches import Motion, compare_study, write_study
from .bench import HERE, Bench, difference, execute, median_by
from .peers import HONEGUMI, Script, amid_peers, environment, run_script
from .setups import Setup
from .table import Line, as_long, faster

STEPS = 600
SCALES = {"concrete": (2.0, 1.2), "steel": (2.5, 1.5)}
# The two programs meet the kinks of the laws at different iterates.
ALLOWED = 5e-3


def tower(bench: Bench, name: str, records: Sequence[Path], scales: Sequence[float]) -> Script:
    options = "--tower", name, "--steps", bench.steps or STEPS, "--records", *records, "--scales", *scales
    return Script(name, "towers", options, Setup("BandSPD", "krylov"))


def against_peers(bench: Bench, name: str) -> Iterator[Line]:
    script = tower(bench, name, bench.record_files(), SCALES[name])
    runs, peer_runs = amid_peers(
        bench, script, lambda: run_script(bench, script, HONEGUMI, script.usual_setup)
    )
    ours = median_by(lambda run: run.seconds, runs)
    for peer in peer_runs:
        yield Line(
            f"The {name} tower, {len(ours.sway) - 1} steps",
            f"{ours.seconds:.3g} s",
            str(peer),
            faster(ours.seconds, peer.run.seconds),
            difference(ours.sway, peer.run.sway),
            max(ALLOWED, peer.program.allowed),
        )


def export_concrete(bench: Bench, name: str, *options: object) -> Path:
    """Writes the concrete tower as a model, with a stage `quake` of all its steps and no histories."""
    motion = Motion(name, bench.record_files(), SCALES["concrete"])
    script = tower(bench, "concrete", motion.records, motion.scales)
    exported = bench.folder / f"{name}.toml"
    exported.unlink(missing_ok=True)
    launcher = sys.executable, "-m", "honegumi.opensees", "--export", exported
    arguments = exported.with_suffix(".npz"), *script.options, "--steps", 1, *options
    execute(*launcher, HERE / "towers.py", *arguments, **environment(HONEGUMI, bench.threads))
    model = tomllib.loads(exported.read_text("utf-8"))
    quake = model["stages"][-1]
    # The script took one step, so the exported records end there.
    quake.update(name="quake", duration=(bench.steps or STEPS) * quake["dt"], ground=motion.ground())
    model.update(records={}, output={"fields": []})
    path = exported.with_suffix(".json")
    path.write_text(json.dumps(model), "utf-8")
    return path


def concrete_study(bench: Bench) -> Iterator[Line]:
    study = write_study(export_concrete(bench, "concrete"), bench.record_files(), SCALES["concrete"])

    def script_of(motion: Motion) -> Script:
        return replace(tower(bench, "concrete", motion.records, motion.scales), name=motion.name)

    yield from compare_study(bench, "the concrete tower", study, script_of, ALLOWED)


def concrete_wide(bench: Bench) -> Iterator[Line]:
    """With 14 bays a side in place of 4, the tower has ten times the members."""
    models = export_concrete(bench, "concrete"), export_concrete(bench, "concrete-wide", "--bays", 14)
    few, many = (len(json.loads(model.read_text("utf-8"))["members"]) for model in models)
    narrow, wide = (bench.cost(model) for model in models)
    memory = (wide.peak_bytes / many) / (narrow.peak_bytes / few)
    time = as_long(wide.seconds / many, narrow.seconds / few)
    yield Line(
        f"The concrete tower with {many:,} members",
        str(wide),
        f"{narrow} with {few:,}",
        f"a member takes {time}, in {memory:.2g} times the memory",
    )
