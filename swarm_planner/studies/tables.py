"""The tables of a finished study. The terminal and the report show the same ones."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.studies import statistics
from swarm_planner.studies.results import ContestResults, Results, SettingSweep
from swarm_planner.studies.statistics import each_row
from swarm_planner.studies.study import CONTROLS, Published
from swarm_planner.table import Table

_FORMATS = {
    "best": ".7g", "mean": ".7g", "worst": ".7g", "deviation": ".3g", "clearance": ".3g", "cost": ".7g",
    "arrival": ".3f",
    "iterations": ",.0f", "evaluations": ",.0f", "seconds": ".3g",
    "rank": ".2f", "rank at an equal budget": ".2f", "rank if cuts come last": ".2f",
}  # fmt: skip
_CUTS = "cut a circle"
_BESIDE_THE_HEADLINE = {"cost": (), "length": ("clearance", "cost"), "arrival": ("delay", "length")}
_OF_ARRIVALS = " Times are in seconds, of the runs that found a path; a rank puts the others last."


def of_contest(results: ContestResults, baseline: str | None) -> list[Table]:
    """The summary, and whichever further tables this contest calls for."""
    tables = [summary(results)]
    if equal := results.on_equal_budget():
        tables.append(equal_budget(equal))
    if baseline is not None and baseline in results.runs:
        tables.append(against_baseline(results, baseline))
    return tables


def summary(results: ContestResults) -> Table:
    """What each optimiser reached and spent, with any published figure beside ours."""
    contest, values = results.contest, results.measure(results.headline)
    on_path = results.headline != "cost"
    figures = {"best": each_row(np.min, values), "mean": each_row(np.mean, values)}
    if not on_path:
        figures["worst"] = each_row(np.max, values)
    figures["deviation"] = each_row(statistics.deviation, values)
    figures |= _means([results], _BESIDE_THE_HEADLINE[results.headline])
    figures |= _means([results], ("iterations", "evaluations", "seconds"))
    columns = _entrant_columns([results])
    if any(entrant.population for entrant in contest.entrants):
        columns["own population"] = [str(entrant.population or "") for entrant in contest.entrants]
    columns |= _beside_published(figures, list(results.runs), contest.published)
    note = f"{contest.problem.describe()}. Best, mean and deviation are of the {results.headline}; the rest are means."
    if contest.problem.ranked_by == "evaluations":
        note += " Iterations, evaluations and seconds are those of the runs that reached the target."
    if results.headline == "arrival":
        note += _OF_ARRIVALS
    if _CUTS in columns:
        note += " A path that cuts a circle counts toward them, but is no success."
    return Table(contest.label, note, columns)


def equal_budget(results: ContestResults) -> Table:
    """An iteration costs each optimiser a different number of evaluations, so only this ranking is fair."""
    problem = results.contest.problem
    figures = _ranks(results) | {"mean": each_row(np.mean, results.measure(results.headline))}
    figures |= _means([results], ("iterations", "evaluations"))
    columns = _entrant_columns([results]) | _beside_published(figures, list(results.runs), {})
    budget = f"{problem.max_evaluations:,} evaluations" if problem.max_evaluations else "the planner's own budget"
    note = (
        f"The same seeds with {budget} in place of the iterations. The mean is of the {results.headline}. "
        f"Each seed ranks the optimisers by {problem.ranked_by}; 1 is best.{_friedman(results.scores)}"
    )
    return Table(f"{results.contest.label}: at an equal budget", note, _best_first(columns, figures["rank"]))


def against_baseline(results: ContestResults, baseline: str) -> Table:
    labels, measure = list(results.runs), results.contest.problem.ranked_by
    columns = {"optimiser": labels}
    for name, values in {measure: results.scores, "seconds": results.measure("seconds")}.items():
        columns[f"mean {name}"] = _texts(each_row(np.mean, values), _FORMATS[name])
        columns[f"deviation of {name}"] = _texts(each_row(statistics.deviation, values), _FORMATS["deviation"])
        columns[f"p of {name}"] = _texts(statistics.welch(values, labels.index(baseline)), ".2g")
    note = f"Each p is of Welch's two-sided test against {baseline}. Seconds are of the processor."
    return Table(f"{results.contest.label}: against {baseline}", note, columns)


def sweep(results: SettingSweep) -> Table:
    """A row for each size, and a column for each optimiser."""
    columns = {results.quantity: [str(size) for size in results.by_size]}
    means, successes = results.means(results.headline, of_successes=True), results.means("success")
    for label, row, shares in zip(results.entrants, means, successes, strict=True):
        cells = zip(_texts(row, ".6g"), shares, strict=True)
        columns[label] = [mean if share == 1 else f"{mean} ({share:.0%})" if share else "none" for mean, share in cells]
    note = f"The mean {results.headline} of the runs that succeeded, with their share where some did not."
    return Table(f"{results.label}, by {results.quantity}", note, columns)


def significance(results: ContestResults) -> Table:
    """Friedman's ranks over the seeds, and Welch's tests against the leader and the controls."""
    scores, labels = results.scores, list(results.runs)
    ranks = _ranks(results)
    columns = {"optimiser": labels} | _beside_published(ranks, labels, {})
    for label in (labels[int(np.argmin(ranks["rank"]))], *(control.label for control in CONTROLS)):
        if label in labels:
            columns[f"p against {label}"] = _texts(statistics.welch(scores, labels.index(label)), ".2g")
    note = (
        f"Each seed ranks the optimisers by {results.contest.problem.ranked_by}; 1 is best.{_friedman(scores)} "
        "Each p is of Welch's two-sided test, not corrected for the number of tests."
    )
    if results.on_equal_budget():
        note += " These are the runs that iterations limit, whose evaluations differ."
    return Table("Ranks and tests", note, columns)


def overall(results: Results) -> Table | None:
    """One row for each optimiser over all the problems, if there are several and they share their optimisers."""
    contests, labels = results.contests, list(results.contests[0].runs)
    if len(contests) < 2 or any(list(each.runs) != labels for each in contests):
        return None
    # An optimiser that has a score on only some seeds is not flattered by their mean.
    ranks = np.column_stack([statistics.mean_ranks(each.scores) for each in contests])
    figures = {"rank": ranks.mean(axis=1)}
    equal = [each.on_equal_budget() or each for each in contests]
    if any(fair is not each for fair, each in zip(equal, contests, strict=True)):
        figures["rank at an equal budget"] = np.mean([statistics.mean_ranks(each.scores) for each in equal], axis=0)
    timed = all(each.headline == "arrival" for each in contests)
    saved_name, saving = "time" if timed else "cost", ""
    figures |= _delays(contests)
    if CONTROLS[-1].label in labels:
        costs = np.hstack([each.scores for each in contests])
        saved = 100 * (1 - costs / np.where(costs[-1] > 0, costs[-1], math.nan))
        figures[f"{saved_name} saved, %"] = each_row(np.mean, saved)
        saving = f" {saved_name.capitalize()} saved is against no optimiser."
    if "mean delay" in figures:
        saving += (
            " Delays are in seconds. A run that found no path is left out of means, and last in ranks and medians."
        )
    to_target = all(each.contest.problem.ranked_by == "evaluations" for each in contests)
    figures |= _means(contests, ("iterations",) * to_target + ("evaluations", "seconds"))
    columns = _entrant_columns(contests) | _beside_published(figures, labels, results.study.published)
    note = f"Means over {len(contests)} problems; each seed of each ranks the optimisers, and 1 is best."
    return Table("Overall", note + _friedman(ranks) + saving, _best_first(columns, figures["rank"]))


def conduct(results: Results) -> Table | None:
    """A row for each optimiser and each way in which it did not search until it was stopped."""
    alike: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for label, remarks in results.remarks().items():
        for problem, remark in remarks:
            alike.setdefault((label, re.split("[,:]", remark)[0]), []).append((problem, remark))
    columns = {
        "optimiser": [label for label, _ in alike],
        "runs": [str(len(runs)) for runs in alike.values()],
        "first on": [runs[0][0] for runs in alike.values()],
        "what it did": [runs[0][1] for runs in alike.values()],
    }
    note = "A run that raised, or never called the cost, has no result and ranks last. Any other counts."
    return Table("Conduct", note, columns, prose=["first on", "what it did"]) if alike else None


def _delays(contests: list[ContestResults]) -> dict[str, Floats]:
    """The mean flatters an optimiser that fails on the hard trips; the median does not."""
    delays = np.hstack([each.measure("delay") for each in contests])
    failed = np.hstack([each.measure("success") for each in contests]) == 0
    if np.isnan(delays[~failed]).any() or failed.all():
        return {}
    return {
        "median delay": np.median(np.where(failed, np.inf, delays), axis=1),
        "mean delay": each_row(np.mean, delays),
    }


def _ranks(results: ContestResults) -> dict[str, Floats]:
    """The published cost rewards a path that slips through a circle between its samples; the second rank does not."""
    ranks = {"rank": statistics.mean_ranks(results.scores)}
    if any(results.cuts.values()):
        ranks["rank if cuts come last"] = statistics.mean_ranks(results.of_successes(results.contest.problem.ranked_by))
    return ranks


def _best_first(columns: dict[str, list[str]], ranks: Floats) -> dict[str, list[str]]:
    order = np.argsort(ranks, kind="stable")
    return {name: [cells[row] for row in order] for name, cells in columns.items()}


def _entrant_columns(contests: list[ContestResults]) -> dict[str, list[str]]:
    successes = np.hstack([each.measure("success") for each in contests])
    columns = {"optimiser": list(contests[0].runs), "success": [f"{row.sum():.0f}/{len(row)}" for row in successes]}
    cuts = np.sum([[len(runs) for runs in each.cuts.values()] for each in contests], axis=0)
    return columns | ({_CUTS: [str(count) for count in cuts]} if cuts.any() else {})


def _means(contests: list[ContestResults], names: Iterable[str]) -> dict[str, Floats]:
    def counted(results: ContestResults, name: str) -> Floats:
        return results.measure(name) if results.contest.problem.ranked_by == "cost" else results.of_successes(name)

    return {name: each_row(np.mean, np.hstack([counted(each, name) for each in contests])) for name in names}


def _beside_published(figures: dict[str, Floats], labels: list[str], published: Published) -> dict[str, list[str]]:
    columns = {}
    for name, ours in figures.items():
        theirs = np.array([published.get(label, {}).get(name, math.nan) for label in labels])
        has_theirs = not np.isnan(theirs).all()
        if has_theirs or not np.isnan(ours).all():
            precise = has_theirs and any(float(f"{figure:.7g}") != figure for figure in theirs[~np.isnan(theirs)])
            columns[name] = _texts(ours, ".10g" if precise else _FORMATS.get(name, ".3f"))
        if has_theirs:
            columns[f"published {name}"] = _texts(theirs, ".10g")
    return columns


def _friedman(scores: Floats) -> str:
    chance = statistics.friedman(scores)
    return "" if math.isnan(chance) else f" Friedman's test: p = {chance:.2g}."


def _texts(values: Floats, style: str) -> list[str]:
    return ["" if math.isnan(value) else format(value, style) for value in values]
