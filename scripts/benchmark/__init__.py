"""The benchmark of honegumi against OpenSeesPy and against its own targets. Run `scripts/bench`."""
