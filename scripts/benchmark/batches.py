"""The rows about the throughput of studies."""

import json
import shutil
import tomllib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .bench import QUAKE, Array, Bench, Cost, Failed, difference
from .peers import Script, best_setup, peers, run_script
from .single import building
from .table import Line, faster

RUNS = 16


@dataclass(frozen=True)
class Motion:
    """The records along x and y, and the factors on them."""

    name: str
    records: Sequence[Path]
    scales: Sequence[float]

    def ground(self) -> list[dict[str, Any]]:
        rows = zip(self.records, "xy", self.scales, strict=True)
        return [{"file": str(file), "direction": axis, "scale": scale} for file, axis, scale in rows]


@dataclass(frozen=True)
class Study:
    file: Path
    motions: list[Motion]


@dataclass(frozen=True)
class Batch:
    """A finished study."""

    cost: Cost
    results: list[Path]


def envelope(result: Path) -> Array:
    with h5py.File(result) as results:
        if results.attrs["status"] != "complete":
            raise Failed(f"{result} ended as {results.attrs['status']}")
        return np.asarray(results[f"{QUAKE}/envelope/displacement"][..., :2])


def write_study(model: Path, records: Sequence[Path], scales: Sequence[float]) -> Study:
    """Makes 16 motions from two records by swapping, reversing and scaling them by 0.7 to 1."""
    motions = []
    text = f'format = 1\nmodel = "{model.name}"\nstage = "quake"\n'
    for run in range(RUNS):
        factor = 0.7 + 0.1 * (run // 4)
        order, sign = -1 if run & 1 else 1, -1 if run & 2 else 1
        motion = Motion(f"motion{run:02}", records[::order], (sign * factor * scales[0], factor * scales[1]))
        motions.append(motion)
        text += f'[[motions]]\nname = "{motion.name}"\n'
        for row in motion.ground():
            text += "[[motions.ground]]\n"
            text += "".join(f"{key} = {json.dumps(value)}\n" for key, value in row.items())
    path = model.with_name(f"{model.stem}-study.toml")
    path.write_text(text, "utf-8")
    return Study(path, motions)


def study_of_building(bench: Bench, model: Path) -> Study:
    ground = tomllib.loads(model.read_text("utf-8"))["stages"][-1]["ground"]
    return write_study(model, bench.record_files(), [row["scale"] for row in ground])


def write_single_run(base: Path, motion: Motion) -> Path:
    """A model that does one of a study's runs alone, and like it writes no histories."""
    model = tomllib.loads(base.read_text("utf-8"))
    ground = motion.ground()
    model["records"] = {row["direction"]: {"file": row.pop("file")} for row in ground}
    model["stages"][-1]["ground"] = [row | {"record": row["direction"]} for row in ground]
    model["output"] = {"fields": []}
    path = base.with_name(f"{base.stem}-{motion.name}.json")
    path.write_text(json.dumps(model), "utf-8")
    return path


def run_batch(bench: Bench, study: Study) -> Batch:
    folder = study.file.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    cost = bench.measure("batch", study.file, "-o", folder, "--threads", bench.threads)
    results = sorted(folder.glob("runs/*.h5"))
    if len(results) != RUNS:
        raise Failed(f"{folder} has {len(results)} results")
    return Batch(cost, results)


def compare_study(
    bench: Bench, title: str, study: Study, script_of: Callable[[Motion], Script], allowed: float
) -> Iterator[Line]:
    """Each peer does a sample of the runs, in as many processes at once as honegumi has threads."""
    batch = run_batch(bench, study)
    count = min(bench.peer_runs or bench.threads, RUNS)
    sample = [(2 * index + 1) * RUNS // (2 * count) for index in range(count)]
    scripts = [script_of(study.motions[run]) for run in sample]
    for program in peers():
        setup = best_setup(bench, scripts[0], program)
        with ThreadPoolExecutor(bench.threads) as pool:
            runs = list(
                pool.map(partial(run_script, bench, program=program, setup=setup, threads=1), scripts)
            )
        differences = []
        for number, theirs in zip(sample, runs, strict=True):
            ours = envelope(batch.results[number])[:, theirs.places_in(batch.results[number])]
            differences.append(difference(ours, np.stack([theirs.sway.min(axis=0), theirs.sway.max(axis=0)])))
        each = sum(run.seconds for run in runs) / count
        yield Line(
            f"{RUNS} runs of {title}",
            str(batch.cost),
            f"{each:.3g} s a run in {program.name}, {setup}, {bench.threads} at once",
            faster(batch.cost.seconds, RUNS * each / bench.threads),
            max(differences),
            max(allowed, program.allowed),
        )


def against_peers(bench: Bench) -> Iterator[Line]:
    model = bench.model("tower20")
    study = study_of_building(bench, model)

    def script_of(motion: Motion) -> Script:
        return building("tower20", write_single_run(model, motion))

    yield from compare_study(bench, "`tower20`", study, script_of, Line.allowed)


def against_singles(bench: Bench) -> Iterator[Line]:
    base = bench.model("tower50")
    study = study_of_building(bench, base)
    models = [write_single_run(base, motion) for motion in study.motions]
    # With half of the single runs on either side of the study, a drift in the machine's speed cancels.
    singles = [bench.run_once(model) for model in models[: RUNS // 2]]
    batch = run_batch(bench, study)
    singles += [bench.run_once(model) for model in models[RUNS // 2 :]]
    singles[-1].require_yield()
    seconds = sum(single.cost.seconds for single in singles)
    pairs = zip(batch.results, singles, strict=True)
    yield Line(
        f"{RUNS} runs of `tower50`",
        str(batch.cost),
        f"{seconds:.3g} s one after another",
        faster(batch.cost.seconds, seconds),
        max(difference(envelope(result), envelope(single.result)) for result, single in pairs),
    )
