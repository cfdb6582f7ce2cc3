"""One curved bridge with every kind of bridge stage, run in each way and held to a plain `honegumi run`."""

import contextlib
import math

import h5py
import numpy as np
import pytest

import honegumi as hg

pytestmark = pytest.mark.filterwarnings("ignore::honegumi.ModelWarning")

PANELS = 4
PIER_FEET = [190, 290]
LORRY = {"vehicle": "lorry", "lane": "lane"}
WAVE = [
    {"record": "pulse", "direction": "y", "wave_speed": 200, "wave_direction": "y"},
    {"record": "pulse", "direction": "x", "supports": PIER_FEET, "delay": 0.1},
]


def on_curve(radius, panel, z=0.0):
    angle = 0.5 * panel / PANELS
    return [radius * math.cos(angle), radius * math.sin(angle), z]


def bridge(inelastic):
    """Two arcs under plates, on radial bearings and two piers. An inelastic one has hinges and fibres."""
    geometry = "p-delta" if inelastic else "linear"
    model = hg.Model("kN", "m", geometry=geometry, consistent_mass=True, levels=[])
    model.material("deck", E=3e7, poisson=0.2, density=2.5)
    concrete = hg.law("kent-scott-park", strength=30e3, residual_strain=0.006)
    model.material("concrete", stress=concrete, poisson=0.2)
    model.material("rebar", stress=hg.law("menegotto-pinto", stiffness=2e8, yield_=420e3, ratio=0.02))
    model.section("girder", E=2e8, G=8e7, A=0.1, Iy=0.02, Iz=0.05, J=0.02, mass=2, expansion=1.2e-5)
    model.hinges("girder", surface={"t": 4000, "my": 2500, "ratio": 0.05})
    bars = {"material": "rebar", "diameter": 0.03, "count": [4, 4], "cover": 0.05}
    pier = {"material": "concrete", "bars": bars} if inelastic else {"material": "deck"}
    model.section("pier", shape="rectangle", depth=0.8, width=0.8, **pier)

    hinges = "girder" if inelastic else None
    for line, radius in [(100, 60), (200, 64)]:
        for panel in range(PANELS + 1):
            model.node(line + panel, *on_curve(radius, panel))
        for panel in range(1, PANELS + 1):
            end = line + panel
            model.member(end, end - 1, end, "girder", via=on_curve(radius, panel - 0.5), hinges=hinges)
        model.node(line + 90, *on_curve(radius, PANELS / 2, z=-6))
        model.member(line + 90, line + 90, line + PANELS // 2, "pier")
        model.support([line, line + PANELS], "ux uz", centre=[0, 0])
    model.support(PIER_FEET)
    for panel in range(PANELS + 1):
        model.member(300 + panel, 100 + panel, 200 + panel, "girder")
    for panel in range(1, PANELS + 1):
        corners = [99 + panel, 199 + panel, 200 + panel, 100 + panel]
        model.add("plates", id=panel, nodes=corners, material="deck", thickness=0.2)

    model.lane("lane", range(101, 101 + PANELS), beside=range(201, 201 + PANELS), offset=-1.5)
    model.vehicle("lorry", axles=[{"behind": 0, "fz": -60}, {"behind": 4, "fz": -170}])
    model.define("loads", "weight", self_weight=True)
    model.add(("loads", "heat", "temperature"), member=[101, 201], change=20, gradient_z=5)
    model.add(("loads", "lorry", "traffic"), position=9, **LORRY)
    model.record("pulse", 4 * np.sin(np.linspace(0, math.tau, 16)), dt=0.02, units="m/s2")
    return model


def with_stages(model):
    """A prop is struck and a brace added; another brace is lost as the earthquake meets a lorry."""
    model.support(201, "uz")
    model.member(400, 101, 202, "girder")
    model.member(401, 103, 202, "girder")
    combinations = [
        {"name": "traffic", "loads": {"weight": 1.35, "lorry": 1.5}},
        {"name": "heat", "loads": {"weight": 1, "heat": 1.5}},
    ]
    model.stage("design", "combination", combinations=combinations)
    model.stage("gravity", "static", loads={"weight": 1}, steps=2)
    model.stage("strike", "static", remove={"supports": 201}, add={"members": 400})
    model.stage("traverse", "traverse", steps=35, **LORRY)
    model.stage("spectrum", "spectrum", modes=6, code={"japan": 0.2}, direction="y", missing_mass=True)
    model.stage("cross", "dynamic", dt=0.04, traffic=[{"speed": 40, **LORRY}])
    model.stage(
        "quake",
        "dynamic",
        dt=0.02,
        ground=WAVE,
        traffic=[{"speed": 60, **LORRY}],
        damping={"ratio": 0.02, "modes": [1, 4]},
        remove={"members": 401},
    )
    return model


def datasets(path):
    with h5py.File(path) as file:
        stages = file["stages"]
        names = []
        stages.visit(names.append)
        return {name: stages[name][()] for name in names if isinstance(stages[name], h5py.Dataset)}


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


@pytest.fixture(scope="module", params=[False, True], ids=["linear", "inelastic"])
def plain(request, honegumi, tmp_path_factory):
    """The model, and the datasets that the command gives for it on one thread."""
    folder = tmp_path_factory.mktemp("bridge")
    model = with_stages(bridge(inelastic=request.param))
    model.save(folder / "bridge.toml")
    honegumi("run", folder / "bridge.toml", "-o", folder / "plain.h5", "--threads", 1)
    return model, datasets(folder / "plain.h5")


def test_python_on_two_threads_gives_the_same_bits(plain, tmp_path):
    model, expected = plain
    model.run(tmp_path / "out.h5", threads=2)
    np.testing.assert_equal(datasets(tmp_path / "out.h5"), expected)


def test_stepping_gives_the_same_bits(plain, tmp_path):
    model, expected = plain
    with hg.Simulation(model, tmp_path / "out.h5") as simulation:
        for stage in model["stages"]:
            if stage["kind"] in ("combination", "spectrum"):
                simulation.run(stage["name"])
                continue
            simulation.begin(stage["name"])
            while simulation.step():
                pass
    np.testing.assert_equal(datasets(tmp_path / "out.h5"), expected)


def test_a_run_that_is_stopped_again_and_again_resumes_with_the_same_bits(plain, tmp_path):
    model, expected = plain
    stopped_in = set()

    def stop_once(name, fraction):
        if name not in stopped_in:
            stopped_in.add(name)
            raise KeyboardInterrupt

    # The work is on another thread, so where each stop lands may vary.
    for _ in model["stages"]:
        with contextlib.suppress(KeyboardInterrupt):
            model.run(tmp_path / "out.h5", resume=True, progress=stop_once)
    model.run(tmp_path / "out.h5", resume=True)
    np.testing.assert_equal(datasets(tmp_path / "out.h5"), expected)


def test_each_run_of_a_study_is_that_of_its_motion_alone(plain, tmp_path):
    model, _ = plain
    grounds = {"wave": WAVE, "uniform": [{"record": "pulse", "direction": 30}]}
    motions = [{"name": name, "ground": ground} for name, ground in grounds.items()]
    output = {"fields": ["displacement", "reaction", "section_force", "plate_force"]}
    study = hg.Study(model, stage="quake", motions=motions, scales=[0.5], output=output)
    for run in study.run(tmp_path / "study").runs:
        alone = model.copy()
        ground = [{**row, "scale": run.scale} for row in grounds[run.motion]]
        alone["stages"][-1].update(ground=ground, output=output)
        expected = alone.run()["quake"]
        for field in output["fields"]:
            assert_close(run.results()["quake"][field], expected[field])


def test_a_row_of_a_traverse_is_the_vehicle_standing_there():
    model = bridge(inelastic=False)
    model.stage("traverse", "traverse", steps=35, **LORRY)
    traverse = model.run()["traverse"]
    model["loads"]["lorry"]["traffic"][0]["position"] = traverse.position[13]
    model["stages"] = []
    model.stage("standing", "combination", combinations=[{"name": "lorry", "loads": {"lorry": 1}}])
    standing = model.run()["standing"]
    for field in ["displacement", "reaction", "section_force", "plate_force"]:
        assert_close(traverse[field][13], standing[field][1])


def test_equal_motions_of_the_supports_give_the_forces_of_a_uniform_one():
    stages = []
    for supports in [None, "all"]:
        model = bridge(inelastic=False)
        ground = [{"record": "pulse", "direction": 30, "supports": supports}]
        model.stage("quake", "dynamic", dt=0.02, ground=ground, damping={"ratio": 0.05, "modes": [1, 4]})
        stages.append(model.run()["quake"])
    for field in ["acceleration", "reaction", "member_force", "plate_force"]:
        assert_close(stages[1][field], stages[0][field])


def test_a_study_takes_displacement_records_in_its_rows(tmp_path):
    time = np.arange(16) * 0.02
    slip = np.c_[time, 0.01 * np.sin(np.pi * time / 0.6) ** 2]
    np.savetxt(tmp_path / "slip.csv", slip, delimiter=",", header="time,displacement", comments="")
    model = bridge(inelastic=False)
    model.stage("quake", "dynamic", dt=0.02, duration=0.3, ground=WAVE)
    model.save(tmp_path / "bridge.toml")
    row = f'{{ displacement = "slip.csv", direction = "x", supports = {PIER_FEET} }}'
    (tmp_path / "study.toml").write_text(
        'format = 1\nmodel = "bridge.toml"\noutput = { fields = ["displacement"], nodes = [190] }\n'
        f'[[motions]]\nname = "slip"\nground = [{row}]\n'
    )
    [run] = hg.Study.load(tmp_path / "study.toml").run(tmp_path / "study").runs
    # The average-acceleration rule misses by dt²/12 times the change in the acceleration.
    allowed = 0.02**2 / 12 * 0.01 * (2 * np.pi / 0.6) ** 2
    np.testing.assert_allclose(run.results()["quake"]["displacement"][:, 0, 0], slip[:, 1], atol=allowed)


def test_planned_steps_go_on_from_a_step_of_the_callers_own():
    model = bridge(inelastic=False)
    model.stage("traverse", "traverse", steps=4, **LORRY)
    length = model.run()["traverse"].position[-1]
    with hg.Simulation(model) as simulation:
        simulation.begin("traverse")
        simulation.step(0.7 * length)
        simulation.step()
        assert simulation.time == pytest.approx(0.8 * length)


def park_on_a_missing_member(model):
    model.stage("strike", "static", remove={"members": 101})
    model.stage("park", "static", loads={"lorry": 1})


def park_by_two_negative_factors(model):
    model.stage("strike", "static", remove={"members": 101})
    model.stage("negated", "static", loads={"lorry": -1}, path=[-1])


def move_a_missing_support(model):
    ground = [{"record": "pulse", "direction": "x", "supports": [100]}]
    model.stage("quake", "dynamic", dt=0.02, ground=ground, remove={"supports": 100})


TWO_MOTIONS = [{"record": "pulse", "direction": "x", "supports": nodes} for nodes in (190, PIER_FEET)]
FAULTS = {
    "not continuous in stage `park`": park_on_a_missing_member,
    "not continuous in stage `negated`": park_by_two_negative_factors,
    "lacks all the supports": move_a_missing_support,
    "not continuous": lambda model: model.lane("lane", [101, 103]),
    "goes beyond member 101": lambda model: model.member_load("weight", 101, wz=-1, between=[2, 9]),
    "two motions in one direction": lambda model: model.stage("q", "dynamic", dt=0.02, ground=TWO_MOTIONS),
    "plate 1 is warped": lambda model: model["nodes"][0].update(z=1),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_faulty_input_is_named(cause):
    model = bridge(inelastic=False)
    FAULTS[cause](model)
    with pytest.raises(hg.InputError, match=cause):
        model.check()


@pytest.mark.parametrize("name", ["design", "spectrum"])
def test_superposition_is_refused_after_yield(name):
    simulation = hg.Simulation(with_stages(bridge(inelastic=True)))
    simulation.run("overload", "static", loads={"lorry": 25}, path=[1, 0])
    with pytest.raises(hg.AnalysisError, match="cannot be superposed on a structure that has yielded"):
        simulation.run(name)
