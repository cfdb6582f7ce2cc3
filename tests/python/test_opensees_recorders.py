"""Responses are planned once and read in bulk, and must follow every change to the model."""

import math
import random
import struct

import pytest

import honegumi.opensees as ops
from honegumi import _native
from honegumi.opensees.recorders import Interval
from honegumi.opensees.recorders.output import Layout


@pytest.fixture(autouse=True)
def cantilever(tmp_path, monkeypatch):
    """3 high, with 3EI/L³ = 1000 and a mass of 10. Each step adds a force of 5 at its top."""
    monkeypatch.chdir(tmp_path)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 3.0, "-mass", 10.0, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    add_column(1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 5.0, 0.0, 0.0)
    ops.analysis("Static")
    yield
    ops.wipe()


def add_column(tag):
    ops.element("elasticBeamColumn", tag, 1, 2, 0.01, 2e8, 4.5e-5, 1)


def contents(name):
    ops.remove("recorders")
    with open(name, "rb") as file:
        return file.read()


def assert_rows(name, rows):
    found = [[float(word) for word in line.split()] for line in contents(name).splitlines()]
    assert found == [pytest.approx(row, rel=1e-5, abs=1e-9) for row in rows]


def awkward_numbers():
    chance = random.Random(1)
    numbers = [0.0, -0.0, math.inf, -math.inf, math.nan, 5e-324, 1.7976931348623157e308]
    numbers += struct.unpack("2000d", chance.randbytes(16000))
    numbers += [chance.uniform(-1, 1) * 10.0 ** chance.randint(-20, 20) for _ in range(4000)]
    # Ties, and the numbers that round up to a power of ten.
    leading = ("1", "2.5", "1.25", "1.234565", "9.5", "9.999995", "9.9999999995")
    for edge in (float(f"{digits}e{power}") for digits in leading for power in range(-110, 110)):
        numbers += [math.nextafter(edge, 0), edge, math.nextafter(edge, math.inf)]
    return numbers


@pytest.mark.parametrize("style", "ge")
@pytest.mark.parametrize("precision", [0, 1, 2, 6, 9, 10, 11, 17, 30])
def test_numbers_are_written_as_c_writes_them(precision, style):
    numbers = awkward_numbers()
    rows = []
    layout = Layout(b"", b" ", b"", precision, style == "e")
    recorder = _native.Recorder(rows.append, layout, False, Interval(0.0, 0.0), False)
    _native.Gauges([[([], number) for number in numbers]]).record(None, [], [recorder], 0.0)
    assert rows[0].decode().split() == [f"{number:.{precision}{style}}" for number in numbers]


def test_each_kind_of_file_has_its_layout():
    for flag in ("-file", "-csv", "-xml", "-binary"):
        ops.recorder("Node", flag, flag[1:], "-time", "-node", 2, "-dof", 1, "disp")
    ops.recorder("Node", "-file", "e", "-scientific", "-precision", 2, "-node", 2, "-dof", 1, "disp")
    ops.analyze(2)
    assert contents("file") == b"1 0.005\n2 0.01\n"
    assert contents("csv") == b"1,0.005\n2,0.01\n"
    assert b"<Data>\n        1 0.005 \n        2 0.01 \n        </Data>" in contents("xml")
    assert struct.unpack("=2dx2dx", contents("binary")) == pytest.approx((1, 0.005, 2, 0.01))
    assert contents("e") == b"5.00e-03\n1.00e-02\n"


@pytest.mark.parametrize("precision", [-1, 256])
def test_an_impossible_precision_is_refused(precision):
    with pytest.raises(ops.OpenSeesError, match="`-precision` must be from 0 to 255"):
        ops.recorder("Node", "-file", "out", "-precision", precision, "-node", 2, "-dof", 1, "disp")


