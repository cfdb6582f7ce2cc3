#!/usr/bin/env python3
"""Remake docs/images/report.png from the report on the example building.

Needs Playwright, and chromium on PATH. HONEGUMI names the binary, by default target/release/honegumi.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
# Keeps the view, and brings the earthquake's figures and three of its plots up below it.
EXCERPT = """() => {
  const quake = document.querySelector("section:last-of-type");
  const figures = [...quake.querySelectorAll("figure")];
  const plots = quake.querySelector(".across-3").cloneNode();
  for (const text of ["Peak storey drift", "Peak storey shear", "Plastic rotation"]) {
    plots.append(figures.find((figure) => figure.textContent.includes(text)));
  }
  plots.lastChild.style.alignContent = "center";
  const cards = quake.querySelector(".cards");
  cards.replaceChildren(...[...cards.children].slice(0, 5));
  const main = document.querySelector("main");
  main.replaceChildren(document.querySelector(".viewer"), cards, plots);
  main.style.paddingBlock = "20px";
  for (const part of document.querySelectorAll("nav, footer")) part.remove();
}"""


def main() -> None:
    binary = os.environ.get("HONEGUMI", ROOT / "target/release/honegumi")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        result = Path(folder) / "building.h5"
        subprocess.run([binary, "run", ROOT / "examples/building.toml", "-o", result], check=True)
        subprocess.run([binary, "report", result], check=True)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1180, "height": 900})
        page.goto(result.with_suffix(".html").as_uri())
        page.wait_for_timeout(500)
        page.evaluate(EXCERPT)
        page.locator("body").screenshot(path=ROOT / "docs/images/report.png")


if __name__ == "__main__":
    main()
