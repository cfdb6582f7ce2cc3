"""The commands `record`, `motion` and `example`, as a user runs them."""

import json
import os
import shlex
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

DATA = Path(__file__).resolve().parent.parent / "data"


@pytest.fixture
def command(tmp_path):
    def run(line, code=0):
        binary = Path(os.environ["HONEGUMI"]).resolve()
        done = subprocess.run([binary, *shlex.split(line)], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stderr if code else done.stdout

    return run


def at2(path):
    lines = path.read_text().splitlines()
    return lines[:4], np.array(" ".join(lines[4:]).split(), float)


def test_json_gives_the_signed_peak_in_the_unit_asked_for(command, tmp_path):
    (tmp_path / "a.txt").write_text("0.5\n-2.5\n1.0\n")
    message = command("record a.txt", code=2)
    assert "--units" in message and "--dt" in message
    printed = json.loads(command("record a.txt --units m/s2 --dt 0.02 --json"))
    assert printed == {"channels": [{"samples": 3, "dt": 0.02, "unit": "m/s²", "peak": -2.5}]}


def test_a_sudden_acceleration_doubles_in_the_spectrum(command, tmp_path):
    (tmp_path / "a.txt").write_text("# <b>Step</b>\n" + "0.25\n" * 300)
    printed = command("record a.txt --units g --dt 0.01 --damping 0 --periods 1 -o a.svg")
    row = next(line.split() for line in printed.splitlines() if "■" in line)
    sd = 0.5 * 980.665 / (2 * np.pi) ** 2
    assert [float(cell) for cell in row[:4]] == pytest.approx([1, sd, 2 * np.pi * sd, 0.5], rel=5e-4)
    assert "<b>Step</b>" in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert ".svg" in command("record a.txt --units g --dt 0.01 -o a.txt", code=2)


def test_the_bundled_records_are_what_their_command_makes(command, tmp_path):
    line = next(
        line for line in (DATA / "README.md").read_text().splitlines() if line.startswith("honegumi ")
    )
    command(line.removeprefix("honegumi "))
    for name in ("synthetic-x.AT2", "synthetic-y.AT2"):
        (header, values), (kept_header, kept) = at2(tmp_path / name), at2(DATA / name)
        assert header == kept_header
        np.testing.assert_allclose(values, kept, rtol=0, atol=2e-7)


def test_a_motion_fits_a_table_and_overwrites_nothing(command, tmp_path):
    (tmp_path / "site.csv").write_text("period,sa (g)\n0.1,1\n0.5,1\n2,0.25\n")
    command("motion --target site.csv --duration 15 --dt 0.02 -o a.AT2")
    rows = [line.split() for line in command("record a.AT2 --periods 0.3,1").splitlines() if "■" in line]
    assert [float(row[3]) for row in rows] == pytest.approx([1, 0.5], rel=0.1)
    assert "--force" in command("motion --japan 1 -o a.AT2", code=2)


def test_an_example_overwrites_nothing(command, tmp_path):
    assert "building" in command("example --list")
    assert "did you mean `building`" in command("example bilding", code=2)
    (tmp_path / "synthetic-y.AT2").write_text("mine")
    assert "synthetic-y.AT2 exists" in command("example", code=2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_example_building_runs_and_yields(command, tmp_path):
    command("example -o start")
    command("run start/building.toml -o out.h5")
    with h5py.File(tmp_path / "out.h5") as results:
        assert results.attrs["status"] == "complete"
        assert results["stages/quake/hinges/ductility"][:].max() > 1.5
