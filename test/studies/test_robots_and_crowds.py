"""Studies of robots with a shape, of least time, and among moving circles."""

import pytest
from support.files import save
from support.studies import Page, rows_of, saved_runs

from swarm_planner import InputError, Planner, load_world
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.shipped import shipped
from swarm_planner.studies.path_problem import PackedWorld
from swarm_planner.studies.study_file import read_study

# The circle fills the lane. It leaves after a while, or else drives the robot out.
LANE = "bounds: [0, 0, 6, 1]\nresolution: 0.1\nstart: [0.5, 0.5]\ngoal: [5.5, 0.5]\nmoving: [{radius: 0.6, track: %s}]"
LEAVES, COMES = "[[0, 3, 0.5], [9, 3, 0.5]]", "[[0, 6, 0.5], [6, 0, 0.5]]"


def test_runs_are_ranked_by_arrival_and_one_with_no_path_is_counted(run, tmp_path):
    save(tmp_path / "open.yaml", LANE % LEAVES)
    save(tmp_path / "shut.yaml", LANE % COMES)
    words = "compare open.yaml shut.yaml --algorithms xcos_tanh --runs 2 --max-evaluations 200"
    passable, impassable, overall = run(*words.split())

    world = load_world("open.yaml")
    planner = Planner(world, algorithm="none")
    waiting, alone = (planner.plan(world.start, world.goal, moving=each).times[-1] for each in (world.moving, ()))
    assert float(passable["no optimiser"]["mean"]) == pytest.approx(waiting)
    assert float(passable["no optimiser"]["delay"]) == pytest.approx(waiting - alone, abs=1e-3)
    assert {row["success"] for row in impassable.values()} == {"0/2"}
    assert {(row["success"], row["median delay"]) for row in overall.values()} == {("2/4", "inf")}
    outcomes = {(row["problem"], row["failure"], bool(row["arrival"]), bool(row["delay"])) for row in rows_of(tmp_path)}
    assert outcomes == {("open", "", True, True), ("shut", "no_path", False, False)}
    assert len(Page(tmp_path).pictures()) >= 3
    assert len(saved_runs(tmp_path)) == 12


def test_other_tracks_make_another_problem(tmp_path):
    worlds = [load_world(save(tmp_path / "lane.yaml", LANE % track)) for track in (LEAVES, COMES, LEAVES)]
    assert len({PackedWorld.of(world) for world in worlds}) == 2


def test_a_study_file_changes_the_robot_of_its_world_and_gives_yaws(tmp_path):
    text = """optimizers: xcos_tanh
problems:
  - {world: car_park, goal: [5, 2.5, 0.1], planner: {min_turning_radius: 1, objective: time}}
  - {world: car_park, trips: 1, label: cart, planner: {footprint: [[0.2, 0.1], [0.2, -0.1], [-0.1, 0]]}}
  - {world: car_park, label: disc, planner: {robot_radius: 0.2}}"""
    contests = read_study(save(tmp_path / "study.yaml", text)).contests
    car, cart, disc = (contest.problem for contest in contests)
    assert (car.start, car.goal, len(cart.start), len(cart.goal)) == ((0.8, 2.5, 0), (5, 2.5, 0.1), 3, 3)
    assert (car.settings.footprint, car.settings.min_turning_radius) == (load_world("car_park").robot["footprint"], 1)
    assert (cart.settings.footprint, disc.settings.footprint) == ("[[0.2, 0.1], [0.2, -0.1], [-0.1, 0.0]]", None)
    assert (car.ranked_by, cart.ranked_by) == ("arrival", "cost")
    assert car.solve(contests[0].entrants[0], 0).arrival > 4.2 / 0.5


def test_the_crowd_study_has_every_optimizer_on_one_budget():
    contests = read_study(shipped("config/studies/crowd.yaml")).contests
    assert {each.algorithm for contest in contests for each in contest.entrants} == {*ALGORITHMS, "none"}
    assert {contest.problem.max_evaluations for contest in contests} == {4000}
    entrants = {each.algorithm: each for each in contests[0].entrants}
    searched, waited = (contests[0].problem.solve(entrants[name], 0) for name in ("xcos_tanh", "none"))
    assert 0 < searched.delay < waited.delay / 2


def test_the_hills_study_prices_its_trips_by_the_function_that_it_names():
    contests = read_study(shipped("config/studies/hills.yaml")).contests
    entrants, problem = {each.algorithm: each for each in contests[0].entrants}, contests[0].problem
    assert set(entrants) == {*ALGORITHMS, "none"} and "hills:effort" in problem.describe()
    searched, guided = (problem.solve(entrants[name], 0) for name in ("xcos_tanh", "none"))
    assert 1.2 * searched.length < searched.cost < guided.cost


def test_a_price_that_names_no_function_is_refused(tmp_path):
    text = "optimizers: bat\nproblems: [{world: office, cost_per_metre: steep}]"
    with pytest.raises(InputError, match="cost_per_metre must have the form FILE"):
        read_study(save(tmp_path / "study.yaml", text))
