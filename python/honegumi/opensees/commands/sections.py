"""The `section` command and the fibres that follow it."""

from ..arguments import Arguments
from ..domain import Keys, Material, domain
from ..errors import script_line, unsupported
from ..fibres import Part, Point
from ..sections import FORCES, Section
from ..table import command, typed

TORSION = {"-GJ": 1, "-torsion": 1}


def new_section(arguments: Arguments) -> Section:
    tag = arguments.new_tag(domain.sections)
    domain.open_section = None
    return Section(tag, arguments.name)


@typed("section", "Elastic")
def elastic(arguments: Arguments) -> None:
    section = new_section(arguments)
    values = dict(zip(("E", "P", "Mz"), arguments.numbers("E A Iz"), strict=True))
    if domain.dimensions == 3:
        values |= zip(("My", "G", "T"), arguments.numbers("Iy G J"), strict=True)
        section.forces = ["P", "Mz", "My", "T"]
        if len(arguments):
            values |= {force: values["P"] * arguments.number("alpha") for force in ("Vy", "Vz")}
            section.forces = ["P", "Mz", "Vy", "My", "Vz", "T"]
    else:
        section.forces = ["P", "Mz"]
        if len(arguments) == 2:
            values |= {"G": arguments.number("G"), "Vy": values["P"] * arguments.number("alphaY")}
            section.forces.append("Vy")
        elif len(arguments) == 3:
            raise arguments.error("in a plane it takes E A Iz, and then optionally G alphaY")
    section.elastic = values
    domain.sections[section.tag] = section


def _add_law(section: Section, arguments: Arguments) -> None:
    material = arguments.known(domain.materials, "material")
    force = arguments.text("the force")
    if force not in FORCES:
        raise unsupported(f"the force `{force}` of `{arguments.name}`")
    if force == "T" and force in section.forces:
        section.first_torsion = section.rigidity("T")
    if force in section.forces and (force != "T" or not section.first_torsion):
        raise unsupported(f"`{arguments.name}` with `{force}` twice")
    section.forces.append(force)
    section.laws[force] = material


@typed("section", "Aggregator AddDeformation Uniaxial Generic1D", options={"-section": 1})
def aggregator(arguments: Arguments) -> None:
    section = new_section(arguments)
    if "-section" in arguments:
        section = arguments["-section"].known(domain.sections, "section").extended(section.tag, section.name)
    while len(arguments):
        _add_law(section, arguments)
    domain.sections[section.tag] = section


def fibre_section(arguments: Arguments) -> Section:
    section = new_section(arguments)
    section.forces = ["P", "Mz", "My"] if domain.dimensions == 3 else ["P", "Mz"]
    section.is_centred = "-noCentroid" not in arguments
    torsion = None
    if "-GJ" in arguments:
        law = {"law": "elastic", "stiffness": arguments.option("-GJ", 0.0)}
        torsion = Material(0, arguments.name, script_line(), law)
    if "-torsion" in arguments:
        torsion = arguments["-torsion"].known(domain.materials, "material")
    if torsion and domain.dimensions == 3:
        section.forces.append("T")
        section.laws["T"] = torsion
    domain.open_section = domain.sections[section.tag] = section
    return section


@typed("section", "Fiber fiberSec", options={**TORSION, "-noCentroid": 0})
def fibres(arguments: Arguments) -> None:
    fibre_section(arguments)


def _add(arguments: Arguments, table: str, material: Material, keys: Keys) -> None:
    if domain.open_section is None:
        raise arguments.error("it must follow `section Fiber`")
    if keys.get("area", 1) < 0:
        raise unsupported(f"a negative area in `{arguments.name}`")
    if keys.get("area", 1) and keys.get("count", 1) and all(keys.get("divisions", ())):
        domain.open_section.parts.append(Part(table, material, keys))


def _point(arguments: Arguments) -> Point:
    return (arguments.number("y"), arguments.number("z"))


def _divisions(arguments: Arguments) -> list[int]:
    return [arguments.integer("the number of divisions") for _ in range(2)]


@command("Fibres", "fiber")
def fibre(arguments: Arguments) -> None:
    keys = {"y": arguments.number("y"), "z": arguments.number("z"), "area": arguments.number("A")}
    _add(arguments, "fibres", arguments.known(domain.materials, "material"), keys)


@typed("patch", "quad quadr quadrilateral", "Convex, with its corners counter-clockwise")
def quadrilateral(arguments: Arguments) -> None:
    material = arguments.known(domain.materials, "material")
    divisions = _divisions(arguments)
    a, b, c, d = corners = [_point(arguments) for _ in range(4)]
    area = ((c[0] - a[0]) * (d[1] - b[1]) - (d[0] - b[0]) * (c[1] - a[1])) / 2
    if area < 0:
        raise arguments.error("its corners run clockwise, which OpenSees takes for a negative area")
    if area:
        _add(arguments, "patches", material, {"corners": corners, "divisions": divisions})


@typed("patch", "rect rectangular")
def rectangle(arguments: Arguments) -> None:
    material = arguments.known(domain.materials, "material")
    divisions = _divisions(arguments)
    y1, z1, y2, z2 = arguments.numbers("yI zI yJ zJ")
    if y1 != y2 and z1 != z2:
        corners = [(y1, z1), (y2, z1), (y2, z2), (y1, z2)]
        _add(arguments, "patches", material, {"corners": corners, "divisions": divisions})


@typed("patch", "circ circular")
def ring(arguments: Arguments) -> None:
    material = arguments.known(domain.materials, "material")
    keys = {"divisions": _divisions(arguments), "centre": _point(arguments)}
    radii = arguments.numbers("intRad extRad")
    angles = arguments.numbers("startAng endAng")
    sense = (radii[1] - radii[0]) * (angles[1] - angles[0])
    if sense < 0:
        raise arguments.error(
            "its radii or its angles run backwards, which OpenSees takes for a negative area"
        )
    if sense:
        _add(arguments, "patches", material, {**keys, "radii": radii, "angles": angles})


def _bars(arguments: Arguments) -> Keys:
    return {"count": arguments.integer("the number of bars"), "area": arguments.number("their area")}


@typed("layer", "straight")
def straight_layer(arguments: Arguments) -> None:
    material = arguments.known(domain.materials, "material")
    _add(
        arguments,
        "layers",
        material,
        {**_bars(arguments), "from": _point(arguments), "to": _point(arguments)},
    )


@typed("layer", "circ circular")
def circular_layer(arguments: Arguments) -> None:
    material = arguments.known(domain.materials, "material")
    keys = {**_bars(arguments), "centre": _point(arguments), "radius": arguments.number("the radius")}
    angles = arguments.numbers("startAng endAng") if len(arguments) else [0.0, 360.0]
    _add(arguments, "layers", material, {**keys, "angles": angles})
