"""The rows about the throughput of studies."""

import json
import re
import shutil
import tomllib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from .bench import QUAKE, Array, Bench, Cost, Failed, difference
from .single import USUAL
from .table import Line, agreement, at_least

RUNS = 16


@dataclass(frozen=True)
class Study:
    """A study's file, and for each of its runs a model that does the same alone."""

    file: Path
    models: list[Path]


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


def write_study(base: Path) -> Study:
    """Makes 16 motions from the model's two records by swapping, reversing and scaling them by 0.7 to 1."""
    text = base.read_text("utf-8")
    model = tomllib.loads(text)
    ground = model["stages"][-1]["ground"]
    study = f'format = 1\nmodel = "{base.name}"\nstage = "quake"\n'
    models = []
    for run in range(RUNS):
        factor = 0.7 + 0.1 * (run // 4)
        records = [row["record"] for row in ground][:: -1 if run & 1 else 1]
        named, direct = [], []
        for row, record, sign in zip(ground, records, (-1 if run & 2 else 1, 1), strict=True):
            rest = f'direction = "{row["direction"]}", scale = {sign * factor * row["scale"]:.6g}'
            named.append(f'{{ record = "{record}", {rest} }}')
            direct.append(f"{{ file = {json.dumps(model['records'][record]['file'])}, {rest} }}")
        study += f'[[motions]]\nname = "motion{run:02}"\nground = [{", ".join(direct)}]\n'
        # A study writes no histories, so neither do the single runs.
        alone = re.sub(r"(?ms)^ground = \[.*?\]$", f"ground = [{', '.join(named)}]", text)
        models.append(base.with_name(f"{base.stem}-motion{run:02}.toml"))
        models[-1].write_text("output = { fields = [] }\n" + alone, "utf-8")
    path = base.with_name(f"{base.stem}-study.toml")
    path.write_text(study, "utf-8")
    return Study(path, models)


def run_batch(bench: Bench, study: Study) -> Batch:
    folder = study.file.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    cost = bench.measure("batch", study.file, "-o", folder, "--threads", bench.threads)
    results = sorted(folder.glob("**/*.h5"))
    if len(results) != RUNS:
        raise Failed(f"{folder} has {len(results)} results")
    return Batch(cost, results)


def against_opensees(bench: Bench) -> Iterator[Line]:
    base = bench.model("tower20")
    study = write_study(base)
    batch = run_batch(bench, study)
    setup = bench.setup(base, USUAL["tower20"])
    count = min(bench.peer_runs or bench.threads, RUNS)
    sample = [(2 * index + 1) * RUNS // (2 * count) for index in range(count)]
    with ThreadPoolExecutor(bench.threads) as pool:
        peers = list(pool.map(lambda run: bench.peer(study.models[run], setup, threads=1), sample))

    each = sum(peer.seconds for peer in peers) / count
    work = f"{RUNS} runs of `tower20`"
    detail = (
        f"{batch.cost.seconds:.3g} s; OpenSeesPy {each:.4g} s a run with {setup}, "
        f"the mean of {count} of the runs in {bench.threads} processes at once"
    )
    yield at_least(
        f"{work}, throughput over OpenSeesPy", 80, RUNS * each / bench.threads / batch.cost.seconds, detail
    )
    differences = []
    for run, peer in zip(sample, peers, strict=True):
        sway = peer.sway_in_order_of(batch.results[run])
        differences.append(
            difference(envelope(batch.results[run]), np.stack([sway.min(axis=0), sway.max(axis=0)]))
        )
    yield agreement(f"{work}, envelopes against OpenSeesPy", max(differences))


def against_singles(bench: Bench) -> Iterator[Line]:
    study = write_study(bench.model("tower50"))
    # With half of the single runs on either side of the study, a drift in the machine's speed cancels.
    singles = [bench.run(model, repeats=1) for model in study.models[: RUNS // 2]]
    batch = run_batch(bench, study)
    singles += [bench.run(model, repeats=1) for model in study.models[RUNS // 2 :]]
    seconds = sum(single.cost.seconds for single in singles)
    work = f"{RUNS} runs of `tower50`"
    detail = f"{batch.cost.seconds:.4g} s in {batch.cost.peak_bytes / 1e6:.0f} MB"
    detail += f"; one after another {seconds:.4g} s"
    yield at_least(f"{work}, throughput over single runs", 2.5, seconds / batch.cost.seconds, detail)
    pairs = zip(batch.results, singles, strict=True)
    worst = max(difference(envelope(result), envelope(single.result)) for result, single in pairs)
    yield agreement(f"{work}, envelopes against single runs", worst, singles[-1])
