"""`export` and `info`, read back with VTK and csv, and the Python examples."""

import csv
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

ROOT = Path(__file__).resolve().parent.parent
MODES = '<i>modes & "shapes"'


def arrays_of(grid, clock):
    arrays = {
        "clock": clock,
        "points": vtk_to_numpy(grid.GetPoints().GetData()).copy(),
        "cells": vtk_to_numpy(grid.GetCells().GetConnectivityArray()).copy(),
        "cell_starts": vtk_to_numpy(grid.GetCells().GetOffsetsArray()).copy(),
    }
    for data in [grid.GetPointData(), grid.GetCellData(), grid.GetFieldData()]:
        for k in range(data.GetNumberOfArrays()):
            arrays[data.GetArrayName(k)] = vtk_to_numpy(data.GetArray(k)).copy()
    return arrays


@pytest.fixture
def paraview(honegumi, tmp_path, capfd):
    """Exports a result, and gives the time and arrays of each step as VTK reads them."""

    def read(result, *options):
        honegumi("export", result, "-o", tmp_path / "out.vtkhdf", *options)
        reader = vtkHDFReader()
        reader.SetFileName(str(tmp_path / "out.vtkhdf"))
        reader.UpdateInformation()
        steps = []
        for step in range(reader.GetNumberOfSteps()):
            reader.SetStep(step)
            reader.Update()
            steps.append(arrays_of(reader.GetOutput(), reader.GetTimeValue()))
        assert capfd.readouterr().err == ""
        return steps

    return read


@pytest.fixture
def table(honegumi, tmp_path):
    """Exports a result, and gives the columns by their headings."""

    def read(result, options=""):
        honegumi("export", result, "-o", tmp_path / "out.csv", *options.split())
        with open(tmp_path / "out.csv", encoding="ascii", newline="") as file:
            return {column[0]: list(column[1:]) for column in zip(*csv.reader(file), strict=True)}

    return read


def numbers(cells):
    return [float(cell or "nan") for cell in cells]


def test_the_form_for_older_paraview_holds_the_same(honegumi, paraview, frame, bow, tmp_path):
    output, folder = tmp_path / 'a & "b".pvd', tmp_path / 'a & "b"-steps'
    folder.mkdir()
    (folder / "notes.txt").write_text("mine")
    for result, options in [(frame, ["--every", "4"]), (frame, ["--stage", MODES]), (bow, [])]:
        expected = paraview(result, *options)
        honegumi("export", result, "-o", output, *options)
        listed = list(ET.parse(output).iter("DataSet"))
        assert len(list(folder.glob("*.vtu"))) == len(listed)
        for entry, wanted in zip(listed, expected, strict=True):
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(tmp_path / entry.get("file")))
            reader.Update()
            found = arrays_of(reader.GetOutput(), float(entry.get("timestep")))
            assert found.keys() == wanted.keys() - {"Time"}
            for name in found:
                assert_array_equal(found[name], wanted[name], name)
    assert (folder / "notes.txt").exists() and not list(tmp_path.glob(".*"))


def test_vtk_reads_every_step_with_the_values_of_the_result(paraview, frame):
    steps = paraview(frame)
    with h5py.File(frame) as results:
        quake, hinges = results["stages/quake"], results["model/hinges"]
        assert_array_equal([step["clock"] for step in steps], quake["time"])
        assert_array_equal(steps[0]["node_id"][:6], results["model/nodes/id"])
        assert_array_equal(steps[0]["member_id"], [*results["model/members/id"], -1])
        beam_j = (hinges["member"][:] == 15) & (hinges["position"][:] == 1)
        for row, step in enumerate(steps):
            assert_array_equal(step["points"][:6], results["model/nodes/position"])
            assert_array_equal(
                np.hstack([step["displacement"], step["rotation"]])[:6], quake["displacement"][row]
            )
            assert_array_equal(step["acceleration"][:6], quake["acceleration"][row, :, :3])
            assert_array_equal(step["my_j"][:6], quake["member_force"][row, :, 1, 4])
            assert_array_equal(step["n_i"][:6], quake["member_force"][row, :, 0, 0])
            assert step["link_force_ux"][6] == quake["link_force"][row, 0, 0]
            assert step["hinge_state_j"][4] == quake["hinge_state"][row][beam_j].item()
            assert step["hinge_state"][3] == -1 and step["stage_complete"] == 1
            assert_array_equal(step["mode_2"][:6], results["stages"][MODES]["shape"][1, :, :3])
        assert {step["hinge_state_j"][4] for step in steps} == {0, 1, 2}
        assert_array_equal(
            steps[0]["peak_my"][:6], abs(quake["envelope/member_force"][..., 4]).max(axis=(0, 2))
        )
        assert np.nanmax(steps[0]["peak_ductility"]) == quake["hinges/ductility"][:].max()


