"""The tables of docs/verification.md keep their tolerances."""

import json
import re
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGE = (ROOT / "docs" / "verification.md").read_text("utf-8")
TABLES = dict(re.findall(r"<!-- (\S+) -->\n\n((?:\|.*\n)+)", PAGE))


def outline(table):
    """The heads, and the first cell of each row."""
    lines = table.splitlines()
    return [lines[0], *(line.split("|")[1] for line in lines[2:] if line)]


@pytest.mark.parametrize("name", [name for name in TABLES if name != "viaduct"])
def test_a_table_keeps_its_tolerances(binary, name):
    command = [sys.executable, "-X", "utf8", ROOT / "scripts" / "verify.py", name, "--binary", binary]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    assert outline(done.stdout.split("\n\n")[1]) == outline(TABLES[name])


def test_no_reference_could_pass_for_another():
    """Else a run that ignored its device or its damping model might stay within 1 %."""
    cases = json.loads((ROOT / "scripts" / "verification" / "opensees.json").read_text("utf-8"))["cases"]
    roofs = {name: np.array(case.get("displacement 301 ux", [])) for name, case in cases.items()}
    roofs = {name: roof for name, roof in roofs.items() if roof.size}
    assert len(roofs) > 15
    for (one, a), (other, b) in combinations(roofs.items(), 2):
        assert abs(a - b).max() > 0.02 * abs(b).max(), (one, other)
