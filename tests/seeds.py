import pytest


def seeded(count):
    """Run a test of random days with this many seeds. All but the first are left to the drills."""
    later = [pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, count)]
    return pytest.mark.parametrize("seed", [0, *later])
