"""Which pictures a contest gets, and the numbers that go into them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from swarm_planner.arrays import Floats
from swarm_planner.plots import study as plots
from swarm_planner.studies import classic, reactor, statistics
from swarm_planner.studies.function_problem import FunctionProblem
from swarm_planner.studies.outcome import NO_EVALUATIONS, RAISED, TOUCHES, Outcome
from swarm_planner.studies.path_problem import PathProblem
from swarm_planner.studies.results import ContestResults, SettingSweep
from swarm_planner.studies.statistics import each_row
from swarm_planner.studies.suite import SuiteProblem
from swarm_planner.world.world import World

Picture = tuple[str, Figure]  # with its caption

_MOST_PATHS = 30  # of one optimiser
_CONTOUR_POINTS = 150


def pictures(results: ContestResults) -> Iterator[Picture]:
    problem, results = results.contest.problem, _without_absentees(results)
    if not results.runs:
        return
    if isinstance(problem, PathProblem):
        yield _paths(results, problem.world.unpack(), problem.start[:2], problem.goal[:2])
    elif isinstance(problem, SuiteProblem):
        yield _paths(results, problem.posed.world, problem.posed.world.start, problem.posed.world.goal)
    elif isinstance(problem, FunctionProblem):
        if problem.name == "classic":
            world = classic.world()
            yield _paths(results, world, world.start, world.goal)
            if any(results.cuts.values()):
                yield _cuts(results, world)
        elif problem.name == "reactor":
            yield _reactor(results)
        elif problem.dimensions == 2:
            yield _populations(results, problem)
        if problem.traced:
            yield _trace(results)
    if not np.isnan(results.measure("cost")).all():
        if results.headline != "arrival" or any(len(run.history) > 2 for run in map(results.best_run, results.runs)):
            yield _convergence(results)
        yield _spread(results)


def of_sweep(sweep: SettingSweep) -> Picture:
    means = {f"mean {sweep.headline}": sweep.means(sweep.headline, of_successes=True)}
    if (successes := sweep.means("success")).min() < 1:
        means["successes, %"] = 100 * successes
    means["mean seconds"] = sweep.means("seconds")
    caption = f"Each optimiser by the number of {sweep.quantity}. The {sweep.headline} is of the runs that succeeded."
    return caption, plots.sweep(sweep.quantity, list(sweep.by_size), sweep.entrants, means)


def median_curves(results: ContestResults) -> tuple[dict[str, Floats], str]:
    """Rows of evaluations and cost for each optimiser, and what that cost is."""
    floor, measure = _floor_of(results)
    return {label: _median_curve(runs, 1) - (0, floor) for label, runs in results.runs.items()}, measure


def _floor_of(results: ContestResults) -> tuple[float, str]:
    problem = results.contest.problem
    if isinstance(problem, FunctionProblem):
        return problem.function.minimum, "best cost above the minimum"
    if isinstance(problem, SuiteProblem):
        return problem.posed.best_known, "best cost above the best known"
    return 0.0, "best cost"


def _without_absentees(results: ContestResults) -> ContestResults:
    """An optimiser that raised, or never searched, has nothing to draw."""
    absent = (RAISED, NO_EVALUATIONS)
    runs = {label: runs for label, runs in results.runs.items() if all(run.failure not in absent for run in runs)}
    return ContestResults(results.contest, runs)


def _paths(results: ContestResults, world: World, start: object, goal: object) -> Picture:
    best = {label: results.best_run(label) for label in results.runs}
    figure = plots.paths(
        world,
        np.array([start, goal]),
        {label: [_drawn(run) for run in runs[:_MOST_PATHS] if run.path] for label, runs in results.runs.items()},
        {label: _drawn(run) for label, run in best.items() if run.path},
    )
    caption = "Each optimiser's best path with its control points, and its other paths drawn faintly."
    caption += " The moving circles are where they are at the start." * bool(world.moving)
    return caption + " A dashed path cuts a circle." * any(results.cuts.values()), figure


def _cuts(results: ContestResults, world: World) -> Picture:
    paths = {label: [_drawn(run) for run in runs] for label, runs in results.runs.items()}
    places = {
        label: np.reshape([classic.deepest_point(np.array(run.point)) for run in runs], (-1, 2))
        for label, runs in results.cuts.items()
    }
    caption = "Paths that cut a circle are red and dashed, with a cross where each cuts deepest."
    return caption, plots.cuts(world, paths, places)


def _drawn(run: Outcome) -> plots.DrawnRoute:
    return plots.DrawnRoute(np.array(run.path), np.reshape(run.control_points, (-1, 2)), cuts=run.failure == TOUCHES)


def _trace(results: ContestResults) -> Picture:
    caption = (
        "The first seed: where the first member lies on the first axis, the population's mean cost, and its diversity, "
        "which is the members' mean distance from their centre."
    )
    return caption, plots.trace({label: np.array(runs[0].trace) for label, runs in results.runs.items()})


def _reactor(results: ContestResults) -> Picture:
    controls = {label: np.array(results.best_run(label).point) for label in results.runs}
    states = {label: reactor.states(each) for label, each in controls.items()}
    return "The best control found, and the states under it.", plots.reactor(reactor.STEP_TIME, controls, states)


def _populations(results: ContestResults, problem: FunctionProblem) -> Picture:
    ticks = np.linspace(*problem.bounds, _CONTOUR_POINTS)
    heights = problem.function.objective(2).values(np.dstack(np.meshgrid(ticks, ticks)).reshape(-1, 2))
    first_runs = {label: runs[0] for label, runs in results.runs.items()}
    populations = {
        label: (np.array(run.first_population), np.array(run.last_population), np.array(run.point))
        for label, run in first_runs.items()
    }
    figure = plots.populations(ticks, heights.reshape(len(ticks), -1), populations)
    return "The first seed's first and last population, and its best point, on the contours. Dark is low.", figure


def _convergence(results: ContestResults) -> Picture:
    floor, measure = _floor_of(results)
    is_function = isinstance(results.contest.problem, FunctionProblem)
    axes = {"evaluations": 1, "iterations": 0} if is_function else {"evaluations": 1}
    curves = {
        name: {label: _median_curve(runs, column) - (0, floor) for label, runs in results.runs.items()}
        for name, column in axes.items()
    }
    return f"The median run's {measure}, as the search goes on.", plots.convergence(curves, measure)


def _median_curve(runs: list[Outcome], column: int) -> Floats:
    """Rows of effort and cost. A run that has ended keeps its last cost."""
    histories = [np.array(run.history) for run in runs if run.history]
    if not histories:
        return np.empty((0, 2))
    efforts = max(histories, key=lambda history: history[-1, column])[:, column]
    costs = [each[np.maximum(np.searchsorted(each[:, column], efforts, "right") - 1, 0), 2] for each in histories]
    return np.column_stack([efforts, np.median(costs, axis=0)])


def _spread(results: ContestResults) -> Picture:
    headline, ranked_by = results.headline, results.contest.problem.ranked_by
    values = results.measure(headline)
    boxes = {headline: values, ranked_by: results.scores}
    bars = {"mean seconds": each_row(np.mean, results.measure("seconds"))}
    if headline == "arrival":
        bars = {"found a path, %": 100 * results.measure("success").mean(axis=1), **bars}
    elif headline == "length":
        means = each_row(np.mean, values)
        shares = 100 * each_row(statistics.deviation, values) / np.where(means > 0, means, np.nan)
        bars = {"mean length": means, **bars, "deviation of length, %": shares}
    caption = "Over the seeds. A box holds the middle half of the runs, and its line is the median."
    return caption, plots.spread(list(results.runs), boxes, bars)