def test_arcs_are_curved_and_run_from_node_to_node(paraview, bow):
    steps = paraview(bow)
    path = steps[-1]["points"][steps[-1]["cells"]]
    assert_allclose(np.linalg.norm(path, axis=1), 5)
    turns = np.degrees(np.diff(np.arctan2(abs(path[:, 1]), path[:, 0])))
    assert turns.min() >= 0 and turns.max() < 5.001 and turns.sum() == pytest.approx(180)
    with h5py.File(bow) as results:
        assert_array_equal(
            [step["load_factor"].item() for step in steps], results["stages/collapse/load_factor"]
        )
        assert_array_equal(
            steps[0]["mechanism"][:3], results["stages/collapse/mechanism/displacement"][:, :3]
        )


def test_the_steps_of_a_modal_stage_are_its_modes(paraview, frame):
    steps = paraview(frame, "--stage", MODES)
    with h5py.File(frame) as results:
        assert_array_equal(
            [step["displacement"][:6] for step in steps], results["stages"][MODES]["shape"][..., :3]
        )
        assert_array_equal([step["period"].item() for step in steps], results["stages"][MODES]["period"])


def test_paraview_gets_no_value_where_the_result_has_none(paraview, frame, selected, envelopes, failed):
    whole = paraview(frame, "--every", "30")
    assert [step["clock"] for step in whole] == pytest.approx([0, 0.6, 1.2, 1.8, 2.0])
    part = paraview(selected)[-1]
    assert_array_equal(part["displacement"][[3, 5]], whole[-1]["displacement"][[3, 5]])
    assert np.isnan(part["displacement"][[0, 1, 2, 4]]).all() and np.isnan(part["my_i"][:5]).all()
    (only,) = paraview(envelopes)
    assert_array_equal(only["displacement"], whole[-1]["displacement"])
    assert paraview(failed)[-1]["stage_complete"] == 0


def test_only_a_stage_that_takes_output_fields_is_advised_to_ask_for_them(
    honegumi, analyse, envelopes, tmp_path
):
    spectrum = (
        'name = "peaks"\nkind = "spectrum"\nmodes = 2\nspectrum = [[0, 3], [9, 3]]\ndirections = { x = 1 }'
    )
    peaks = analyse("frame", [('name = "quake"', f'{spectrum}\n[[stages]]\nname = "quake"')])
    assert "output.fields" in honegumi("export", envelopes, "-o", tmp_path / "a.vtkhdf").stderr
    exported = honegumi("export", peaks, "--stage", "peaks", "-o", tmp_path / "b.vtkhdf")
    assert "output.fields" not in exported.stderr


def test_csv_histories_are_exact(table, frame, selected):
    columns = table(
        frame, "--field displacement,member_force,hinge_force --node 11 --member 15 --component ux,my"
    )
    with h5py.File(frame) as results:
        quake = results["stages/quake"]
        hinges = np.flatnonzero(results["model/hinges/member"][:] == 15)
        expected = {
            "time (s)": quake["time"][:],
            "displacement node 11 ux (m)": quake["displacement"][:, 3, 0],
            "member_force member 15 i my (kN*m)": quake["member_force"][:, 4, 0, 4],
            "member_force member 15 j my (kN*m)": quake["member_force"][:, 4, 1, 4],
            "hinge_force member 15 at 0.000 my (kN*m)": quake["hinge_force"][:, hinges[0]],
            "hinge_force member 15 at 1.000 my (kN*m)": quake["hinge_force"][:, hinges[1]],
        }
    assert {name: numbers(cells) for name, cells in columns.items()} == {
        k: list(v) for k, v in expected.items()
    }
    assert table(selected, "--node 11 --component ux") == table(frame, "--node 11 --component ux --every 3")