def test_recorders_come_and_go_between_steps():
    first = ops.recorder("Drift", "-file", "drift", "-iNode", 1, "-jNode", 2, "-dof", 1, "-perpDirn", 2)
    ops.analyze(1)
    ops.recorder("Node", "-file", "base", "-node", 1, "-dof", 1, 3, 4, "reaction")
    ops.analyze(1)
    ops.remove("recorder", first)
    ops.analyze(1)
    assert_rows("drift", [[0.005 / 3], [0.01 / 3]])
    assert_rows("base", [[-10, 30, 0], [-15, 45, 0]])


def test_a_record_before_any_analysis_does_not_fix_the_later_rows():
    ops.recorder("Node", "-file", "top", "-node", 2, "-dof", 1, "disp")
    ops.recorder("Element", "-file", "shear", "-ele", 1, "-dof", 1, "force")
    ops.record()
    ops.analyze(1)
    assert_rows("top", [[0], [0.005]])
    assert_rows("shear", [[0], [-5]])


def test_responses_follow_added_and_removed_elements():
    ops.recorder("Element", "-file", "shear", "-ele", 1, "-dof", 1, "force")
    ops.analyze(1)
    assert ops.eleForce(1, 1) == pytest.approx(-5)
    add_column(2)
    ops.analyze(1)
    assert [ops.eleResponse(tag, "force")[0] for tag in (1, 2)] == pytest.approx([-7.5, -2.5])
    ops.remove("element", 1)
    ops.record()
    ops.analyze(1)
    assert [ops.eleForce(2, 1), ops.nodeReaction(1, 1)] == pytest.approx([-15, -15])
    assert_rows("shear", [[-5], [-7.5], [0], [0]])


def test_a_mode_is_that_of_the_last_eigen():
    ops.recorder("Node", "-file", "mode", "-node", 2, "-dof", 1, "eigen 1")
    ops.analyze(1)
    for mass in (4.0, 25.0):
        ops.mass(2, mass, 0.0, 0.0)
        ops.analyze(1)
        ops.eigen(1)
        ops.record()
    assert contents("mode").replace(b"-", b"").split() == [b"0", b"0", b"0.5", b"0.5", b"0.2"]


def test_a_displacement_that_was_set_is_recorded_until_the_next_step():
    ops.recorder("Node", "-file", "top", "-node", 2, "-dof", 1, "disp")
    ops.analyze(1)
    ops.setNodeDisp(2, 1, 0.25)
    ops.record()
    ops.analyze(1)
    assert_rows("top", [[0.005], [0.25], [0.01]])


def test_an_envelope_is_on_disk_in_every_step_if_asked_and_starts_again_at_a_reset(tmp_path):
    ops.recorder("EnvelopeNode", "-file", "base", "-time", "-closeOnWrite", "-node", 1, "-dof", 1, "reaction")
    for _ in range(3):
        ops.analyze(1)
    assert (tmp_path / "base").read_text() == "3 -15\n1 -5\n3 15\n"
    ops.reset()
    ops.analyze(2)
    assert_rows("base", [[2, -10], [1, -5], [2, 10]])


def test_only_equal_sections_are_merged():
    """Bars whose sections differ in one inner fibre. The last fibre of each lies beyond its patch."""
    ops.uniaxialMaterial("Elastic", 1, 100.0)
    areas = {11: 1.0, 12: 1.0, 13: 6.0}
    for tag, area in areas.items():
        ops.section("Fiber", tag)
        ops.patch("rect", 1, 2, 1, -0.5, -1.0, 0.5, 1.0)
        for y, own in ((-2.0, 1.0), (0.0, area), (2.0, 1.0)):
            ops.fiber(y, 0.0, own, 1)
        ops.node(tag, 1.0, 0.0)
        ops.element("dispBeamColumn", tag, 1, tag, 2, tag, 1)
        ops.fix(tag, 0, 1, 1)
        ops.load(tag, 1.0, 0.0, 0.0)
    ops.analyze(1)
    assert [ops.nodeDisp(tag, 1) for tag in areas] == pytest.approx([1 / 500, 1 / 500, 1 / 1000])
