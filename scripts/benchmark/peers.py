"""Running a model that is written in OpenSeesPy's commands, on any program that takes them."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from .bench import HERE, Array, Bench, Failed, Item, execute, say
from .setups import CANDIDATES, Setup


@dataclass(frozen=True)
class Program:
    name: str
    module: str
    # How far its answers may lie from honegumi's, at the least, before that counts as a fault.
    allowed: float = 0.0


HONEGUMI = Program("honegumi", "honegumi.opensees")
OPENSEES = Program("OpenSeesPy", "openseespy.opensees")
XARA = Program("xara", "opensees.openseespy", allowed=math.inf)


def peers() -> list[Program]:
    """OpenSeesPy, and xara if it is installed."""
    return [OPENSEES, XARA] if find_spec("xara") else [OPENSEES]


@dataclass(frozen=True)
class Script:
    """A module of this package that builds and steps a model, with its options."""

    name: str
    module: str
    options: tuple[object, ...]
    usual_setup: Setup


@dataclass(frozen=True)
class ScriptRun:
    """The seconds spent stepping, and ux and uy of some nodes at each step."""

    seconds: float
    nodes: NDArray[np.int64]
    sway: Array

    def places_in(self, result: Path) -> list[int]:
        """Where a result of honegumi has these nodes."""
        with h5py.File(result) as results:
            place = {node: index for index, node in enumerate(results["model/nodes/id"][:])}
        return [place[node] for node in self.nodes]


def environment(program: Program, threads: int) -> dict[str, str]:
    limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "HONEGUMI_THREADS"), str(threads))
    packages = f"{HERE.parent}:{HERE.parent.parent / 'python'}"
    return limits | {"COMMANDS": program.module, "PYTHONPATH": packages}


def run_script(
    bench: Bench, script: Script, program: Program, setup: Setup, *options: object, threads: int | None = None
) -> ScriptRun:
    """Runs it in a process of its own."""
    say(f"{program.name} {script.name} {setup}")
    output = bench.folder / f"{script.name}.npz"
    command = sys.executable, "-m", f"benchmark.{script.module}", output, *script.options
    execute(*command, "--setup", setup, *options, **environment(program, threads or bench.threads))
    with np.load(output) as saved:
        return ScriptRun(float(saved["seconds"]), saved["nodes"], saved["sway"])


def best_setup(bench: Bench, script: Script, program: Program) -> Setup:
    """The set-up asked for, or the usual one; with a search, the fastest over the first steps."""
    if bench.search is None:
        return bench.setups[0] if bench.setups else script.usual_setup
    key = (script.name, program.name)
    if key not in bench.fastest_setups:
        bench.fastest_setups[key] = search(bench, script, program, bench.search)
    return bench.fastest_setups[key]


def search(bench: Bench, script: Script, program: Program, steps: int) -> Setup:
    best, chosen = math.inf, None
    for setup in bench.setups or dict.fromkeys([script.usual_setup, *CANDIDATES]):
        try:
            best = run_script(bench, script, program, setup, "--steps", steps, "--give-up", best).seconds
        except Failed:
            say("  slower, or failed")
            continue
        say(f"  {best:.3g} s")
        chosen = setup
    if chosen is None:
        raise Failed(f"no set-up of {program.name} ran {script.name}")
    return chosen


@dataclass(frozen=True)
class PeerRun:
    program: Program
    setup: Setup
    run: ScriptRun

    def __str__(self) -> str:
        return f"{self.run.seconds:.3g} s in {self.program.name}, {self.setup}"


def amid_peers(
    bench: Bench, script: Script, run_ours: Callable[[], Item]
) -> tuple[list[Item], list[PeerRun]]:
    """Repeats honegumi's short run before and after each peer's long one, so that no one spell decides."""
    ours = [run_ours() for _ in range(bench.repeats)]
    theirs = []
    for program in peers():
        setup = best_setup(bench, script, program)
        theirs.append(PeerRun(program, setup, run_script(bench, script, program, setup)))
        ours += [run_ours() for _ in range(bench.repeats)]
    return ours, theirs
