"""Drive OpenSeesPy's counterparts of the laws and devices, and store their forces as test data.

Run from anywhere: python scripts/reference/laws.py
"""

import json
import math
import random
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import openseespy.opensees as ops  # type: ignore[import-untyped]

OUTPUT = Path(__file__).resolve().parents[2] / "crates/laws/tests/laws/opensees.json"
Table = dict[str, Any]
Material = Sequence[str | float]

# Every motion in time is amplitude * (1 - cos(frequency * t)), so it starts at rest.
DT, STEPS, KEPT_EVERY, FINER = 0.0025, 800, 20, 10


def rounded(value: float) -> float:
    return float(f"{value:.10g}")


def wandering_path(seed: int, reach: float) -> list[float]:
    """Targets within a growing bound, with inner loops and partial unloading among them."""
    generator, here, path = random.Random(seed), 0.0, []
    for index in range(60):
        bound = reach * (index + 1) / 60
        here = (
            here + generator.uniform(-0.15, 0.15) * bound
            if index % 3 == 2
            else generator.uniform(-bound, bound)
        )
        path.append(round(here, 4))
    return path


def start(materials: Sequence[Material]) -> None:
    """Define the materials in an empty model and select the last for testing."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    for tag, (name, *arguments) in enumerate(materials, 1):
        ops.uniaxialMaterial(name, tag, *arguments)
    ops.testUniaxialMaterial(len(materials))


def prepare_analysis() -> None:
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")


def static_case(part: Table, materials: Sequence[Material], path: list[float]) -> Table:
    start(materials)
    here, forces = 0.0, []
    for target in path:
        for step in range(1, 2001):
            ops.setStrain(here + (target - here) * step / 2000)
        here = target
        forces.append(rounded(ops.getStress()))
    return {"peer": materials[-1][0], "device": {"ux": part}, "path": path, "forces": forces}


def impose(waves: Sequence[tuple[float, float]], read: Callable[[], list[float]]) -> list[list[float]]:
    """Move node 2 by one (amplitude, frequency) in each of its first freedoms, and read the forces."""
    dt = DT / FINER
    times = [dt * step for step in range(STEPS * FINER + 2)]
    ops.pattern("MultipleSupport", 1)
    for dof, (amplitude, frequency) in enumerate(waves, 1):
        displacement = [amplitude * (1 - math.cos(frequency * t)) for t in times]
        velocity = [amplitude * frequency * math.sin(frequency * t) for t in times]
        ops.timeSeries("Path", dof, "-dt", dt, "-values", *displacement)
        ops.timeSeries("Path", 10 + dof, "-dt", dt, "-values", *velocity)
        ops.groundMotion(dof, "Plain", "-disp", dof, "-vel", 10 + dof)
        ops.imposedMotion(2, dof, dof)
    # The solver needs one free equation.
    free = [0] + [1] * (len(ops.nodeDisp(2)) - 1)
    ops.node(3, *ops.nodeCoord(2), "-mass", *[1.0] * len(free))
    ops.fix(3, *free)
    prepare_analysis()
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    forces = []
    for _ in range(STEPS // KEPT_EVERY):
        if ops.analyze(KEPT_EVERY * FINER, dt) != 0:
            raise RuntimeError("OpenSees did not converge")
        forces.append([float(f"{force:.6g}") for force in read()])
    return forces


def damper_case(part: Table, material: Material) -> Table:
    start([material])
    ops.node(1, 0.0)
    ops.node(2, 0.0)
    ops.fix(1, 1)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    waves = [(0.03, 2 * math.pi)]
    forces = impose(waves, lambda: ops.eleResponse(1, "material", "1", "stress"))
    return {"peer": material[0], "device": {"ux": part}, "waves": waves, "forces": forces}


def bearing_case(device: Table, element: Material, axial: float, friction: Material | None = None) -> Table:
    """A figure of eight under a compression that varies."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.node(1, 0.0, 0.0, 0.0)
    ops.node(2, 0.0, 0.0, 0.0)
    ops.fix(1, 1, 1, 1, 1, 1, 1)
    ops.fix(2, 0, 0, 0, 1, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, axial)
    if friction:
        ops.frictionModel(friction[0], 1, *friction[1:])
    others = ["-P", 1, "-T", 1, "-My", 1, "-Mz", 1, "-orient", 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]
    ops.element(element[0], 1, 1, 2, *element[1:], *others)
    waves = [(-0.001, 2.5), (0.08, math.pi), (-0.04, 2 * math.pi)]
    forces = impose(waves, lambda: ops.eleResponse(1, "basicForce")[:3])
    return {"peer": element[0], "device": device, "waves": waves, "forces": forces}


