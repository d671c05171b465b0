"""Replay an optimiser's run from the candidates that it asks about."""

import itertools

import numpy as np

from swarm_planner import minimize

RANGE, POPULATION = 1000.0, 8


def bowl(point):
    return float(((point - 503) ** 2).sum())


class Trace:
    """A run that starts far from its bounds, so that clipping hides nothing. `next` gives each candidate in turn."""

    def __init__(
        self, algorithm, settings, *, own=True, given=True, function=bowl, population=POPULATION, size=20, iterations=3
    ):
        asked, self.function = [], function
        self.members = np.random.default_rng(0).uniform(480, 520, (population, size))
        self.result = minimize(
            lambda point: asked.append(point) or function(point), [(0, RANGE)] * size, algorithm, seed=1,
            population=population, iterations=iterations, x0=self.members if given else None,
            algorithm_settings=settings if own else None,
        )  # fmt: skip
        self.candidates = np.array(asked[population:])
        self._waiting = iter(self.candidates)
        self.best = self._latest = min(self.members, key=function).copy()

    @property
    def costs(self):
        return np.array([self.function(member) for member in self.members])

    def next(self):
        """The next candidate. `best` is then the best point before it."""
        self.best = min(self.best, self._latest, key=self.function)
        self._latest = next(self._waiting, None)
        assert self._latest is not None
        return self._latest

    def offer(self, candidate, member):
        if self.function(candidate) <= self.costs[member]:
            self.members[member] = candidate


def assert_fills(values, low, high):
    """Every value is in the interval, and some are near each end."""
    shares = (np.concatenate([np.ravel(each) for each in values]) - low) / (high - low)
    assert -1e-6 <= shares.min() < 0.1 and 0.9 < shares.max() <= 1 + 1e-6


def differences(members):
    return np.array([first - second for first, second in itertools.product(members, repeat=2)])
