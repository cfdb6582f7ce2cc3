"""Runs a generated building in OpenSeesPy, and times its stepping alone.

It takes what `honegumi generate` writes for a building with bilinear springs, linear geometry, PEER records
and one dynamic stage, with or without rigid floors. It refuses anything else.

A member is one force-based element with three sections at the weights of Simpson's rule. The rule is exact
for the elastic member, and an end section that has yielded adds the flexibility (1 / ratio - 1) l / 6EI,
which is that of honegumi's spring. So both programs solve the same equations on the same freedoms.
"""

import argparse
import itertools
import math
import re
import sys
import time
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops

from .setups import ALGORITHMS, Setup, setup

Table = dict[str, Any]
FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
GRAVITY = 9.80665


def only(table: Table, keys: str) -> Table:
    """The table, if it has no key that this module would ignore."""
    if others := table.keys() - set(keys.split()):
        sys.exit(f"the OpenSees model does not cover: {', '.join(sorted(others))}")
    return table


def read_at2(path: Path) -> tuple[float, list[float]]:
    """The time step and the accelerations in g."""
    found = re.search(r"UNITS OF G\b.*\s+NPTS= *(\d+), *DT= *([\d.]+).*", text := path.read_text("latin-1"))
    if not found:
        sys.exit(f"{path} is not a PEER AT2 file of the newer layout")
    return float(found[2]), [float(word) for word in text[found.end() :].split()[: int(found[1])]]


def add_nodes(model: Table) -> None:
    for node in model["nodes"]:
        ops.node(node["id"], *(float(node[axis]) for axis in "xyz"))
    for support in model["supports"]:
        held = FREEDOMS if support["fix"] == "all" else support["fix"].split()
        ops.fix(support["node"], *(int(freedom in held) for freedom in FREEDOMS))
    for mass in model["masses"]:
        only(mass, "node m iz")
        ops.mass(mass["node"], *(float(mass.get(key, 0)) for key in ("m", "m", "m", "ix", "iy", "iz")))
    for floor in model.get("diaphragms", []):
        ops.rigidDiaphragm(3, floor["master"], *floor["nodes"])


def add_rule(rule: int, section: Table, springs: Table) -> None:
    """Defines the three sections of a kind of member, using the tags `rule` and `rule + 1`."""
    modulus, shear_modulus, area, iy, iz, j = (
        float(section[key]) for key in ("E", "G", "A", "Iy", "Iz", "J")
    )
    for tag, name, inertia in ((rule, "my", iy), (rule + 1, "mz", iz)):
        if (law := springs.get(name)) is None:
            ops.uniaxialMaterial("Elastic", tag, modulus * inertia)
        else:
            only(law, "law yield ratio")
            ops.uniaxialMaterial("Steel01", tag, float(law["yield"]), modulus * inertia, float(law["ratio"]))
    end, middle = rule, rule + 1
    ops.section("Aggregator", end, rule, "My", rule + 1, "Mz")
    # The middle section stands for two thirds of the length, but does all the stretching and twisting.
    ops.section("Elastic", middle, modulus, area * 2 / 3, iz, iy, shear_modulus, j * 2 / 3)
    ops.beamIntegration("UserDefined", rule, 3, end, middle, end, 0.0, 0.5, 1.0, 1 / 6, 2 / 3, 1 / 6)


def add_members(model: Table) -> None:
    upright, level = 1, 2
    ops.geomTransf("Linear", upright, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", level, 0.0, 0.0, 1.0)
    kinds = sorted({(member["section"], member["hinges"]) for member in model["members"]})
    rules = dict(zip(kinds, itertools.count(1, 2), strict=False))
    for (section, hinges), rule in rules.items():
        add_rule(
            rule, only(model["sections"][section], "E G A Iy Iz J"), only(model["hinges"][hinges], "my mz")
        )
    for member in model["members"]:
        only(member, "id i j section hinges")
        ends = member["i"], member["j"]
        axes = upright if math.dist(*(ops.nodeCoord(node)[:2] for node in ends)) < 1e-9 else level
        ops.element("forceBeamColumn", member["id"], *ends, axes, rules[member["section"], member["hinges"]])


def add_earthquake(model: Table, stage: Table, folder: Path) -> None:
    fixed = {support["node"] for support in model["supports"] if support["fix"] == "all"}
    for tag, ground in enumerate(stage["ground"], start=1):
        only(ground, "record direction scale")
        dt, values = read_at2(folder / model["records"][ground["record"]]["file"])
        factor, direction = GRAVITY * ground["scale"], "xyz".index(ground["direction"]) + 1
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *values, "-factor", factor)
        ops.pattern("UniformExcitation", tag, direction, "-accel", tag)
        # Left alone, OpenSees starts out of equilibrium unless the record starts at zero.
        for node in {node["id"] for node in model["nodes"]} - fixed:
            ops.setNodeAccel(node, direction, -factor * values[0], "-commit")
    damping = only(stage["damping"], "mass stiffness")
    ops.rayleigh(float(damping["mass"]), 0.0, float(damping["stiffness"]), 0.0)


def prepare(path: Path, solver: Setup) -> Table:
    """Builds the model and its analysis, and gives the model."""
    model = tomllib.loads(path.read_text("utf-8"))
    only(
        model,
        "format title units output nodes members supports masses diaphragms sections hinges records stages",
    )
    if model["units"]["length"] != "m" or [stage["kind"] for stage in model["stages"]] != ["dynamic"]:
        sys.exit("the OpenSees model needs metres and a single dynamic stage")
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    add_nodes(model)
    add_members(model)
    add_earthquake(model, only(model["stages"][0], "name kind dt duration ground damping"), path.parent)
    ops.constraints("Transformation" if "diaphragms" in model else "Plain")
    ops.numberer("RCM")
    ops.system(solver.system)
    ops.test("NormDispIncr", solver.tolerance, 1000)
    ops.algorithm(*ALGORITHMS[solver.algorithm])
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return model


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("model", type=Path)
    parser.add_argument(
        "output", type=Path, help="an .npz file for `seconds`, `iterations`, `nodes` and `sway`"
    )
    parser.add_argument("--setup", type=setup, default="BandSPD/krylov-initial")
    parser.add_argument("--steps", type=int, help="by default the stage's own")
    parser.add_argument(
        "--give-up", type=float, default=math.inf, help="fail after this many seconds of stepping"
    )
    options = parser.parse_args()

    model = prepare(options.model, options.setup)
    stage, nodes = model["stages"][0], [node["id"] for node in model["nodes"]]
    sway = np.zeros(((options.steps or round(stage["duration"] / stage["dt"])) + 1, len(nodes), 2))
    seconds, iterations = 0.0, 0
    for step in range(1, len(sway)):
        start = time.perf_counter()
        failed = ops.analyze(1, stage["dt"])
        seconds += time.perf_counter() - start
        if failed or seconds > options.give_up:
            sys.exit(f"OpenSees {'did not converge' if failed else 'ran out of time'} at step {step}")
        iterations += ops.testIter()
        sway[step] = [ops.nodeDisp(node)[:2] for node in nodes]
    np.savez(options.output, seconds=seconds, iterations=iterations, nodes=nodes, sway=sway)


if __name__ == "__main__":
    main()
