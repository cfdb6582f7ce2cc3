"""The binary under test, small models run through it, and a browser."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "tests" / "models"
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def binary():
    path = Path(os.environ.get("HONEGUMI", ROOT / "target" / "release" / "honegumi")).resolve()
    assert path.is_file(), f"{path} is missing: build it, or set HONEGUMI to the binary"
    return path


@pytest.fixture(scope="session")
def honegumi(binary):
    """Runs the binary, and checks its exit code."""

    def run(*arguments, code=0):
        done = subprocess.run([binary, *map(str, arguments)], capture_output=True, encoding="utf-8")
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def analyse(honegumi, tmp_path_factory):
    """Runs a model of tests/models with some of its text replaced, and gives the result file."""

    def run(name, changes=(), code=0):
        text = (MODELS / f"{name}.toml").read_text(encoding="utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        model = tmp_path_factory.mktemp(name) / f"{name}.toml"
        model.write_text(text, encoding="utf-8")
        honegumi("run", model, "-o", model.with_name("out.h5"), code=code)
        return model.with_name("out.h5")

    return run


@pytest.fixture(scope="session")
def frame(analyse):
    return analyse("frame")


@pytest.fixture(scope="session")
def bow(analyse):
    return analyse("bow")


@pytest.fixture(scope="session")
def selected(analyse):
    """The frame, with histories of only two nodes and one member."""
    return analyse(
        "frame", [("dt = 0.02", "dt = 0.02\noutput = { nodes = [22, 11], members = [25], interval = 3 }")]
    )


@pytest.fixture(scope="session")
def envelopes(analyse):
    """The frame, with no history but its energies."""
    return analyse("frame", [("dt = 0.02", "dt = 0.02\noutput = { fields = [] }")])


@pytest.fixture(scope="session")
def failed(analyse):
    """The girder, loaded in steps past what it can bear."""
    overload = [
        ('kind = "collapse"', 'kind = "static"\npath = [10.0]'),
        ('name = "collapse"', 'name = "overload"'),
    ]
    return analyse("bow", overload, code=3)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    assert path, "the page tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


@pytest.fixture
def report(honegumi, browser, tmp_path):
    """Opens the report on an input. A page must log no error and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": 1200, "height": 900}, offline=True)
    output, faults = tmp_path / "report.html", []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url != output.as_uri() and faults.append(request.url))

    def open_report(source):
        honegumi("report", source, "-o", output)
        page.goto(output.as_uri())
        assert "NaN" not in page.locator("main").inner_html()
        return page

    yield open_report
    page.close()
    assert faults == []
