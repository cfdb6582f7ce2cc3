"""Large deflection and buckling, each with several meshes. Tolerances hold from the mesh in `ENOUGH` on."""

import numpy as np

from verification.builders import arc, chain, curve, loaded, section
from verification.running import Runner
from verification.table import Table, error

PLANE = {"plane": "xz", "geometry": "large"}
ENOUGH = {"elastica": 8, "bend": 8, "deep arch": 20, "Lee": 20, "Euler": 4}


def limit(case: str, count: int, tolerance: float) -> float | None:
    return tolerance if count >= ENOUGH[case] else None


def elastica(run: Runner) -> Table:
    """Mattiasson's tip displacements over the length, at PL²/EI = 1, 2, 5 and 10."""
    down, back = [0.30172, 0.49346, 0.71379, 0.81061], [0.05643, 0.16064, 0.38763, 0.555]
    table = Table(["Members", "Deflection / L", "Error", "Shortening / L", "Error"])
    for count in (2, 4, 8, 16):
        beam = chain(np.linspace([0, 0, 0], [100, 0, 0], count + 1), section(1e4, 1000, 1), None, **PLANE)
        stage = run(loaded(beam, count + 1, -1.0, path=[1, 2, 5, 10], steps=5))
        w, u = (-stage.history("displacement", count + 1, freedom)[5::5] / 100 for freedom in ("uz", "ux"))
        allowed = limit("elastica", count, 2e-3)
        table.add(count, w[-1], error(w, down, allowed), u[-1], error(u, back, allowed))
    table.add("Mattiasson", down[-1], "", back[-1], "")
    return table


def bend(run: Runner) -> Table:
    """A 45 degree arc of radius 100, which starts along x, under 600 normal to its plane."""
    reference = [-23.55855, 13.60382, 53.47292]
    table = Table(["Members", "Along the root's tangent", "Away from the centre", "Along the force", "Error"])
    for count in (2, 4, 8, 16):
        model = arc(100, [0, 45], count, "y", section(1e7, 1, 1 / 12, 5e6), geometry="large")
        tip = run(loaded(model, count + 1, 600.0, steps=12)).read("final_displacement")[-1, :3]
        table.add(count, *tip, error(tip, reference, limit("bend", count, 5e-3)))
    table.add("OpenSees, 64 straight", *reference, "")
    return table


def deep_arch(run: Runner) -> Table:
    """A 215 degree arch of radius 100, hinged at one end and clamped at the other."""
    table = Table(["Members", "Limit load", "Error"])
    for count in (4, 10, 20, 40):
        supports = [{"node": 1, "fix": "ux uz"}, {"node": count + 1, "fix": "all"}]
        model = arc(100, [-107.5, 107.5], count, "z", section(1e6, 100, 1), supports=supports, **PLANE)
        until = {"node": count // 2 + 1, "dof": "uz", "value": -118}
        peak = run(loaded(model, count // 2 + 1, -1.0, control="arc-length", until=until)).read(
            "limit_points"
        )[0]
        table.add(count, peak, error(peak, 897, limit("deep arch", count, 1e-2)))
    table.add("DaDeppo and Schmidt", 897, "")
    return table


def lee_frame(run: Runner) -> Table:
    """Two legs of 120 with pinned ends, loaded 24 from the corner."""
    table = Table(["Members", "Greatest load", "Error", "Least load", "Error"])
    for leg in (5, 10, 20):
        corner, count = [0, 0, 120], 2 * leg
        points = np.vstack(
            [np.linspace([0, 0, 0], corner, leg + 1)[:-1], np.linspace(corner, [120, 0, 120], leg + 1)]
        )
        supports = [{"node": [1, count + 1], "fix": "ux uz"}]
        model, node = (
            chain(points, section(7.2e6, 6, 2), None, supports=supports, **PLANE),
            leg + 1 + leg // 5,
        )
        until = {"node": node, "dof": "uz", "value": -90}
        high, low = run(loaded(model, node, -1.0, control="arc-length", until=until)).read("limit_points")
        allowed = limit("Lee", count, 1e-2)
        table.add(count, high, error(high, 18532, allowed), low, error(low, -9427, allowed))
    table.add("Reference", 18532, "", -9427, "")
    return table


def shallow_arch(run: Runner) -> Table:
    """The arch of examples/arch.toml, pressed down by 6 in."""
    radius, bar = 1058 / 2.54, section(1e7, 3.117, 3.117**3 / 12)
    half = float(np.degrees(np.arcsin(50 / radius)))
    table = Table(["Members a half", "Load, curved", "Thrust, curved", "Load, straight", "Thrust, straight"])
    for count, allowed in [(1, 0.04), (2, None), (4, 2e-3), (8, 2e-3)]:
        supports = [{"node": [1, 2 * count + 1], "fix": "ux uz"}]
        curved = arc(radius, [-half, half], 2 * count, "z", bar, supports=supports, **PLANE)
        chords = [{key: row[key] for key in row if key != "via"} for row in curved["members"]]
        errors = []
        for model, tolerance in [(curved, allowed), ({**curved, "members": chords}, None)]:
            control = {"node": count + 1, "dof": "uz"}
            stage = run(loaded(model, count + 1, -1.0, control=control, path=[-6], steps=25))
            errors.append(error(stage.read("load_factor"), curve("shallow arch", "load"), tolerance))
            errors.append(
                error(stage.history("reaction", 1, "ux"), curve("shallow arch", "thrust"), tolerance)
            )
        table.add(count, *errors)
    return table


def euler(run: Runner) -> Table:
    """A cantilever column with EI = 10⁶ and L = 100."""
    table, exact = Table(["Members", "Buckling load", "Error"]), np.pi**2 * 1e6 / 200**2
    for count in (1, 2, 4, 8):
        column = chain(np.linspace([0, 0, 0], [0, 0, 100], count + 1), section(1e7, 1, 0.1), None, **PLANE)
        load = run(loaded(column, count + 1, -1.0, "buckling")).read("load_factor")[0]
        table.add(count, load, error(load, exact, limit("Euler", count, 1e-3)))
    table.add("π²EI / 4L²", exact, "")
    return table
