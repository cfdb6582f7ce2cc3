"""A simulation: stepped, questioned and edited."""

import math

import numpy as np
import pytest

import honegumi as hg

SHAKE = {"dt": 0.01, "ground": [{"record": "shake", "direction": "x"}]}


@pytest.fixture
def yielding(column):
    """The column, which now yields at 20 kN, with a record that makes it do so."""
    column.hinges("base", my=hg.law("bilinear", yield_=60, ratio=0.05))
    column["members"][0]["hinges"] = "base"
    column.record("shake", 3 * np.sin(0.1 * np.arange(150)), dt=0.01, units="m/s2")
    return column


def test_steps_taken_singly_have_the_bits_of_a_run_and_write_its_file(yielding, honegumi, tmp_path):
    yielding.stage("push", "static", loads={"push": 1}, steps=2)
    with hg.Simulation(yielding, tmp_path / "live.h5") as simulation:
        simulation.run("push")
        simulation.begin("quake", "dynamic", **SHAKE)
        rows = []
        while simulation.step():
            nodal = [simulation.displacement(20), simulation.acceleration(20), simulation.reaction(10)]
            rows.append([*nodal, *simulation.member_force(7)])
    yielding.stage("quake", "dynamic", **SHAKE)
    whole = yielding.run()["quake"]
    assert whole.figures["peak_ductility"] > 2
    expected = [whole.displacement(20), whole.acceleration(20), whole.reaction(10)]
    expected += [whole.member_force(7)[:, end] for end in (0, 1)]
    assert np.array_equal(rows, np.stack(expected, axis=1)[1:])

    live = hg.Results(*simulation.files)
    assert live["quake"].fields == whole.fields
    for field in whole.fields:
        assert np.array_equal(live["quake"][field], whole[field], equal_nan=True), field
    again = hg.Model.from_keys(live.input()).run()["quake"]
    assert np.array_equal(again.displacement(), whole.displacement())
    honegumi("report", tmp_path / "live.h5")


def test_any_increment_may_be_taken_past_the_end(column, tmp_path):
    with hg.Simulation(column, tmp_path / "out.h5") as simulation:
        simulation.begin("push", "static", loads={"push": 1}, steps=1, output={"interval": 2})
        for increment in (0.5, 2.0, -1.0):
            assert simulation.step(increment)
        assert simulation.load_factor == pytest.approx(1.5)
        assert simulation.displacement([20, 10], "ux") == pytest.approx([0.0075, 0])
        assert simulation.loads == pytest.approx({"push": 1.5})
    assert hg.Results(tmp_path / "out.h5")["push"].load_factor == pytest.approx([0, 2.5, 1.5])


def test_a_failed_step_raises_and_a_smaller_one_goes_on(yielding):
    yielding["hinges"]["base"]["my"]["ratio"] = 0
    simulation = hg.Simulation(yielding)
    simulation.begin("push", "static", loads={"push": 1})
    simulation.step(3.0)
    with pytest.raises(hg.AnalysisError):
        simulation.step(3.0)
    assert simulation.status == "failed"
    assert 3 <= simulation.load_factor <= 4 + 1e-6
    assert simulation.reaction(10, "ux") == pytest.approx(-5 * simulation.load_factor)
    before = simulation.load_factor
    simulation.step(-1.0)
    assert simulation.load_factor == pytest.approx(before - 1)
    assert simulation.end().status == "complete"


def test_a_collapse_ends_the_steps(yielding):
    simulation = hg.Simulation(yielding)
    simulation.begin("quake", "dynamic", **SHAKE, collapse_drift=0.005)
    while simulation.step():
        pass
    assert simulation.status == "collapsed"
    assert abs(simulation.displacement(20, "ux")) >= 0.005 * 3
    with pytest.raises(hg.AnalysisError):
        simulation.step(0.01)


def test_a_prop_is_added_free_of_stress_and_then_lost(column, tmp_path):
    with hg.Simulation(column, tmp_path / "out.h5") as simulation:
        simulation.run("first", "static", loads={"push": 1})
        with simulation.edit() as model:
            model.device("prop", ux=hg.law("elastic", stiffness=4000))
            model.link(1, None, 20, "prop", axis=[1, 0, 0])
        simulation.run("second", "static", loads={"push": 1})
        assert simulation.displacement(20, "ux") == pytest.approx(0.005 + 0.001)
        assert abs(simulation.element("links", 1, "link_force")[0]) == pytest.approx(4)
        with simulation.edit() as model:
            model.remove("links", id=1)
        simulation.run("loss", "dynamic", dt=0.001, duration=0.7)
    first, second, third = map(hg.Results, simulation.files)
    assert [file.name for file in simulation.files] == ["out.h5", "out-2.h5", "out-3.h5"]
    assert [stage.name for stage in first.stages + second.stages] == ["first", "second"]
    loss = third["loss"]
    assert loss.displacement(20, "ux") == pytest.approx(0.01 - 0.004 * np.cos(10 * loss.time), abs=1e-6)