def test_csv_envelopes_have_a_row_for_each_member_or_storey(table, frame):
    members = table(frame, "--field envelope/member_force")
    storeys = table(frame, "--field storeys/peak_drift_ratio --field storeys/peak_shear --component x")
    with h5py.File(frame) as results:
        quake = results["stages/quake"]
        assert_array_equal(numbers(members["member"]), results["model/members/id"])
        greatest = members["envelope/member_force greatest i vz (kN)"]
        assert_array_equal(numbers(greatest), quake["envelope/member_force"][1, :, 0, 2])
        assert list(storeys) == ["storey", "storeys/peak_drift_ratio x", "storeys/peak_shear x (kN)"]
        assert_array_equal(numbers(storeys["storeys/peak_shear x (kN)"]), quake["storeys/peak_shear"][:, 0])


def test_every_dataset_of_a_stage_exports_all_its_values(table, bow, frame):
    for result, name in [(bow, "collapse"), (frame, "quake")]:
        with h5py.File(result) as results:
            stage, paths = results["stages"][name], []
            stage.visit(paths.append)
            for path in (path for path in paths if isinstance(stage[path], h5py.Dataset)):
                columns = table(result, f"--field {path}").items()
                values = [
                    value for head, cells in columns if head.startswith(path) for value in numbers(cells)
                ]
                assert_array_equal(np.sort(values), np.sort(stage[path], axis=None), path)


def test_a_failed_stage_says_so_on_every_line(honegumi, table, failed):
    assert set(table(failed)["stage status"]) == {"failed"}
    assert "status:  failed" in honegumi("info", failed).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("a.csv --stage quaek", "did you mean `quake`"),
        ("a.csv --field displacment", "did you mean `displacement`"),
        ("a.csv --node 21", "no node 21"),
        ("a.csv --component my", "no component"),
        ("a.csv --field energy --node 22", "`--node` chooses nothing"),
        ("a.csv --field energy,envelope/reaction", "do not have the same rows"),
        ("a.vtkhdf --node 22", "only to CSV"),
        ("a.vtk", ".vtkhdf"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(honegumi, selected, tmp_path, options, message):
    name, *rest = options.split()
    assert message in honegumi("export", selected, "-o", tmp_path / name, *rest, code=2).stderr
    assert list(tmp_path.iterdir()) == []


def test_info_gives_the_stages_and_what_they_hold(honegumi, selected):
    text = honegumi("info", selected, "--datasets").stdout
    assert "6 nodes, 6 members, 10 hinges, 1 link, 2 storeys" in text
    assert "quake (dynamic): complete, 35 rows to 2.000 s" in text and "hold 2 of 6 nodes" in text
    assert re.search(r"stages/quake/displacement +35 × 2 × 6 +m, rad", text)


def test_the_example_script_plots_a_history(selected, tmp_path):
    command = [
        sys.executable,
        ROOT / "scripts/plot_history.py",
        selected,
        "quake",
        "11",
        "ux",
        "-o",
        tmp_path / "a.png",
    ]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    with h5py.File(selected) as results:
        column = list(results["stages/quake/selection/nodes"]).index(11)
        peak = abs(results["stages/quake/displacement"][:, column, 0]).max()
    assert float(printed.split()[-1]) == pytest.approx(peak, rel=1e-5)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_example_in_the_result_reference_runs(frame, monkeypatch, capsys):
    manual = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    monkeypatch.chdir(frame.parent)
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], {})
    peak, unit = capsys.readouterr().out.split()
    with h5py.File(frame) as results:
        assert (float(peak), unit) == (
            abs(results["stages/quake/envelope/displacement"][:, -1, 0]).max(),
            "m",
        )
