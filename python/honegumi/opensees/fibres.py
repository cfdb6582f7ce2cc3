"""The patches, layers and single fibres of a section, in the script's local y and z."""

import math
from typing import NamedTuple

from .domain import Keys, Material

Point = tuple[float, float]
TABLES = ("patches", "layers", "fibres")


class Part(NamedTuple):
    """A row of one of our `TABLES`, without its material."""

    table: str
    material: Material
    keys: Keys

    def row(self, material: str, is_plane: bool) -> Keys:
        """In a plane, our y is the script's z and our z its -y: a quarter turn backwards."""
        row = {"material": material, **self.keys}
        if not is_plane:
            return row
        for key in row.keys() & {"centre", "from", "to"}:
            row[key] = _turned(row[key])
        if "corners" in row:
            row["corners"] = [_turned(corner) for corner in row["corners"]]
        if "angles" in row:
            row["angles"] = [angle - 90 for angle in row["angles"]]
        if "y" in row:
            row["y"], row["z"] = _turned((row["y"], row["z"]))
        return row

    def places(self) -> list[Point]:
        """Near enough where its fibres are to tell which one a script means, in honegumi's order."""
        keys = self.keys
        if self.table == "fibres":
            return [(keys["y"], keys["z"])]
        if "from" in keys:
            return [_between(keys["from"], keys["to"], share) for share in _spread(keys["count"], 0.5)]
        if "corners" in keys:
            a, b, c, d = keys["corners"]
            along, across = map(_middles, keys["divisions"])
            return [_between(_between(a, b, s), _between(d, c, s), t) for t in across for s in along]
        if "radius" in keys:
            start, end = keys["angles"]
            count = keys["count"]
            shares = [k / count for k in range(count)] if abs(end - start) >= 360 else _spread(count, 0.0)
            return [_polar(keys, keys["radius"], share) for share in shares]
        inner, outer = sorted(keys["radii"])
        around, across = map(_middles, keys["divisions"])
        return [_polar(keys, inner + (outer - inner) * t, s) for t in across for s in around]


def _turned(point: Point) -> list[float]:
    return [point[1], 0.0 - point[0]]


def _between(a: Point, b: Point, share: float) -> Point:
    return (a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share)


def _middles(count: int) -> list[float]:
    return [(k + 0.5) / count for k in range(count)]


def _spread(count: int, single: float) -> list[float]:
    return [k / (count - 1) for k in range(count)] if count > 1 else [single]


def _polar(keys: Keys, radius: float, share: float) -> Point:
    start, end = keys["angles"]
    angle = math.radians(start + (end - start) * share)
    return (keys["centre"][0] + radius * math.cos(angle), keys["centre"][1] + radius * math.sin(angle))


def fibre_number(parts: list[Part], is_plane: bool, wanted: list[float]) -> int | None:
    """honegumi's number for a fibre.

    `wanted` is OpenSees' number for it, or a y and z near it, with or without its material's tag.
    """
    fibres = [(part, place) for part in parts for place in part.places()]
    candidates = range(len(fibres))
    if len(wanted) == 1:
        chosen = int(wanted[0]) if wanted[0] in candidates else None
    else:

        def distance(number: int) -> float:
            y, z = fibres[number][1]
            return round(math.hypot(y - wanted[0], 0.0 if is_plane else z - wanted[1]), 12)

        of_material = (k for k in candidates if len(wanted) == 2 or fibres[k][0].material.tag == wanted[2])
        chosen = min(of_material, key=distance, default=None)
    if chosen is None:
        return None
    ours = sorted(candidates, key=lambda number: TABLES.index(fibres[number][0].table))
    return ours.index(chosen)
