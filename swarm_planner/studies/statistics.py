"""Ranks and tests over arrays that have a row for each optimiser, and NaN for a run without a value."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

import numpy as np
from scipy import stats

from swarm_planner.arrays import Floats


def each_row(statistic: Callable[[Floats], float], values: Floats) -> Floats:
    """The statistic of each row's values; NaN for a row that has none."""
    return np.array([statistic(known) if len(known := row[~np.isnan(row)]) else math.nan for row in values])


def deviation(values: Floats) -> float:
    """The sample's standard deviation."""
    if len(values) < 2:
        return math.nan
    offsets = values - values[0]
    return math.hypot(*(offsets - offsets.mean())) / math.sqrt(len(values) - 1)  # squares would underflow near 1e-200


def mean_ranks(scores: Floats) -> Floats:
    """Friedman's ranks: each column ranks the rows from 1, the lowest, and a missing score comes last."""
    return _ranks(scores).mean(axis=1)


def friedman(scores: Floats) -> float:
    """The chance of ranks this far apart if the rows were all alike; NaN where the test does not apply."""
    ranks = _ranks(scores)
    if len(ranks) < 3 or ranks.shape[1] < 2 or (ranks == ranks[0]).all():
        return math.nan
    return float(stats.friedmanchisquare(*ranks).pvalue)


def welch(scores: Floats, reference: int) -> Floats:
    """For each row, the two-sided p-value of Welch's test against the reference row."""
    samples = [row[~np.isnan(row)] for row in scores]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of samples that do not vary, as without an optimiser
        return np.array([
            stats.ttest_ind(sample, samples[reference], equal_var=False).pvalue
            if row != reference and min(len(sample), len(samples[reference])) > 1 else math.nan
            for row, sample in enumerate(samples)
        ])  # fmt: skip


def rank_sum(first: Floats, second: Floats) -> tuple[float, bool]:
    """The two-sided p-value of Wilcoxon's rank-sum test, and whether the first sample tends to be the lower."""
    ranks = _ranks(np.concatenate([first, second]))
    if (ranks == ranks[0]).all():
        return 1.0, False
    test = stats.mannwhitneyu(ranks[: len(first)], ranks[len(first) :])
    return float(test.pvalue), bool(test.statistic < len(first) * len(second) / 2)


def holm(p_values: Floats) -> Floats:
    """Holm's correction, which SciPy lacks: the least is multiplied by their number, the next by one less."""
    order, corrected = np.argsort(p_values), np.empty(len(p_values))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1.0)


def _ranks(scores: Floats) -> Floats:
    return stats.rankdata(np.where(np.isnan(scores), np.inf, scores), axis=0)
