"""Models that both honegumi and OpenSees run; scripts/reference/structures.py stores OpenSees' answers."""

from dataclasses import dataclass, replace
from itertools import pairwise, product

from verification.running import ROOT, Model

REFERENCE = ROOT / "scripts" / "verification" / "opensees.json"
DURATION, SAMPLING = 10.0, 0.05
STEEL = {"E": 2.05e8, "G": 7.9e7}
SECTIONS = {
    "column": {**STEEL, "A": 0.024, "Iy": 6e-4, "Iz": 5e-4, "J": 9e-4},
    "beam": {**STEEL, "A": 0.011, "Iy": 5e-4, "Iz": 2e-5, "J": 1e-5},
}
RAYLEIGH = {"mass": 0.2, "stiffness": 0.002}
Signal = tuple[str, int, str]


@dataclass
class Case:
    model: Model
    motions: list[Signal]
    forces: list[Signal]
    # OpenSees integrates some devices to first order only, so it takes this many steps for each of ours.
    finer: int = 1
    tolerance: float | None = 0.01


def bilinear(strength: float, ratio: float = 0.03) -> Model:
    return {"law": "bilinear", "yield": strength, "ratio": ratio}


def frame(ys: list[float], dt: float, **quake: object) -> Model:
    """Three storeys of two bays, with a frame at each of `ys`. Node 213 is on floor 2, frame 1 and line 3."""
    places = list(product(range(len(ys)), range(3)))
    nodes = [
        {"id": 100 * floor + 10 * row + line + 1, "x": 6.0 * line, "y": ys[row], "z": 3.8 * floor}
        for floor in range(4)
        for row, line in places
    ]
    feet = [10 * row + line + 1 for row, line in places]
    spans = [(i, j) for i, j in product(feet, feet) if j - i in (1, 10)]
    ends = [(a + foot, b + foot, "column") for a, b in pairwise(range(0, 400, 100)) for foot in feet]
    ends += [(floor + i, floor + j, "beam") for floor in (100, 200, 300) for i, j in spans]
    joints = [floor + foot for floor in (100, 200, 300) for foot in feet]
    ground = [
        {"file": str(ROOT / "data" / f"synthetic-{axis}.AT2"), "direction": axis, "scale": 1.5}
        for axis in "xy"[: len(ys)]
    ]
    stage = {"name": "quake", "kind": "dynamic", "dt": dt, "duration": DURATION, "ground": ground}
    return {
        "format": 1,
        "units": {"force": "kN", "length": "m"},
        **({"plane": "xz"} if len(ys) == 1 else {}),
        "nodes": nodes,
        "members": [
            {"id": number, "i": i, "j": j, "section": kind, "hinges": kind}
            for number, (i, j, kind) in enumerate(ends, 1)
        ],
        "supports": [{"node": foot, "fix": "all"} for foot in feet],
        "masses": [{"node": joint, "m": 25.0} for joint in joints],
        "sections": SECTIONS,
        "hinges": {"column": {"my": bilinear(650), "mz": bilinear(580)}, "beam": {"my": bilinear(330)}},
        "loads": {"weight": {"nodal": [{"node": joint, "fz": -245.0} for joint in joints]}},
        "stages": [
            {"name": "gravity", "kind": "static", "loads": {"weight": 1.0}, "steps": 2},
            {**stage, "damping": RAYLEIGH, "output": {"interval": round(SAMPLING / dt)}, **quake},
        ],
    }


def plane(dt: float = 0.01, **quake: object) -> Case:
    model = frame([0.0], dt, **quake)
    model["hinges"]["column"].pop("mz")
    return Case(model, [("displacement", 301, "ux")], [("reaction", 2, "ry")])


def zones_and_shear() -> Case:
    case = plane()
    for member in case.model["members"]:
        member.update(rigid_i=0.25, rigid_j=0.3)
    case.model["hinges"]["beam"]["vz"] = bilinear(115, 0.1)
    return case


def peak_oriented() -> Case:
    case = plane()
    for hinges in case.model["hinges"].values():
        hinges["my"].update(law="peak-oriented", unloading=0.3)
    return case


def p_delta() -> Case:
    case = plane()
    case.model["geometry"] = "p-delta"
    return case


def building() -> Case:
    """Rigid floors, span loads, P-delta, and more mass at one corner."""
    model = frame([0.0, 7.0], 0.01)
    model["geometry"] = "p-delta"
    model["masses"] += [{"node": floor + 13, "m": 20.0} for floor in (100, 200, 300)]
    model["diaphragms"] = [
        {"master": floor + 2, "nodes": [floor + foot for foot in (1, 3, 11, 12, 13)]}
        for floor in (100, 200, 300)
    ]
    beams = [member["id"] for member in model["members"] if member["section"] == "beam"]
    model["loads"]["weight"]["member"] = [{"member": beam, "wz": -15.0} for beam in beams]
    motions = [("displacement", 302, freedom) for freedom in ("ux", "uy", "rz")]
    return Case(model, motions, [("reaction", 13, "rx")])


def braced(part: Model, dt: float = 0.01, finer: int = 1) -> Case:
    """The plane frame with a device on a diagonal of each storey."""
    model = plane(dt).model
    model["devices"] = {"brace": {"ux": part}}
    model["links"] = [{"id": k, "i": 100 * k - 99, "j": 100 * k + 2, "device": "brace"} for k in (1, 2, 3)]
    return Case(model, [("displacement", 301, "ux")], [("link_force", 1, "ux")], finer)


