"""The ways in which OpenSees may be set up to solve a step."""

from dataclasses import dataclass

SYSTEMS = ("BandSPD", "Mumps", "UmfPack", "ProfileSPD", "SparseSYM")

ALGORITHMS = {
    "krylov-initial": ("KrylovNewton", "-iterate", "initial", "-increment", "initial"),
    "factor-once": ("ModifiedNewton", "-initial", "-factoronce"),
    "krylov": ("KrylovNewton",),
    "newton": ("Newton",),
}


@dataclass(frozen=True)
class Setup:
    """A linear solver, an iteration, and the tolerance on the norm of a displacement increment."""

    system: str
    algorithm: str
    tolerance: float = 1e-6

    def __str__(self) -> str:
        return f"{self.system}/{self.algorithm}/{self.tolerance:g}"


def setup(text: str) -> Setup:
    """Parses SYSTEM/ALGORITHM or SYSTEM/ALGORITHM/TOLERANCE."""
    system, algorithm, *tolerance = text.split("/", 2)
    if system not in SYSTEMS or algorithm not in ALGORITHMS:
        raise ValueError(text)
    return Setup(system, algorithm, *map(float, tolerance))


# The likeliest first, so that a search can give up on the others early.
CANDIDATES = [Setup(system, algorithm) for system in SYSTEMS for algorithm in ALGORITHMS]
