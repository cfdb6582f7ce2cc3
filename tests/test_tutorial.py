"""docs/tutorial.md, followed as it stands."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.DOTALL)
NUMBER = re.compile(r"\d+\.\d+(?:e-?\d+)?")


def shows(output, line):
    """Whether the output has this line, with its figures to three digits."""
    figures = pytest.approx([float(text) for text in NUMBER.findall(line)], rel=1e-3, abs=1e-6)
    return any(
        NUMBER.sub("#", other).split() == NUMBER.sub("#", line).split()
        and [float(text) for text in NUMBER.findall(other)] == figures
        for other in output.splitlines()
    )


def test_the_tutorial_runs_and_prints_what_it_shows(honegumi, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "data" / "synthetic-x.AT2", "quake.AT2")
    commands, summary = [], ""
    for language, block in BLOCKS:
        if language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "honegumi"
                commands.append(arguments[0])
                printed = honegumi(*arguments).stdout
                summary = printed if arguments[0] == "run" else summary
        elif language == "diff":
            old, new = (line[1:] for line in block.splitlines())
            model = Path("frame.toml").read_text("utf-8")
            assert model.count(old) == 1
            Path("frame.toml").write_text(model.replace(old, new), "utf-8")
        else:
            assert [line for line in block.splitlines() if not shows(summary, line)] == [], summary
    assert commands.index("report") < 5
    for name in ("frame", "stronger"):
        page = Path(f"{name}.html").read_text("utf-8")
        node = re.findall(r"peak displacement .* node (\d+)", honegumi("info", f"{name}.h5").stdout)[-1]
        assert "<svg" in page
        assert f"Displacement of node {node}<" in page
