"""The pages of `honegumi report` on results and models, in a browser."""

import shutil
import subprocess
import tomllib

import h5py
import numpy as np
import pytest


def picture(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.getElementById('view').toDataURL()")


def table(page, heading):
    rows = page.locator("table", has_text=heading).last.locator("tbody tr")
    return [row.locator("td").all_text_contents() for row in rows.all()]


def value(cell):
    return float(cell.split()[0].replace("−", "-").replace(",", ""))


def curve(page, title, place=0):
    """A curve of a plot, read back through the labels of its ticks."""
    figure = page.locator("figure", has_text=title).first
    path = figure.locator("g[stroke-linejoin] path[d*=L]").nth(place).get_attribute("d")
    pixels = np.array(path[1:].replace("L", " ").split(), float).reshape(-1, 2)
    columns = []
    for axis, anchor, baseline in [("x", "middle", 0), ("y", "end", 4)]:
        ticks = figure.locator(f"g[text-anchor={anchor}] text").all()
        places = [float(tick.get_attribute(axis)) - baseline for tick in ticks]
        line = np.polyfit(places, [value(tick.text_content()) for tick in ticks], 1)
        columns.append(np.polyval(line, pixels[:, len(columns)]))
    return columns


@pytest.mark.parametrize("name", ["out.h5", "frame.toml"])
def test_markup_in_the_users_text_stays_text(report, frame, name):
    model = tomllib.loads(frame.with_name("frame.toml").read_text(encoding="utf-8"))
    page = report(frame.with_name(name))
    assert page.title() == page.locator("h1").text_content() == model["title"]
    assert model["stages"][1]["name"] in page.locator("main").text_content()
    assert page.locator("img").count() == 0 and page.evaluate("window.injected") is None


def test_the_view_turns_zooms_and_plays(report, frame):
    page = report(frame)
    seen = [picture(page)]
    page.locator("#time").fill("100")
    seen.append(picture(page))
    assert page.locator("#moment").text_content() == "t = 2.000 s"
    page.mouse.move(600, 500)
    page.mouse.down()
    page.mouse.move(680, 540)
    page.mouse.up()
    seen.append(picture(page))
    page.mouse.wheel(0, -200)
    page.wait_for_function("before => document.getElementById('view').toDataURL() !== before", arg=seen[-1])
    page.locator("#time").fill("0")
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("document.getElementById('time').value > 2")
    page.get_by_role("button", name="Pause").click()
    seen.append(picture(page))
    page.locator(".shapes button").nth(1).click()
    seen.append(picture(page))
    assert page.locator("#moment").text_content().startswith("Mode 2")
    assert len(set(seen)) == 5


def test_the_view_holds_the_displacements_and_yielded_hinges_of_each_row(report, frame):
    page = report(frame)
    with h5py.File(frame) as results:
        displacement, states = results["stages/quake/displacement"][:], results["stages/quake/hinge_state"][:]
    assert int(page.locator("#time").input_value()) == abs(displacement[:, :, 0]).max(axis=1).argmax()
    for row in [0, 12, 40, 100]:
        page.locator("#time").fill(str(row))
        picture(page)
        shown = page.evaluate(f"Array.from(viewer.layer.frame({row}), (k) => k * viewer.layer.scales[{row}])")
        expected = displacement[row, :, :3].ravel()
        np.testing.assert_allclose(shown[: expected.size], expected, atol=1e-4 * abs(expected).max())
        assert page.evaluate("viewer.painter.marks.length") == np.count_nonzero(states[row])
    assert states[-1].any()


def test_plots_and_tables_show_the_numbers_of_the_file(report, frame):
    page = report(frame)
    with h5py.File(frame) as results:
        quake = results["stages/quake"]
        worst = quake["hinges/ductility"][:].argmax()
        loop = curve(page, "Plastic rotation (rad)")
        for drawn, name in zip(loop, ["hinge_deformation", "hinge_force"], strict=True):
            exact = quake[name][:, worst]
            assert [drawn.min(), drawn.max()] == pytest.approx(
                [exact.min(), exact.max()], abs=np.ptp(exact) / 200
            )
        drifts = 100 * quake["storeys/peak_drift_ratio"][:, 0]
        assert curve(page, "Peak storey drift", 1)[0] == pytest.approx(drifts.repeat(2), rel=0.005)
        assert [value(row[2]) for row in table(page, "Storey")] == pytest.approx(drifts[::-1], rel=1e-3)
        assert value(table(page, "Ductility")[0][2]) == pytest.approx(
            quake["hinges/ductility"][worst], rel=1e-3
        )
        periods = next(stage["period"][:] for stage in results["stages"].values() if "period" in stage)
        assert [value(row[1]) for row in table(page, "Frequency")] == pytest.approx(periods, rel=1e-3)
    for label in ["Shear (kN)", "my (kN·m)", "Energy (kN·m)", "Acceleration (m/s²)", "Link 7, along local x"]:
        assert page.locator("#stage-2 figure", has_text=label).count() > 0
    assert page.locator(".alert").count() == 0


def test_a_collapse_shows_its_mechanism_sequence_and_interaction_paths(report, bow):
    page = report(bow)
    torsion, bending = curve(page, "Initial yield surface")
    assert np.hypot(torsion[-1] / 500, bending[-1] / 800) == pytest.approx(1, abs=0.01)
    assert {row[1] for row in table(page, "Order")[:2]} == {"Member 1, end i", "Member 2, end j"}
    page.get_by_role("button", name="Collapse mechanism").click()
    picture(page)
    assert "Plastic hinge" in page.locator("#legend").text_content()


def test_a_model_shows_its_supports_and_local_axes(report, frame):
    page = report(frame.with_name("frame.toml"))
    assert table(page, "Freedoms held")[0][1:] == ["2", "1, 2"]
    # Member 1 is a column, so its local x, y and z are global Z, −Y and X.
    assert page.evaluate("Array.from(viewer.scene.axes.slice(0, 9), (k) => k / 127)") == [
        0,
        0,
        1,
        0,
        -1,
        0,
        1,
        0,
        0,
    ]
    with_axes = picture(page)
    page.get_by_label("Local axes").uncheck()
    assert picture(page) != with_axes


def test_what_a_file_lacks_is_said_on_the_page(report, selected, envelopes, failed):
    text = report(selected).locator("main").text_content()
    assert "only the last step is shown" in text and "did not select their members" in text
    text = report(envelopes).locator("main").text_content()
    assert "no displacement history" in text and "no loops are drawn" in text and "Peak storey drift" in text
    page = report(failed)
    assert "failed, and its results are incomplete" in page.locator("main > .alert").first.text_content()
    assert page.locator(".status.complete").count() == 0


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda results: results.attrs.modify("status", "running"), "never ended"),
        (lambda results: results.attrs.modify("format_version", 2), "format version 2"),
        (lambda results: results.attrs.pop("format_version"), "not a honegumi result"),
        (lambda results: results.pop("model/nodes/position"), "damaged"),
        (None, "cannot be read as HDF5"),
    ],
)
def test_a_bad_file_is_refused_and_the_old_output_kept(honegumi, frame, tmp_path, spoil, message):
    result = tmp_path / "bad.h5"
    result.write_bytes(frame.read_bytes()[: None if spoil else 9000])
    if spoil:
        with h5py.File(result, "r+") as results:
            spoil(results)
    assert message in honegumi("info", result, code=2).stderr
    for command, name in [("report", "a.html"), ("export", "a.csv"), ("export", "a.vtkhdf")]:
        (tmp_path / name).write_text("old")
        assert message in honegumi(command, result, "-o", tmp_path / name, code=2).stderr
        assert (tmp_path / name).read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.parametrize(("command", "name"), [("report", "out.html"), ("export", "out.vtkhdf")])