def isolated(device: Model, scale: float = 1.5) -> Case:
    """The space frame on six bearings, with its feet kept from turning."""
    model = frame([0.0, 7.0], 0.01, damping={"stiffness": 0.002})
    for row in model["stages"][-1]["ground"]:
        row["scale"] = scale
    feet = [support["node"] for support in model["supports"]]
    model["supports"] = [{"node": foot, "fix": "rx ry rz"} for foot in feet]
    model["masses"] += [{"node": foot, "m": 25.0} for foot in feet]
    model["loads"]["weight"]["nodal"] += [{"node": foot, "fz": -245.0} for foot in feet]
    model["devices"] = {"bearing": device}
    model["links"] = [{"id": foot, "j": foot, "device": "bearing"} for foot in feet]
    motions = [("displacement", 1, "ux"), ("displacement", 1, "uy"), ("displacement", 301, "ux")]
    return Case(model, motions, [("link_force", 1, "ux"), ("link_force", 1, "uz")])


def pendulums(size: float) -> Case:
    """The friction and the shaking both grow with `size`, and so the sliding does."""
    keys = {"stiffness": 2e4, "axial_stiffness": 2e6, "radius": 4.0, "friction": 0.06 * size}
    return isolated({"isolator": {"law": "friction-pendulum", **keys}}, 1.5 * size)


def cycles() -> Case:
    """A column with rigid zones, bending and shear springs, which an elastic beam restrains."""
    bar = {**STEEL, "A": 0.02, "Iy": 5e-4, "Iz": 5e-4, "J": 8e-4}
    path = [0.03, -0.03, 0.12, -0.12, 0.05, 0.0, 0.16]
    stage = {"name": "cycles", "kind": "static", "loads": {"push": 1.0}, "path": path, "steps": 20}
    column = {"id": 1, "i": 1, "j": 2, "section": "bar", "hinges": "column", "rigid_i": 0.4, "rigid_j": 0.3}
    model = {
        "format": 1,
        "units": {"force": "kN", "length": "m"},
        "plane": "xz",
        "nodes": [{"id": k, "x": x, "y": 0, "z": z} for k, x, z in [(1, 0, 0), (2, 0, 4), (3, 6, 4)]],
        "members": [column, {"id": 2, "i": 2, "j": 3, "section": "bar"}],
        "supports": [{"node": 1, "fix": "all"}, {"node": 3, "fix": "uz"}],
        "sections": {"bar": bar},
        "hinges": {"column": {"my": bilinear(400, 0.05), "vz": bilinear(260, 0.1)}},
        "loads": {"push": {"nodal": [{"node": 2, "fx": 1.0}]}},
        "stages": [{**stage, "control": {"node": 2, "dof": "ux"}}],
    }
    return Case(model, [("displacement", 2, "ry")], [("reaction", 1, "ux"), ("reaction", 1, "ry")])


def members() -> dict[str, Case]:
    return {
        "Cyclic member: rigid zones, bending and shear springs": cycles(),
        "Plane frame: rigid zones, bending and shear springs": zones_and_shear(),
        "Plane frame: peak-oriented springs": peak_oriented(),
        "Plane frame: P-delta": p_delta(),
        "Eccentric building: rigid floors, span loads, P-delta": building(),
    }


def damping() -> dict[str, Case]:
    """Damping on stiffness alone is strong here, so that the three bases give different answers."""
    strong = {"mass": 0.05, "stiffness": 0.012}
    # Such damping acts through the hinge, whose force includes it; a reaction does not.
    elastic = replace(
        plane(0.0025, damping={**strong, "basis": "elastic"}), forces=[("hinge_force", 2, "ry")]
    )
    return {
        "Rayleigh, initial stiffness": plane(damping=strong),
        "Rayleigh, current stiffness": plane(damping={**strong, "basis": "current"}),
        "Rayleigh, elastic deformation": elastic,
        "Modal, 5 % in three modes": plane(damping={"modal": 0.05, "modes": 3}),
        "HHT, α = −0.3": plane(0.025, integrator="hht", alpha=-0.3),
    }


def devices() -> dict[str, Case]:
    viscous = {"law": "viscous", "stiffness": 5e4}
    oil = {"law": "oil", "stiffness": 8e4, "damping": 3000, "relief": 200, "ratio": 0.05}
    gap = {"law": "gap", "stiffness": 4e4, "compression": 0.015, "tension": 0.02}
    rubber = {"law": "lead-rubber", "stiffness": 5000, "yield": 60, "ratio": 0.1}
    return {
        "Linear damper": braced({"law": "viscous", "damping": 800}),
        "Linear damper with a spring": braced({**viscous, "damping": 800}, 0.0025, 2),
        "Power-law damper with a spring": braced({**viscous, "damping": 350, "exponent": 0.4}, 0.0025, 2),
        "Oil damper with a spring": braced(oil, 0.0025, 2),
        "Gap": braced(gap),
        "Hysteretic brace": braced({**bilinear(250), "stiffness": 5e4}),
        "Lead-rubber bearings": isolated({"ux": 1.5e6, "isolator": rubber}),
        "Friction pendulums, sliding to 0.02 R": pendulums(0.25),
        "Friction pendulums, sliding to 0.04 R": pendulums(0.5),
        # Here the programs differ by design: honegumi takes the surface as shallow.
        "Friction pendulums, sliding to 0.09 R": replace(pendulums(1.0), tolerance=None),
    }
