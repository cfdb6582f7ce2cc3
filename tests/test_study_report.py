"""The report on a study, with its statistics checked against NumPy and a plain search."""

import json
import math
import shutil
from statistics import NormalDist

import h5py
import numpy as np
import pytest
from test_report import curve, table, value


@pytest.fixture(scope="module")
def study(honegumi, frame, tmp_path_factory):
    """Six seeded motions, each scaled to four peak accelerations."""
    folder, random = tmp_path_factory.mktemp("study"), np.random.default_rng(1)
    lines = ["format = 1", f"model = '{frame.with_name('frame.toml')}'", "targets = [0.3, 2.0, 2.4, 3.0]"]
    lines += ['intensity = { measure = "pga", unit = "g" }']
    for motion in range(6):
        np.savetxt(folder / f"{motion}.txt", [0, *random.normal(size=14), 0])
        ground = f'{{ file = "{motion}.txt", units = "g", dt = 0.1, direction = "x" }}'
        lines += ["[[motions]]", f'name = "<b>{motion}"', f"ground = [{ground}]"]
    (folder / "study.toml").write_text("\n".join(lines))
    honegumi("batch", folder / "study.toml", "-o", folder / "out")
    return folder / "out"


def index(folder):
    return json.loads((folder / "study.json").read_text(encoding="utf-8"))


def most_likely(bounds):
    """The lognormal median and dispersion, by a grid that closes in on the greatest likelihood."""

    def likelihood(mean, deviation):
        below = lambda x: NormalDist(mean, deviation).cdf(math.log(x)) if x else 0.0  # noqa: E731
        return sum(math.log(max(below(high) - below(low), 1e-300)) for low, high in bounds)

    best, steps = (0.0, 0.0), np.linspace(-2, 2, 15)
    for width in 0.5 ** np.arange(18):
        grid = [(best[0] + width * a, best[1] + width * b) for a in steps for b in steps]
        best = max(grid, key=lambda point: likelihood(point[0], math.exp(point[1])))
    return np.exp(best)


def fitted(page, state):
    return next([value(cell) for cell in row[1:]] for row in table(page, "Dispersion") if row[0] == state)


def test_stripes_give_percentile_profiles_and_the_most_likely_fragility(report, study):
    page, runs = report(study), index(study)["runs"]
    assert page.locator("main b, .alert").count() == 0
    trials = [
        (0, run["intensity"]) if run["status"] == "collapsed" else (run["intensity"], math.inf)
        for run in runs
    ]
    assert fitted(page, "Collapse")[2:] == pytest.approx(most_likely(trials), rel=2e-3)
    drifts = []
    for run in runs[::4]:
        with h5py.File(study / run["file"]) as results:
            drifts.append(100 * results["stages/quake/storeys/peak_drift_ratio"][:, 0])
    for place, percentile in enumerate([16, 50, 84]):
        drawn = curve(page, "0.3000 g: 6 runs", 6 + place)[0]
        assert drawn == pytest.approx(
            np.percentile(drifts, percentile, axis=0).repeat(2), abs=np.max(drifts) / 500
        )


def test_an_incremental_analysis_counts_motions_that_never_collapsed(report, study, tmp_path):
    summary, bounds = (
        index(study),
        [(0, 0.4), (0.55, 0.6), (0.9, 1.0), (1.1, 1.15), (1.4, 1.5)] + [(1.6, math.inf)] * 3,
    )
    template, summary["runs"] = summary["runs"][0] | {"peak_drift": None}, []
    for motion, (stood, fell) in enumerate(bounds):
        summary["brackets"].append(
            {"motion": str(motion), "survived": stood, "collapsed": fell if fell < 9 else None}
        )
        for intensity, status in [(stood, "complete"), (fell, "collapsed")]:
            if 0 < intensity < math.inf:
                summary["runs"].append(
                    template | {"motion": str(motion), "intensity": intensity, "status": status}
                )
    (tmp_path / "study.json").write_text(json.dumps(summary))
    row = fitted(report(tmp_path), "Collapse")
    assert row[:2] == [5, 3] and row[2:4] == pytest.approx(most_likely(bounds), rel=2e-3)


def test_what_a_study_lacks_is_said_on_the_page(report, study, tmp_path):
    folder, summary = shutil.copytree(study, tmp_path / "study"), index(study)
    summary["runs"] = [run for run in summary["runs"] if run["status"] == "complete"]
    summary["runs"][-1] |= {"status": "failed", "message": "no equilibrium"}
    summary["missing"] = ["kobe at scale 2"]
    (folder / "study.json").write_text(json.dumps(summary))
    (folder / summary["runs"][0]["file"]).unlink()
    text = report(folder).locator("main").text_content()
    for phrase in [
        "kobe at scale 2",
        "1 run failed",
        "no equilibrium",
        "profiles leave out",
        "no run reached it",
    ]:
        assert phrase in text
