#!/usr/bin/env python3
"""Run grillage.toml by the simple, corrected and converged methods; plot the response and the M-T path."""

import argparse
import json
import subprocess
import tempfile
import tomllib
from pathlib import Path

import h5py
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

METHODS = {"simple": "tab:red", "corrected": "tab:blue", "converged": "black"}
NODE, MEMBER = 6, 5  # the middle of the outer girder, and the member at its first support
UZ, T, MY = 2, 3, 4
Array = NDArray[np.float64]


def run(binary: str, method: str) -> tuple[Array, Array, Array]:
    """The times, the node's deflection, and T/T0 and M/M0 at the support."""
    model = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    model["stages"][-1].update(method=method, output={"nodes": [NODE], "members": [MEMBER]})
    surface = model["hinges"]["bar"]["surface"]
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "model.json"), Path(folder, "out.h5")
        source.write_text(json.dumps(model), "utf-8")
        subprocess.run([binary, "run", source, "-o", result], check=True, stdout=subprocess.DEVNULL)
        with h5py.File(result) as results:
            shake = results["stages/shake"]
            forces = shake["member_force"][:, 0, 0, [T, MY]] / [surface["t"], surface["my"]]
            return shake["time"][:], shake["displacement"][:, 0, UZ], forces


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", default="grillage.png", help="a .png, .svg or .pdf file")
    parser.add_argument("--binary", default="honegumi")
    args = parser.parse_args()

    figure = Figure(figsize=(10, 8.5), layout="constrained")
    figure.suptitle("Curved grillage forced at 0.7 of its first frequency (layout assumed)")
    axes = figure.subplot_mosaic(
        [["response"] * 3, [*METHODS], [f"{method} top" for method in METHODS]], height_ratios=[3, 3, 2]
    )
    circle = np.linspace(0, 2 * np.pi, 720)
    for method, colour in METHODS.items():
        time, deflection, forces = run(args.binary, method)
        reach = np.hypot(*forces.T).max()
        print(f"{method}: peak deflection {abs(deflection).max():.4f} cm, greatest radius {reach:.4f}")
        style = "--" if method == "converged" else "-"
        axes["response"].plot(time, deflection, style, color=colour, linewidth=1.2, label=method)
        whole, top = axes[method], axes[f"{method} top"]
        for path in (whole, top):
            path.plot(np.cos(circle), np.sin(circle), color="0.75", linewidth=2.5)
            path.plot(*forces.T, color=colour, linewidth=0.7)
        whole.set(title=f"{method}: radius up to {reach:.3f}", aspect="equal")
        top.set(xlabel="T / T₀", xlim=(-0.3, 0.3), ylim=(0.96, 1.02))
    axes["simple top"].set(ylabel="M / M₀, enlarged")
    axes["simple"].set(ylabel="M / M₀ at an outer support")
    axes["response"].set(xlabel="Time (s)", ylabel="Outer mid-span deflection (cm)", xmargin=0)
    axes["response"].legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    axes["response"].grid(alpha=0.3)
    figure.savefig(args.output, dpi=100)


if __name__ == "__main__":
    main()
