"""Elastic frames."""

from itertools import product

import numpy as np

from verification.builders import section
from verification.running import Runner
from verification.table import Table, error


def bathe_wilson(run: Runner) -> Table:
    """Ten bays of 20 ft and nine storeys of 10 ft."""
    places = list(product(range(10), range(11)))
    ends = [(100 * floor + line - 99, 100 * floor + line + 1) for floor, line in places if floor]
    ends += [(100 * floor + line, 100 * floor + line + 1) for floor, line in places if floor and line]
    model = {
        "format": 1,
        "units": {"force": "kip", "length": "ft"},
        "plane": "xz",
        "nodes": [{"id": 100 * floor + line + 1, "x": 20 * line, "z": 10 * floor} for floor, line in places],
        "members": [{"id": k, "i": i, "j": j, "section": "bar"} for k, (i, j) in enumerate(ends, 1)],
        "supports": [{"node": list(range(1, 12)), "fix": "all"}],
        "sections": {"bar": {**section(432_000, 3, 1), "mass": 3}},
        "stages": [{"name": "modes", "kind": "modal", "modes": 3}],
    }
    table = Table(["Mode", "Period (s)", "Bathe and Wilson", "Error"])
    references = np.array([8.183194, 2.672617, 1.54271])
    for mode, (period, reference) in enumerate(zip(run(model).read("period"), references, strict=True), 1):
        table.add(mode, period, reference, error(period, reference, 1e-5))
    return table
