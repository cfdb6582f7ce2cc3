"""The lines of the table, each a measured figure beside its target."""

from dataclasses import dataclass

from .bench import Cost, Run


@dataclass(frozen=True)
class Line:
    work: str
    target: str
    measured: str
    met: bool
    detail: str = ""

    def __str__(self) -> str:
        met = "yes" if self.met else "**no**"
        return f"| {self.work} | {self.target} | {self.measured} | {met} | {self.detail} |"


HEADER = "| Work | Target | Measured | Met | From |\n|---|---|---|---|---|"


def at_least(work: str, target: float, ratio: float, detail: str) -> Line:
    return Line(work, f"≥ {target:.3g} ×", f"{ratio:.3g} ×", ratio >= target, detail)


def at_most(work: str, target: float, ratio: float, detail: str) -> Line:
    return Line(work, f"≤ {target:.3g} ×", f"{ratio:.3g} ×", ratio <= target, detail)


def memory(work: str, megabytes: int, cost: Cost, detail: str = "") -> Line:
    used = cost.peak_bytes / 1e6
    return Line(f"{work}, peak memory", f"< {megabytes} MB", f"{used:.0f} MB", used < megabytes, detail)


def agreement(work: str, difference: float, run: Run | None = None) -> Line:
    """Agreement counts only once hinges have yielded."""
    elastic = run is not None and run.yielded == 0
    detail = "no hinge yielded; take more steps" if elastic else "every node's sway, over the peak"
    return Line(
        f"{work}, difference",
        "≤ 0.1 %",
        f"{100 * difference:.2g} %",
        difference <= 1e-3 and not elastic,
        detail,
    )