def test_new_loads_and_masses_stay_in_one_file_and_a_refused_edit_changes_nothing(column, tmp_path):
    with hg.Simulation(column, tmp_path / "out.h5") as simulation:
        simulation.run("first", "static", loads={"push": 1})
        with pytest.raises(hg.InputError, match="mechanism"), simulation.edit() as model:
            model["supports"][0]["fix"] = "ux uz"
        with simulation.edit() as model:
            model.nodal_load("pull", 20, fx=-8)
            model.mass(20, 30)
        with pytest.raises(hg.InputError, match="already has a stage"):
            simulation.run("first", "static", loads={"pull": 1})
        simulation.run("second", "static", loads={"pull": 1})
        assert simulation.modes(1)[0].circular_frequency == pytest.approx(5)
    results = hg.Results(*simulation.files)
    assert results["second"].displacement(20, "ux")[[0, -1]] == pytest.approx([0.005, -0.003])
    assert "pull" not in column["loads"]


def test_modes_and_buckling_shapes_are_read_by_id(column):
    column.nodal_load("weight", 20, fz=-1)
    simulation = hg.Simulation(column)
    mode = simulation.modes(1)[0]
    assert mode.period == pytest.approx(2 * np.pi / 10)
    assert mode.at(20)[0] == pytest.approx(10**-0.5)
    euler = np.pi**2 * 2e8 * 4.5e-5 / (2 * 3) ** 2
    assert simulation.buckling({"weight": 1})[0].load_factor == pytest.approx(euler, rel=0.01)


def test_a_snapshot_starts_another_simulation_from_the_same_state(yielding):
    first, second = hg.Simulation(yielding), hg.Simulation(yielding)
    first.run("push", "static", loads={"push": 5})
    first.run("unload", "static", loads={"push": -5})
    second.restore(first.snapshot())
    for simulation in (first, second):
        simulation.run("quake", "dynamic", **SHAKE)
    assert np.array_equal(first.displacement(20), second.displacement(20))


def test_a_stage_does_not_see_a_file_that_has_changed(column, tmp_path):
    table = tmp_path / "loads.csv"
    table.write_text("node,fx\n20,5\n")
    column["loads"] = {"push": {"nodal": table}}
    simulation = hg.Simulation(column)
    table.unlink()
    simulation.run("push", "static", loads={"push": 1})
    assert simulation.displacement(20, "ux") == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda simulation: simulation.step(), "no stage"),
        (lambda simulation: simulation.displacement(11), "no node 11"),
        (lambda simulation: simulation.reaction([20]), "no support"),
        (lambda simulation: simulation.member_force(8), "no element 8 in `members`"),
        (lambda simulation: simulation.element("members", 7, "colour"), "no quantity"),
        (lambda simulation: simulation.modes(0), "modes"),
        (lambda simulation: simulation.begin("quake"), "no stage `quake`"),
        (lambda simulation: simulation.begin("m", "modal", modes=1), "no steps"),
        (lambda simulation: simulation.run("p", "static", loads={"pusch": 1}), "did you mean `push`"),
        (lambda simulation: simulation.run("p", "static", loads={"push": np.nan}), "NaN"),
        (lambda simulation: simulation.restore(b"not a snapshot"), "snapshot"),
    ],
)
def test_a_faulty_call_is_an_input_error(column, call, words):
    with pytest.raises(hg.InputError, match=words):
        call(hg.Simulation(column))


def test_a_stage_knows_the_mass_of_inner_fibres():
    """A bar with EA/L = 500, whose only mass, 5 at its end, is in its middle fibre. So ω = 10."""
    model = hg.Model("kN", "m", plane="xz")
    model.node(1, x=0, z=0)
    model.node(2, x=1, z=0)
    model.member(1, 1, 2, "bar", divisions=1)
    model.support(1)
    model.support(2, "uz ry")
    model.material("light", E=100)
    model.material("heavy", E=100, density=10)
    fibres = [{"material": "light" if z else "heavy", "z": z, "area": 1} for z in range(-2, 3)]
    model.section("bar", fibres=fibres)
    simulation = hg.Simulation(model)
    with pytest.raises(hg.InputError, match="9"):
        simulation.begin("free", "dynamic", dt=1e-3, duration=0.1, velocities=[{"node": 9, "ux": 1}])
    simulation.begin("free", "dynamic", dt=1e-3, duration=0.1, velocities=[{"node": 2, "ux": 1}])
    while simulation.step():
        pass
    assert simulation.displacement(2, "ux") == pytest.approx(math.sin(1) / 10, rel=1e-4)


def test_steps_have_the_same_bits_however_the_threads_take_turns(column):
    """Enough nodes to start on the pool, and enough steps to try the calling thread alone."""
    for k in range(100, 700, 2):
        column.node(k, x=k, z=0)
        column.node(k + 1, x=k, z=3)
        column.member(k, k, k + 1, "column")
        column.support(k)
        column.mass(k + 1, k)

    def sways(threads):
        simulation = hg.Simulation(column, threads=threads)
        simulation.begin("free", "dynamic", dt=0.01, duration=1, velocities=[{"node": 101, "ux": 1}])
        return [simulation.displacement(101, "ux") for _ in iter(simulation.step, False)]

    assert sways(1) == sways(2)
