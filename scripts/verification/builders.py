"""Small elastic models: chains of members along lines and circles."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from verification.running import Array, Model


def curve(case: str, name: str) -> Array:
    """A stored reference curve; curves.json names its source."""
    return np.array(json.loads(Path(__file__).with_name("curves.json").read_text("utf-8"))[case][name])


def section(young: float, area: float, inertia: float, shear: float | None = None) -> Model:
    """A section with equal bending stiffnesses and J = 2 I."""
    return {"E": young, "G": shear or young / 2.6, "A": area, "Iy": inertia, "Iz": inertia, "J": 2 * inertia}


def chain(points: Array, bar: Model, vias: Array | None = None, **keys: object) -> Model:
    """Members of one section through `points`, with both nodes and members numbered from 1."""
    members: list[Model] = [{"id": k, "i": k, "j": k + 1, "section": "bar"} for k in range(1, len(points))]
    if vias is not None:
        members = [{**member, "via": via} for member, via in zip(members, vias.tolist(), strict=True)]
    return {
        "format": 1,
        "units": {"force": "lbf", "length": "in"},
        "nodes": [{"id": k, "x": x, "y": y, "z": z} for k, (x, y, z) in enumerate(points.tolist(), 1)],
        "members": members,
        "supports": [{"node": 1, "fix": "all"}],
        "sections": {"bar": bar},
        **keys,
    }


def arc(radius: float, degrees: Sequence[float], count: int, up: str, bar: Model, **keys: object) -> Model:
    """Curved members on a circle about the origin, between angles from the axis `up` towards x."""
    angles = np.radians(np.linspace(degrees[0], degrees[1], 2 * count + 1))
    points = np.zeros((len(angles), 3))
    points[:, 0], points[:, "xyz".index(up)] = radius * np.sin(angles), radius * np.cos(angles)
    return chain(points[::2], bar, points[1::2], **keys)


def loaded(model: Model, node: int, fz: float, kind: str = "static", **keys: object) -> Model:
    """The model with one vertical force, and one stage that applies it."""
    stage = {"name": "load", "kind": kind, "loads": {"force": 1.0}, **keys}
    return {**model, "loads": {"force": {"nodal": [{"node": node, "fz": fz}]}}, "stages": [stage]}
