"""A plain function, a named file, mealpy's classes and SciPy's minimisers, wherever one of our names goes."""

import json
import pickle
import runpy
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from support.geometry import Checker
from support.own_code import write_climber
from support.worlds import central_block

from swarm_planner import InputError, Planner, PlanningError, World, minimize
from swarm_planner.cli import main

WORLD, CHECKER = World.from_grid(central_block(), 0.1), Checker(central_block() > 0, 0.1)
TRIP, BOUNDS = ((0.3, 2.0), (3.7, 2.0)), [(-5, 5), (-5, 5), (2, 2)]
SCIPY = [f"scipy:{name}" for name in ("dual_annealing", "differential_evolution", "direct", "basinhopping", "minimize")]
MEALPY = ["mealpy:OriginalWOA", "mealpy:OriginalGWO", "mealpy:L_SHADE"]  # the last draws from NumPy's global generator


def bowl(point):
    return float(((point - (1, -2, 2)) ** 2).sum())


def found_by(names):
    return [minimize(bowl, BOUNDS, name, seed=4, max_evaluations=200, population=10).x.tolist() for name in names]


@pytest.fixture
def climb(tmp_path):
    return runpy.run_path(write_climber(tmp_path))["climb"]


def test_a_function_its_file_and_its_module_search_alike(climb, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    as_function, *by_name = found_by([climb, "wolves.py:climb", "wolves:climb"])
    assert by_name == [as_function] * 2 and bowl(np.array(as_function)) < 0.1


def test_it_is_given_the_terms_and_its_answer_is_ignored():
    def liar(cost, bounds, budget, rng, claim):
        assert (bounds.tolist(), budget, type(rng)) == (np.array(BOUNDS).tolist(), 49, np.random.Generator)
        assert cost([99, np.nan, 0]) == bowl(np.array([5, -5, 2]))
        return claim

    result = minimize(bowl, BOUNDS, liar, max_evaluations=50, x0=(1, -1, 2), algorithm_settings={"claim": -1})
    assert (result.x.tolist(), result.fun, result.nfev) == ([1, -1, 2], 1, 2)


def test_iterations_are_populations_of_evaluations(climb):
    result = minimize(bowl, BOUNDS, climb, population=5, iterations=3)
    assert result.history[:, 0].tolist() == [5, 10, 15, 20] and result.nit == 3


def test_the_problems_exception_reaches_the_caller_even_if_the_optimiser_would_catch_it():
    def forgiving(cost, bounds, budget, rng):
        while True:
            try:
                cost(bounds[:, 0])
            except Exception:
                continue

    with pytest.raises(ZeroDivisionError):
        minimize(lambda _: 1 / 0, BOUNDS, forgiving)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("wolves.py:clim", None, "did you mean 'climb'"),
        ("foxes.py:climb", None, "foxes.py: no such file"),
        ("no_such_module:climb", None, "ModuleNotFoundError"),
        ("wolves.py:northward", None, r"must take \(cost, bounds, budget, rng\)"),
        ("wolves.py:climb", {"stpe": 1}, "did you mean 'step'"),
        ("wolves.py:broken", None, r"wolves.py:broken raised KeyError: 'no such wolf' \(.*wolves.py, line \d+\)"),
        ("scipy:dual_anealing", None, "did you mean 'dual_annealing'"),
    ],
)
def test_a_slip_is_named(tmp_path, monkeypatch, name, settings, message):
    monkeypatch.chdir(write_climber(tmp_path).parent)
    with pytest.raises(InputError, match=message):
        Planner(WORLD, algorithm=name, algorithm_settings=settings).plan(*TRIP)


@pytest.mark.parametrize("settings", [{}, {"initialization": "random", "max_evaluations": 1500}, {"objective": "time"}])
def test_it_improves_a_plan_and_survives_a_pickle(climb, settings):
    planner = Planner(WORLD, algorithm=climb, **settings)
    plan = planner.plan(*TRIP, seed=1)
    assert plan.algorithm == "climb" and plan.cost < plan.initial_cost and CHECKER.is_clear(plan.points, 0.22)
    assert np.array_equal(pickle.loads(pickle.dumps(planner)).plan(*TRIP, seed=1).points, plan.points)


def test_a_time_limit_and_a_cancel_end_one_that_never_calls_the_cost():
    cancel = threading.Event()

    def spin(cost, bounds, budget, rng):
        cancel.set()
        while True:
            pass

    with pytest.raises(PlanningError, match="cancelled"):
        Planner(WORLD, algorithm=spin).plan(*TRIP, cancel=cancel)
    assert minimize(bowl, BOUNDS, spin, time_limit=0.05).nfev == 0


def test_the_command_takes_a_file_with_its_settings(tmp_path, capsys):
    name, costs = f"{write_climber(tmp_path, 'Wolves.py')}:climb", set()
    for step in (0.1, 0.3):
        assert main(["plan", "pillars", "--algorithm", name, "--set", f"step={step}", "--seed", "1", "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        costs.add(printed["cost"])
    assert printed["algorithm"] == name and len(costs) == 2


def test_a_compiled_optimiser_loads_from_the_users_own_folder(tmp_path):
    file = tmp_path / "hill_climbing.py"
    file.write_text((Path(__file__).parents[1] / "released/0.1.0/hill_climbing.py.txt").read_text())
    assert minimize(bowl, BOUNDS, str(file), seed=1, iterations=50, algorithm_settings={"step": 0.05}).fun < 0.01


@pytest.mark.parametrize("library", [SCIPY, MEALPY], ids=["scipy", "mealpy"])
def test_an_adapter_searches_within_the_budget_and_a_seed_repeats_it_in_another_process(library):
    pytest.importorskip(library[0].partition(":")[0])
    for name in library:
        asked = []
        result = minimize(lambda x, asked=asked: asked.append(x) or bowl(x), BOUNDS, name, seed=0, max_evaluations=600)
        assert result.nfev == len(asked) <= 600 and result.fun < 0.1, name
    plan = Planner(WORLD, algorithm=library[0]).plan(*TRIP, seed=0)
    assert plan.cost < plan.initial_cost and CHECKER.is_clear(plan.points, 0.22)
    program = (
        f"import runpy, sys; sys.path.append({str(Path(__file__).parents[1])!r}); "
        f"print(runpy.run_path({__file__!r})['found_by']({library}))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == str(found_by(library))


def test_a_mealpy_class_may_be_given_itself_and_a_misspelt_setting_is_not_swallowed():
    mealpy = pytest.importorskip("mealpy")
    assert found_by([mealpy.WOA.OriginalWOA]) == found_by(MEALPY[:1])
    with pytest.raises(InputError, match="did you mean 'pop_size'"):
        minimize(bowl, BOUNDS, MEALPY[0], algorithm_settings={"popsize": 10})


@pytest.mark.parametrize("robot", [{"drive": "holonomic"}, {"min_turning_radius": 0.2, "objective": "time"}])
def test_a_function_serves_any_robot_that_is_warmed_up(robot):
    planner = Planner(WORLD, algorithm=lambda cost, bounds, _budget, _rng: cost(bounds.mean(axis=1)), **robot)
    planner.warm_up()
    assert planner.plan(*TRIP, seed=0).length > 3.4
