"""Have Gmsh write the test meshes: a quarter circle of radius 10 and a straight tail, each in two lines."""

from pathlib import Path

import gmsh  # type: ignore[import-untyped]


def write(name: str, version: float, *, binary: bool = False, groups: bool = True) -> None:
    """Mesh the deck at second order and save it beside this script."""
    gmsh.clear()
    geo = gmsh.model.geo
    start, knee, tip, centre = (geo.addPoint(x, y, 0) for x, y in [(10, 0), (0, 10), (-6, 10), (0, 0)])
    arc, tail = geo.addCircleArc(start, centre, knee), geo.addLine(knee, tip)
    for curve in (arc, tail):
        geo.mesh.setTransfiniteCurve(curve, 3)
    geo.synchronize()
    if groups:
        gmsh.model.addPhysicalGroup(0, [start], name="root")
        gmsh.model.addPhysicalGroup(0, [tip], tag=9)
        gmsh.model.addPhysicalGroup(1, [arc], name="curved part")
        gmsh.model.addPhysicalGroup(1, [tail], name="tail")
        gmsh.model.addPhysicalGroup(1, [arc, tail], name="deck")
    gmsh.model.mesh.generate(1)
    gmsh.model.mesh.setOrder(2)
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", int(binary))
    gmsh.write(str(Path(__file__).with_name(f"{name}.msh")))


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    write("deck-2.2", 2.2)
    write("deck-4.1", 4.1)
    write("bare-4.1", 4.1, groups=False)
    write("binary-4.1", 4.1, binary=True)
