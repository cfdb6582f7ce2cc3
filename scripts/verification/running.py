"""Run a model, given as a dictionary, and read its result."""

import json
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
FREEDOMS = ["ux", "uy", "uz", "rx", "ry", "rz"]
Model = dict[str, Any]
Array = NDArray[np.float64]


def example(name: str) -> Model:
    return tomllib.loads((ROOT / "examples" / f"{name}.toml").read_text("utf-8"))


@dataclass
class Stage:
    """The result of a model's last stage."""

    file: Path
    name: str

    def read(self, path: str) -> Array:
        """A dataset of the stage, or of the file if the path starts with a slash."""
        with h5py.File(self.file) as results:
            return np.array(results["stages"][self.name][path])

    def history(self, field: str, item: int, freedom: str) -> Array:
        """One column of a history, by the id of its node or link; or a member's first `hinge_force`."""
        if field == "hinge_force":
            return self.read(field)[:, list(self.read("/model/hinges/member")).index(item)]
        ids = {"displacement": "nodes/id", "reaction": "supports/node", "link_force": "links/id"}[field]
        return self.read(field)[:, list(self.read(f"/model/{ids}")).index(item), FREEDOMS.index(freedom)]

    def figure(self, key: str) -> float:
        with h5py.File(self.file) as results:
            figures = json.loads(results["stages"][self.name].attrs["summary"])["figures"]
        return float(next(figure["value"] for figure in figures if figure["key"] == key))


@dataclass
class Runner:
    binary: Path
    folder: Path
    count: int = 0

    def command(self, *arguments: str | Path) -> None:
        done = subprocess.run([self.binary, *arguments], capture_output=True, encoding="utf-8")
        if done.returncode != 0:
            raise RuntimeError(f"honegumi {' '.join(map(str, arguments))}:\n{done.stderr}")

    def __call__(self, model: Model) -> Stage:
        self.count += 1
        source, result = (self.folder / f"{self.count}.{suffix}" for suffix in ("json", "h5"))
        source.write_text(json.dumps(model), "utf-8")
        self.command("run", source, "-o", result)
        return Stage(result, model["stages"][-1]["name"])
