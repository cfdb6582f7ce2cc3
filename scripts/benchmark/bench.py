"""Making models, and running and measuring the honegumi command."""

import json
import os
import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
from numpy.typing import NDArray

from .setups import Setup

HERE = Path(__file__).resolve().parent
DT = 0.01
QUAKE = "stages/quake"
Array = NDArray[np.float64]
Item = TypeVar("Item")


class Failed(Exception):
    """A program did not do what was asked."""


def execute(*command: object, **environment: str) -> str:
    """Runs a command and gives what it printed."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise Failed(f"{' '.join(words)}\n{done.stderr[-2000:]}")
    return done.stdout


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def median_by(key: Callable[[Item], float], items: Iterable[Item]) -> Item:
    ordered = sorted(items, key=key)
    return ordered[len(ordered) // 2]


def result_of(model: Path, threads: int) -> Path:
    return model.with_suffix(f".{threads}.h5")


def difference(ours: Array, theirs: Array) -> float:
    """The largest difference over the largest value, in the worse of the directions on the last axis."""
    ours, theirs = (array.reshape(-1, array.shape[-1]) for array in (ours, theirs))
    return float((np.abs(ours - theirs).max(axis=0) / np.abs(theirs).max(axis=0)).max())


@dataclass(frozen=True)
class Cost:
    """What a whole process took."""

    seconds: float
    peak_bytes: int
    printed: str

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s in {self.peak_bytes / 1e6:,.0f} MB"

    def part(self, name: str) -> float:
        """The seconds that `--timings` gave for a part of the run."""
        return float(self.printed.split(name, 1)[1].split()[0])


@dataclass(frozen=True)
class Run:
    """A run of honegumi, with the effort of its earthquake stage."""

    cost: Cost
    result: Path
    effort: dict[str, Any]
    steps: int
    nodes: int
    yielded: float

    @property
    def stepping(self) -> float:
        return float(sum(seconds for _, seconds in self.effort["seconds"]))

    def require_yield(self) -> None:
        """Agreement counts only once hinges have yielded."""
        if self.yielded == 0:
            raise Failed("no hinge yielded; take more steps")

    def read(self, dataset: str) -> Array:
        with h5py.File(self.result) as results:
            return np.asarray(results[f"{QUAKE}/{dataset}"])

    def __str__(self) -> str:
        solves = self.effort["solves"] / self.steps
        return f"{self.cost}; {self.steps} steps of {solves:.1f} solves, {self.yielded:.0%} of hinges yielded"


@dataclass
class Bench:
    """The settings of one sitting, and the set-ups that its searches have found."""

    binary: Path
    folder: Path
    threads: int
    repeats: int
    steps: int | None
    records: list[Path]
    setups: list[Setup]
    search: int | None
    peer_runs: int | None
    # By the names of the script and the program.
    fastest_setups: dict[tuple[str, str], Setup] = field(default_factory=dict)

    def model(self, name: str, *options: str, steps: int | None = None) -> Path:
        """Generates a benchmark model, changed by options of `honegumi generate`."""
        path = self.folder / ("-".join([name, *(option.lstrip("-") for option in options)]) + ".toml")
        counts = [count for count in (steps, self.steps) if count]
        duration = ["--duration", f"{min(counts) * DT:g}"] if counts else []
        # A grillage is shaken only up and down.
        used = self.records[:1] if name == "viaduct" else self.records
        records = [word for record in used for word in ("--record", record)]
        execute(self.binary, "generate", name, *options, *duration, *records, "--force", "-o", path)
        return path

    def record_files(self) -> list[Path]:
        """The two records of the generated buildings."""
        records = tomllib.loads(self.model("tower20").read_text("utf-8"))["records"]
        return self.records or [self.folder / record["file"] for record in records.values()]

    def measure(self, *arguments: object) -> Cost:
        """Times one honegumi command."""
        say(f"honegumi {' '.join(map(str, arguments))}")
        printed = execute(sys.executable, "-I", "-S", HERE / "launch.py", self.binary, *arguments)
        seconds, peak = printed.split()[-2:]
        return Cost(float(seconds), int(peak), printed)

    def compare(self, first: tuple[Path, int], second: tuple[Path, int]) -> tuple[Run, Run]:
        """Runs two models by turns, so that a busy spell slows both, and gives the pair of median ratio."""
        pairs = [(self.run_once(*first), self.run_once(*second)) for _ in range(self.repeats)]
        return median_by(lambda pair: pair[0].cost.seconds / pair[1].cost.seconds, pairs)

    def cost(self, model: Path, threads: int | None = None) -> Cost:
        """Runs a model of any stages to its end."""
        threads = threads or self.threads
        result = result_of(model, threads)
        result.unlink(missing_ok=True)
        cost = self.measure("run", model, "-o", result, "--threads", threads, "--timings")
        with h5py.File(result) as results:
            if results.attrs["status"] != "complete":
                raise Failed(f"{model.name} ended as {results.attrs['status']}")
        return cost

    def run_once(self, model: Path, threads: int | None = None) -> Run:
        threads = threads or self.threads
        cost, result = self.cost(model, threads), result_of(model, threads)
        with h5py.File(result) as results:
            quake = results[QUAKE]
            effort = json.loads(quake.attrs["summary"])["effort"]
            yielded = float(np.isfinite(quake["hinges/first_yield"][:]).mean())
            return Run(
                cost, result, effort, round(quake["time"][-1] / DT), len(results["model/nodes/id"]), yielded
            )
