#!/usr/bin/env python3
"""Plot one node's displacement over a stage, reading the result with h5py alone.

python scripts/plot_history.py out.h5 quake 500 ux -o roof.png
"""

import argparse
from pathlib import Path

import h5py
from matplotlib.figure import Figure

FREEDOMS = ["ux", "uy", "uz", "rx", "ry", "rz"]


def plot(results: h5py.File, name: str, node: int, freedom: str) -> Figure:
    stage = results["stages"].get(name)
    if stage is None or "displacement" not in stage:
        raise SystemExit(f"there is no stage {name} with a displacement history")
    # When `output` selects nodes, the history holds only those.
    nodes = list(stage.get("selection/nodes", results["model/nodes/id"])[:])
    if node not in nodes:
        raise SystemExit(f"stage {name} has no history of node {node}")
    history, column = stage["displacement"], FREEDOMS.index(freedom)
    values = history[:, nodes.index(node), column]
    label = f"{freedom} of node {node} ({history.attrs['units'][column]})"

    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    if "time" in stage:
        axes.plot(stage["time"][:], values)
        axes.set(xlabel="Time (s)", ylabel=label)
    else:
        axes.plot(values, stage["load_factor"][:])
        axes.set(xlabel=label, ylabel="Load factor")
    axes.set_title(f"{name}: {stage.attrs['status']}", parse_math=False)
    axes.grid(alpha=0.3)
    print(f"peak {label}: {abs(values).max():.6g}")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description="Plot one node's displacement over a stage.")
    parser.add_argument("result", type=Path)
    parser.add_argument("stage")
    parser.add_argument("node", type=int)
    parser.add_argument("freedom", choices=FREEDOMS)
    parser.add_argument("-o", "--output", type=Path, required=True, help="a .png, .svg or .pdf file")
    args = parser.parse_args()
    with h5py.File(args.result) as results:
        plot(results, args.stage, args.node, args.freedom).savefig(args.output, dpi=150)


if __name__ == "__main__":
    main()
