"""One entry under a study file's `problems:`, and the contests that it stands for."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swarm_planner.errors import InputError, PlanningError
from swarm_planner.files import naming
from swarm_planner.formats import fields, load_world
from swarm_planner.optimizers.core.limits import LARGEST_BOUND, SearchLimits
from swarm_planner.own.naming import function_named, with_own_code
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.settings import Setting, unknown_name
from swarm_planner.studies import classic
from swarm_planner.studies.entrants import Choice, entrants_for
from swarm_planner.studies.file_parts import BUDGET_KEYS, INHERITED_KEYS, numbered, picked, read_published
from swarm_planner.studies.function_problem import QUADRANTS, FunctionProblem, Interval
from swarm_planner.studies.functions import FUNCTIONS
from swarm_planner.studies.path_problem import trips_through
from swarm_planner.studies.settings import TRIPS
from swarm_planner.studies.study import PUBLISHED_FIGURES, Contest, Entrant, Problem, Published, SweepStep
from swarm_planner.studies.suite import SuiteProblem, names_in_suite

_FUNCTION_KEYS = ("function", "dimensions", "tolerance", "bounds", "first_bounds", "quadrants", "trace")
_WORLD_KEYS = ("world", "start", "goal", "trips", "planner", "cost_per_metre")
_SUITE_KEYS = ("suite", "problem")
_SHARED_KEYS = ("label", "control_points", "published", *INHERITED_KEYS)
_KEYS_OF_KIND = {
    "function": (*_FUNCTION_KEYS, *_SHARED_KEYS),
    "world": (*_WORLD_KEYS, *_SHARED_KEYS),
    "suite": (*_SUITE_KEYS, "published", *INHERITED_KEYS),
}
_SIZE_KEYS = ("dimensions", "control_points")  # a list under one of them is a sweep
_TOLERANCE = Setting("tolerance", float, 0.0, "", minimum=0)
_FREE_POINTS = Setting("control_points", int, classic.FREE_POINTS, "", minimum=1, maximum=classic.MOST_FREE_POINTS)
_MOST_TRACED_VALUES = 20_000_000


@dataclass(frozen=True)
class ProblemEntry:
    given: dict[str, Any]
    entrants: tuple[Entrant, ...]
    published: Published
    trips: int | None
    sizes: list[dict[str, Any]]  # what changes from one step of a sweep to the next; one empty step if it is none

    @property
    def runs_for_each_seed(self) -> int:
        problems = len(_names_in_suite(self.given)) if "suite" in self.given else self.trips or 1
        return problems * len(self.sizes) * len(self.entrants)

    def contests(self, folder: Path, seed: int) -> Iterator[Contest]:
        """Only this loads worlds and plans trips, which takes time."""
        for change in self.sizes:
            given = self.given | change
            if "world" in given:
                problems = _trips(given, self.trips, folder, seed)
            else:
                problems = _of_the_suite(given) if "suite" in given else _function(given, self.entrants)
            for label, problem in problems.items():
                step = next((SweepStep(label, key.replace("_", " "), int(size)) for key, size in change.items()), None)
                heading = f"{label}, {step.size} {step.quantity}" if step else label
                yield Contest(heading, problem, self.entrants, self.published, step)


def read_entry(entry: Any, inherited: dict[str, Any], choices: list[Choice], labels: list[str]) -> ProblemEntry:
    entry = {"function": entry} if isinstance(entry, str) else entry
    given = fields.entries(entry, (), (*_FUNCTION_KEYS, *_WORLD_KEYS, *_SUITE_KEYS, *_SHARED_KEYS))
    if len(kinds := picked(given, _KEYS_OF_KIND)) != 1:
        raise InputError("a problem has either `function:` or `world:`, or else `suite:`")
    kind, on_world = next(iter(kinds)), "world" in given
    if misplaced := [key for key in given if key not in _KEYS_OF_KIND[kind]]:
        raise InputError(f"{misplaced[0]} does not apply to a {kind}")
    given = inherited | given
    preset = fields.text("preset", given["preset"]).lower() if "preset" in given else None
    return ProblemEntry(
        given,
        entrants_for(choices, preset, on_world),
        read_published(given.get("published", {}), labels, PUBLISHED_FIGURES),
        TRIPS.check(fields.number("trips", given["trips"])) if "trips" in given else None,
        _sizes(given),
    )


def _sizes(given: dict[str, Any]) -> list[dict[str, Any]]:
    if len(sized := picked(given, _SIZE_KEYS)) > 1:
        raise InputError("give dimensions or control_points, not both")
    for key, sizes in sized.items():
        if isinstance(sizes, list):
            return [{key: fields.number(key, size)} for _, size in numbered(key, sizes)]
    return [{}]


def _trips(given: dict[str, Any], trips: int | None, folder: Path, seed: int) -> dict[str, Problem]:
    budget = picked(given, (*BUDGET_KEYS, "control_points"))
    settings = fields.settings(PlannerSettings(), budget)
    with naming("planner"):
        settings = fields.settings(settings, _with_own_objective(given.get("planner", {}), folder))
        keys = set(map(fields.folded, given.get("planner", {})))
        if "algorithm" in keys:
            raise InputError("algorithm belongs under `optimizers:`")
        if "control_points" in keys and "control_points" in given:
            raise InputError("control_points is given for the problem too")
        chosen = picked(vars(settings), [*budget, *fields.entries(given.get("planner", {}), optional=vars(settings))])
    ends = {end: fields.pose(end, given[end]) for end in ("start", "goal") if end in given}
    name = fields.text("world", given["world"]).replace("\\", "/")
    beside = folder / os.path.expanduser(name)
    world = load_world(beside if os.path.isfile(beside) or Path(name).suffix else name)
    label = fields.text("label", given.get("label", world.name))
    prices = None
    if "cost_per_metre" in given:
        prices = function_named("cost_per_metre", fields.text("cost_per_metre", given["cost_per_metre"]), folder)
    try:
        return dict(trips_through(world, label, chosen, ends.get("start"), ends.get("goal"), trips, seed, prices))
    except PlanningError as error:
        raise InputError(str(error)) from error


def _with_own_objective(planner: Any, folder: Path) -> dict[str, Any]:
    given = fields.entries(planner, optional=vars(PlannerSettings()))
    return given | with_own_code(PlannerSettings, picked(given, ["objective"]), folder)


def _names_in_suite(given: dict[str, Any]) -> list[str]:
    only = fields.text("problem", given["problem"]).lower() if "problem" in given else None
    return names_in_suite(fields.number("suite", given["suite"]), only)


def _of_the_suite(given: dict[str, Any]) -> dict[str, Problem]:
    limits = fields.settings(SearchLimits(), picked(given, BUDGET_KEYS))
    return {name: SuiteProblem.named(name, limits) for name in _names_in_suite(given)}


def _function(given: dict[str, Any], entrants: tuple[Entrant, ...]) -> dict[str, Problem]:
    name = fields.text("function", given["function"]).lower()
    if name not in FUNCTIONS:
        raise unknown_name("function", name, FUNCTIONS)
    function, dimensions = FUNCTIONS[name], _dimensions(given, name)
    limits = fields.settings(SearchLimits(), picked(given, BUDGET_KEYS))
    if "tolerance" in given:
        tolerance = _TOLERANCE.check(fields.number("tolerance", given["tolerance"]))
        limits = limits.changed({"target": function.minimum + tolerance})
    bounds = _interval(given, "bounds", (function.lower, function.upper), (-LARGEST_BOUND, LARGEST_BOUND))
    first_bounds = _interval(given, "first_bounds", bounds, bounds)
    if traced := fields.boolean("trace", given.get("trace", False)):
        _refuse_long_trace(limits, dimensions * max(each.population or limits.population for each in entrants))
    function.require_library()
    problem = FunctionProblem(name, dimensions, limits, bounds, first_bounds, _quadrants(given, dimensions), traced)
    return {fields.text("label", given.get("label", name)): problem}


def _dimensions(given: dict[str, Any], name: str) -> int:
    if "control_points" not in given:
        function = FUNCTIONS[name]
        return function.checked_dimensions(fields.number("dimensions", given.get("dimensions", function.dimensions)))
    if name != "classic":
        raise InputError(f"control_points applies to classic or to a world, not to {name}")
    return 2 * _FREE_POINTS.check(fields.number("control_points", given["control_points"]))


def _interval(given: dict[str, Any], key: str, default: Interval, widest: Interval) -> Interval:
    lower, upper = fields.numbers(key, given[key], ("lower", "upper")) if key in given else default
    if not widest[0] <= lower < upper <= widest[1]:
        raise InputError(f"{key} must rise, within [{widest[0]:g}, {widest[1]:g}], not be [{lower:g}, {upper:g}]")
    return lower, upper


def _quadrants(given: dict[str, Any], dimensions: int) -> tuple[str, ...]:
    quadrants = []
    for _, entry in numbered("quadrants", given["quadrants"]) if "quadrants" in given else ():
        quadrants.append(fields.text("quadrants", entry).lower())
        if quadrants[-1] not in QUADRANTS:
            raise unknown_name("quadrant", entry, QUADRANTS)
        if dimensions != 2:
            raise InputError(f"quadrants need 2 dimensions, not {dimensions}")
    return tuple(quadrants)


def _refuse_long_trace(limits: SearchLimits, values_in_a_population: int) -> None:
    if limits.iterations is None:
        raise InputError("trace needs `iterations:`")
    if (limits.iterations + 1) * values_in_a_population > _MOST_TRACED_VALUES:
        raise InputError(f"trace needs iterations x population x dimensions to be at most {_MOST_TRACED_VALUES:,}")
