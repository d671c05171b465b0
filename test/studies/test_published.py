"""The published problems are the published ones, and the published figures are met."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import interpolate, optimize
from support.geometry import Checker

from swarm_planner import Planner
from swarm_planner.shipped import shipped_by_name
from swarm_planner.studies import classic
from swarm_planner.studies.functions import FUNCTIONS
from swarm_planner.studies.study_file import read_study

STUDIES = shipped_by_name("config/studies")
THESIS_FIVE = ["firefly", "electric_fish", "cuckoo_search", "imperialist", "bacterial_foraging"]
REFERENCE_ROWS = [  # xs then ys, length, violation, and whether the curve is truly clear
    ([-46.68502, 100.7759, 283.545, -276.239, -163.61, 7.605959], 1101.3169, 0, True),
    ([-8.68598, 177.7837, 363.5785, -252.6, -84.8467, 79.54154], 1102.0497, 0, True),
    ([12.36393, 229.5942, 390.5081, -240.416, -56.368, 94.497], 1102.5109, 0, False),
    ([-175, 50, 275, -250, -100, 50], 1081.6654, 0.0813604, False),
]


def value_of(name, point):
    return FUNCTIONS[name].objective(len(point)).values(np.array([point]))[0]


def outcomes(contest, label, runs):
    (entrant,) = (each for each in contest.entrants if each.label == label)
    return [contest.problem.solve(entrant, seed) for seed in range(runs)]


@pytest.fixture(scope="module")
def classic_contests():
    return {contest.label: contest for contest in read_study(STUDIES["classic"]).contests}


@pytest.mark.parametrize(("candidate", "length", "violation", "is_clear"), REFERENCE_ROWS)
def test_the_classic_cost_of_the_reference_candidates(candidate, length, violation, is_clear):
    assert classic.length(candidate) == pytest.approx(length, abs=1e-4)
    assert (value_of("classic", candidate) / classic.length(candidate) - 1) / 1e9 == pytest.approx(violation, abs=1e-7)
    independent = Checker(circles=classic.world().circles).clearance(classic.curve(candidate, 2000))
    assert (classic.clearance(candidate) > 0) == (independent > 0) == is_clear


@pytest.mark.parametrize("count", [1, 5, 100])
def test_the_classic_cost_of_any_number_of_points(count):
    candidate, circles = np.random.default_rng(0).uniform(-512, 512, 2 * count), classic.world().circles
    knots = np.vstack([(-400, -400), candidate.reshape(2, count).T, (500, 200)])
    samples = interpolate.make_interp_spline(np.linspace(0, 1, count + 2), knots, min(3, count + 1))(
        np.linspace(0, 1, 100)
    )
    depths = np.maximum(1 - np.linalg.norm(samples[:, None] - circles[:, :2], axis=2) / circles[:, 2], 0)
    length = np.linalg.norm(np.diff(samples, axis=0), axis=1).sum()
    assert value_of("classic", candidate) == pytest.approx(length * (1 + 1e9 * depths.mean(axis=0).sum()))


def test_the_exact_check_refuses_the_curve_whose_samples_are_all_clear():
    trap = REFERENCE_ROWS[2][0]
    assert min(classic.world().clearance([sample]) for sample in classic.curve(trap)) > 0
    assert classic.world().clearance(classic.curve(trap)) < 0
    assert classic.clearance(trap) == pytest.approx(-0.53, abs=0.01)
    assert classic.world().clearance([classic.deepest_point(trap)]) == pytest.approx(-0.53, abs=0.01)


def test_a_curve_that_swings_off_the_map_is_measured_without_a_warning(caplog):
    candidate = np.array([-512, -512, 512, 512, 512, 512.0])
    assert abs(classic.curve(candidate)).max() > 550
    clearance = classic.clearance(candidate)
    assert not caplog.records
    assert clearance == pytest.approx(classic.world().clearance(classic.curve(candidate, 5000)))


def test_the_first_individual_is_the_straight_line():
    assert classic.straight_line() == pytest.approx(REFERENCE_ROWS[3][0])


@pytest.mark.parametrize("name", THESIS_FIVE)
def test_published_settings_come_within_three_percent_of_the_published_mean(classic_contests, name):
    contest = classic_contests["As published, 100 iterations"]
    runs = outcomes(contest, name, 2 if name == "bacterial_foraging" else 30)  # it takes 1.9 million evaluations a run
    assert np.mean([run.length for run in runs]) <= 1.03 * contest.published[name]["mean"]
    assert all(run.success == (run.clearance > 0) for run in runs)


@pytest.mark.parametrize("name", THESIS_FIVE)
def test_our_defaults_from_random_points_are_as_good_as_published_and_always_clear(classic_contests, name):
    contest = classic_contests["The planner from random points, 100 iterations"]
    problem, checker = contest.problem, Checker(circles=classic.world().circles)
    planner = Planner(classic.world(), **vars(problem.settings) | {"algorithm": name})
    plans = [planner.plan(problem.start, problem.goal, seed) for seed in range(30)]
    assert np.mean([plan.length for plan in plans]) <= contest.published[name]["mean"]
    assert all(checker.is_clear(plan.points) for plan in plans)


def test_guided_comes_within_a_thousandth_of_the_shortest_path():
    world = classic.world()
    plan = Planner(world, clearance_weight=0, smoothness_weight=0).plan(world.start, world.goal, 0)
    assert 1 <= plan.length / FUNCTIONS["classic"].minimum < 1.001


def test_the_reactor_is_the_chapters():
    assert value_of("reactor", [1.0] * 78) == pytest.approx(0.0827746, abs=1e-7)
    objective = FUNCTIONS["reactor"].objective(78)
    best = optimize.minimize(lambda flow: objective.values(flow[None])[0], np.ones(78), bounds=[(0, 2)] * 78)
    assert best.fun == pytest.approx(0.027254, abs=2e-6)


def test_bat_reaches_the_published_cost_on_the_reactor():
    (contest,) = read_study(STUDIES["reactor"]).contests
    assert round(min(run.cost for run in outcomes(contest, "bat", 3)), 4) <= 0.0273


def test_every_flock_of_unbounded_bats_reaches_the_published_cost():
    (contest,) = read_study(STUDIES["reactor_bats"]).contests
    lower, upper = contest.problem.bounds
    for size, entrant in zip((20, 30, 40, 50), contest.entrants, strict=True):
        run = contest.problem.solve(entrant, 0)
        assert (run.evaluations, round(run.cost, 4)) == (801 * size, 0.0273)
        assert entrant.settings["walk"] * (upper - lower) == 1 and -0.1 < min(run.point) < 0


def test_cuckoo_optimization_beats_random_search_on_rastrigin_only_if_its_eggs_reach_the_next_valley():
    contest = read_study(STUDIES["cuckoo_rastrigin"]).contests[0]
    published, control, short = (
        np.mean([run.cost for run in outcomes(contest, label, 30)])
        for label in ("cuckoo_optimization", "random_search", "short reach")
    )
    assert 5 * published < control < short


def test_imperialist_reaches_eggholders_minimum_from_every_region_but_not_with_the_printed_step():
    contests = read_study(STUDIES["eggholder_regions"]).contests
    preset, printed = (
        sum(run.success for contest in contests for run in outcomes(contest, label, 5))
        for label in ("imperialist", "imperialist, printed step")
    )
    assert preset == 40 and printed < 28


def test_the_thesis_sweep_finds_three_control_points_better_than_more():
    contests = [each for each in read_study(STUDIES["control_points"]).contests if each.sweep.series == "As published"]
    assert [each.problem.dimensions // 2 for each in contests] == [3, 5, 10, 20, 30, 40, 50, 100]
    three, five, ten = (np.mean([run.cost for run in outcomes(each, "firefly", 5)]) for each in contests[:3])
    assert three < five < ten


def test_the_printed_domino_piles_up_at_the_origin_in_every_dimension_that_the_function_allows():
    pytest.importorskip("pygmo")
    contests = read_study(STUDIES["domino_dimensions"]).contests
    assert [each.problem.dimensions for each in contests] == [20, 30, 50, 100]
    first, *_, last = outcomes(contests[0], "domino as printed", 1)[0].trace
    assert (first[0], last[0]) == (0, 500) and last[3] < first[3] / 50
    assert last[2] == pytest.approx(value_of("cec2014_1", [0.0] * 20), rel=0.05)


@pytest.mark.parametrize("label", ["xcos_tanh as printed", "our xcos_tanh"])
def test_xcos_tanh_finds_the_camels_minimum(label):
    contest = read_study(STUDIES["seven_functions"]).contests[-1]
    assert np.mean([run.cost for run in outcomes(contest, label, 100)]) == pytest.approx(-1.031628453, abs=1e-5)


def test_only_the_printed_rules_are_drawn_to_the_origin():
    centred, shifted = read_study(STUDIES["origin"]).contests
    for name in ("domino", "xcos_tanh"):
        assert outcomes(centred, f"{name} as printed", 1)[0].cost < 1e-20
        assert outcomes(shifted, name, 1)[0].cost < 0.1
    assert outcomes(shifted, "domino as printed", 1)[0].cost > 10


def test_a_first_population_lies_in_its_quadrants():
    contest = read_study(STUDIES["eggholder_regions"]).contests[-1]
    brief = dataclasses.replace(contest.problem, limits=contest.problem.limits.changed({"iterations": 1}))
    signs = np.sign(brief.solve(contest.entrants[0], 0).first_population)
    assert set(map(tuple, signs)) == {(-1, 1), (1, -1)}


@pytest.mark.parametrize(
    ("name", "lowest", "other", "value"),
    [
        ("sphere", [0, 0], [1, 2], 5),
        ("shifted_sphere", [20, 20], [21, 22], 5),
        ("ellipsoid", [0, 0], [1, 2], 17),
        ("rastrigin", [0, 0], [0.5, 1], 21.25),
        ("griewank", [0, 0], [math.pi, 0], 2 + math.pi**2 / 4000),
        ("rosenbrock", [1, 1], [0, 2], 401),
        ("branin", [math.pi, 2.275], [0, 0], 55.602113),
        ("six_hump_camel", [0.089842, -0.712656], [1, 1], 3.233333),
        ("eggholder", [512, 404.2319], [0, 0], -25.460337),
    ],
)
def test_each_function_at_its_minimum_and_elsewhere(name, lowest, other, value):
    assert value_of(name, lowest) == pytest.approx(FUNCTIONS[name].minimum, abs=1e-6)
    assert value_of(name, other) == pytest.approx(value, abs=1e-6)


def test_the_cec_study_has_pygmos_thirty_functions_and_the_papers_protocol():
    pygmo = pytest.importorskip("pygmo")
    problems = [contest.problem for contest in read_study(STUDIES["cec2014"]).contests]
    assert {(each.dimensions, each.limits.population, each.limits.max_evaluations) for each in problems} == {
        (30, 50, 150_000)
    }
    point = np.linspace(-50, 50, 30)
    expected = [pygmo.problem(pygmo.cec2014(number, 30)).fitness(point)[0] for number in range(1, 31)]
    assert [value_of(each.name, point) for each in problems] == expected