def static_cases() -> list[Table]:
    base = {"stiffness": 100.0, "yield": 100.0, "ratio": 0.05}
    cracking = {**base, "crack": 40.0, "cracked_ratio": 0.3}
    uneven = {**base, "yield": {"positive": 100.0, "negative": 60.0}}
    envelope = [100.0, 1.0, 595.0, 100.0, -60.0, -0.6, -560.0, -100.6, 1.0, 1.0, 0.0, 0.0]
    cap = {**base, "pre_cap": 3.0, "post_cap": 6.0, "residual": 0.3}
    # No cyclic deterioration: its energy capacities are out of reach.
    imk = [100.0, *[3.0, 6.0, 100.0, 100.0, 1.15, 0.3] * 2, *[1e12] * 4, *[1.0] * 6]
    gap = {"law": "gap", **base, "tension": 0.5}
    pairs: list[tuple[Table, list[Material]]] = [
        ({"law": "bilinear", **base}, [["Steel01", 100.0, 100.0, 0.05]]),
        ({"law": "bilinear", **uneven, "ratio": 0.0}, [["ElasticPP", 100.0, 1.0, -0.6]]),
        (
            {"law": "trilinear", **cracking},
            [["ElasticPP", 70.0, 0.4], ["ElasticPP", 25.0, 2.4], ["Elastic", 5.0], ["Parallel", 1, 2, 3]],
        ),
        ({"law": "peak-oriented", **uneven}, [["Hysteretic", *envelope, 0.0]]),
        ({"law": "peak-oriented", **uneven, "unloading": 0.4}, [["Hysteretic", *envelope, 0.4]]),
        ({"law": "origin-oriented", **cracking}, [["OriginCentered", 40.0, 0.4, 100.0, 2.4, 600.0, 102.4]]),
        (
            {"law": "slip", **uneven},
            [
                ["ElasticPPGap", 100.0, 100.0, 0.0, 0.05, "damage"],
                ["ElasticPPGap", 100.0, -60.0, 0.0, 0.05, "damage"],
                ["Parallel", 1, 2],
            ],
        ),
        ({"law": "capped", **cap}, [["IMKPeakOriented", *imk]]),
        (gap, [["ElasticPPGap", 100.0, 100.0, 0.5, 0.05, "damage"]]),
    ]
    return [static_case(part, peer, wandering_path(seed, 11.0)) for seed, (part, peer) in enumerate(pairs)]


def dynamic_cases() -> list[Table]:
    viscous = {"law": "viscous", "stiffness": 5e4, "damping": 800.0}
    oil = {"law": "oil", "stiffness": 1e5, "damping": 6000.0, "relief": 500.0, "ratio": 0.05}
    rubber = {"law": "lead-rubber", "stiffness": 1e4, "yield": 100.0, "ratio": 0.1}
    pendulum = {
        "law": "friction-pendulum",
        "stiffness": 5e4,
        "axial_stiffness": 1e6,
        "radius": 4.0,
        "friction": 0.04,
    }
    slider: Material = ["singleFPBearing", 1, 4.0, 5e4]
    return [
        damper_case(viscous, ["ViscousDamper", 5e4, 800.0, 1.0]),
        damper_case({**viscous, "exponent": 0.3}, ["ViscousDamper", 5e4, 800.0, 0.3]),
        damper_case(oil, ["BilinearOilDamper", 1e5, 6000.0, 500.0, 0.05]),
        bearing_case(
            {"ux": 1e6, "isolator": rubber}, ["elastomericBearingPlasticity", 1e4, 90.0, 0.1, 0.0, 2.0], 1e6
        ),
        bearing_case({"isolator": pendulum}, slider, 1e6, ["Coulomb", 0.04]),
        bearing_case(
            {"isolator": {**pendulum, "fast_friction": 0.08, "rate": 20.0}},
            slider,
            1e6,
            ["VelDependent", 0.04, 0.08, 20.0],
        ),
    ]


def main() -> None:
    def lines(cases: list[Table]) -> str:
        return ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)

    head = f'"opensees":"{ops.version()}","dt":{DT},"kept_every":{KEPT_EVERY}'
    OUTPUT.write_text(
        f'{{{head},"static":[\n{lines(static_cases())}\n],"dynamic":[\n{lines(dynamic_cases())}\n]}}\n'
    )


if __name__ == "__main__":
    main()