def test_the_input_is_never_replaced(honegumi, frame, tmp_path, command, name):
    result = shutil.copy(frame, tmp_path / name)
    (tmp_path / "alias").symlink_to(tmp_path)
    assert "replace the input" in honegumi(command, result, "-o", tmp_path / "alias" / name, code=2).stderr
    honegumi(command, result, "-o", tmp_path / "other.h5", code=2)
    assert result.read_bytes() == frame.read_bytes()


def test_no_spoilt_dataset_brings_a_panic(binary, frame, bow, tmp_path):
    random, result = np.random.default_rng(1), tmp_path / "spoilt.h5"
    spoilers = [
        lambda values: None,
        lambda values: values[:0],
        lambda values: values[1:],
        lambda values: values.ravel(),
        lambda values: np.concatenate([values, values]),
        lambda values: np.full(values.shape, np.nan),
        lambda values: np.full(values.shape, -1e300),
    ]
    for trial in range(40):
        shutil.copy([frame, bow][trial % 2], result)
        with h5py.File(result, "r+") as results:
            paths = []
            results.visit(paths.append)
            path = random.choice([path for path in paths if isinstance(results[path], h5py.Dataset)])
            values, attributes = random.choice(spoilers)(results[path][:]), dict(results[path].attrs)
            del results[path]
            if values is not None:
                results.create_dataset(path, data=values).attrs.update(attributes)
        for command in ["info", "report", "export -o a.vtkhdf", "export -o a.csv"]:
            done = subprocess.run([binary, *command.split(), result], cwd=tmp_path, capture_output=True)
            assert done.returncode in (0, 2), (path, command, done.stderr)
