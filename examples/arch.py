#!/usr/bin/env python3
"""Run arch.toml with other members, steps and methods; plot the load against deflection and thrust."""

import argparse
import json
import subprocess
import tempfile
import tomllib
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

RADIUS, HALF_SPAN = 1058 / 2.54, 50.0


def arch(each_half: int, curved: bool = True, steps: int = 100, method: str = "converged") -> dict[str, Any]:
    model = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    # The nodes, with the middle of each member between them.
    angles = np.linspace(-1, 1, 4 * each_half + 1) * np.arcsin(HALF_SPAN / RADIUS)
    points = [[RADIUS * np.sin(a), 0.0, RADIUS * (np.cos(a) - np.cos(angles[0]))] for a in angles]
    model["nodes"] = [{"id": k, "x": x, "z": z} for k, (x, _, z) in enumerate(points[::2], 1)]
    model["members"] = [
        {"id": k, "i": k, "j": k + 1, "section": "bar", **({"via": via} if curved else {})}
        for k, via in enumerate(points[1::2], 1)
    ]
    crown, stage = each_half + 1, model["stages"][0]
    model["supports"][0]["node"] = [1, 2 * each_half + 1]
    model["loads"]["crown"]["nodal"][0]["node"] = stage["control"]["node"] = crown
    stage.update(steps=steps, method=method)
    return model


def run(binary: str, model: dict[str, Any]) -> NDArray[np.float64]:
    """The deflection, the thrust and the load."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "model.json"), Path(folder, "out.h5")
        source.write_text(json.dumps(model), "utf-8")
        subprocess.run([binary, "run", source, "-o", result], check=True, stdout=subprocess.DEVNULL)
        with h5py.File(result) as results:
            press = results["stages/press"]
            return np.array(
                [-press["control_displacement"][:], press["reaction"][:, 0, 0], press["load_factor"]]
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", default="arch.png", help="a .png, .svg or .pdf file")
    parser.add_argument("--binary", default="honegumi")
    args = parser.parse_args()

    studies = {
        "Members in each half: 100 steps of the modified method": {
            f"{count} {kind}": arch(count, kind == "curved", method="modified")
            for kind in ("curved", "straight")
            for count in (1, 4)
        },
        "Steps of the modified method, with 4 curved members in each half": {
            f"{steps} steps": arch(4, steps=steps, method="modified") for steps in (25, 50, 100)
        },
    }
    converged = run(args.binary, arch(16, steps=200))
    figure = Figure(figsize=(10, 8), layout="constrained")
    grid = figure.add_gridspec(2)
    for place, (title, models) in enumerate(studies.items()):
        row = figure.add_subfigure(grid[place])
        row.suptitle(title)
        panels = row.subplots(1, 2, sharey=True)
        for column, (axes, label) in enumerate(zip(panels, ["Deflection (in)", "Thrust (lbf)"], strict=True)):
            axes.plot(converged[column], converged[2], color="0.8", linewidth=5, label="converged, 16 curved")
            axes.set(xlabel=label)
            axes.grid(alpha=0.3)
        for name, model in models.items():
            path = run(args.binary, model)
            off = abs(path[2] - np.interp(path[0], converged[0], converged[2])).max() / converged[2].max()
            print(f"{name}: the load is within {100 * off:.2f} % of the converged peak")
            for column, axes in enumerate(panels):
                axes.plot(
                    path[column], path[2], "--" if "straight" in name else "-", linewidth=1.1, label=name
                )
        panels[0].set(ylabel="Load (lbf)", ylim=(0, 7000))
        panels[1].set(xlim=(0, 76_000))
        panels[0].legend(fontsize="small", loc="lower left", bbox_to_anchor=(0.17, 0))
    figure.savefig(args.output, dpi=100)


if __name__ == "__main__":
    main()
