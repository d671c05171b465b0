"""A user's own files, as the tests write them."""

CLIMBER = """
import numpy as np


def climb(cost, bounds, budget, rng, step=0.1):
    best = rng.uniform(*bounds.T)
    least = cost(best)
    while True:
        trial = np.clip(best + step * rng.normal(size=len(best)) * np.ptp(bounds, axis=1), *bounds.T)
        if (value := cost(trial)) < least:
            best, least = trial, value


def broken(cost, bounds, budget, rng):
    cost(bounds[:, 0])
    raise KeyError("no such wolf")


def idle(cost, bounds, budget, rng):
    return bounds[:, 0], -1e9


def hasty(cost, bounds, budget, rng):
    cost(bounds.mean(axis=1))


def northward(points):
    return np.hypot(*np.diff(points, axis=0).T).sum() - 3 * points[:, 1].mean()
"""


def write_climber(folder, name="wolves.py"):
    (folder / name).write_text(CLIMBER)
    return folder / name


def write_tripwire(folder):
    """A module that leaves a mark if it is ever run. Returns the mark's path, and names that would run it."""
    file, mark = folder / "tripwire.py", folder / "was_run"
    file.write_text(f"open({str(mark)!r}, 'w').close()\n{CLIMBER}")
    return mark, [f"{file}:climb", "tripwire:climb", str(file)]
