"""What the publications' programs do beyond the plain rules. Each check must fail once its rule is taken away."""

import dataclasses
import math

import numpy as np
import pytest
from support.replay import POPULATION, RANGE, Trace, assert_fills, bowl, differences

from swarm_planner.optimizers.core.optimizer import Optimizer

CHECKS = []


def holds_for(algorithm, *presets, fails_with):
    def register(check):
        for preset in presets:
            CHECKS.append(pytest.param(check, algorithm, preset, fails_with, id=f"{check.__name__}-{preset}"))

    return register


@holds_for("bacterial_foraging", "published", "published_eggholder", fails_with={"swim_on_record": False})
def a_bacterium_swims_only_on_beating_the_best_of_all(trace):
    run, swims, unrewarded_gains = trace(iterations=1, reproductions=1, dispersals=1), 0, 0
    for position in run.members:
        for _ in range(30):
            tumble = run.next() - position
            assert np.linalg.norm(tumble) == pytest.approx(0.8 / 1024 * RANGE)
            position += tumble
            unrewarded_gains += bowl(run.best) <= bowl(position) < bowl(position - tumble)
            for _ in range(2):
                if bowl(position) < bowl(run.best) - 1e-6:
                    position += tumble
                    swims += 1
                    assert run.next() == pytest.approx(position)
    assert swims and unrewarded_gains


def steps_from_the_best(run):
    return np.array([run.next() - run.best for _ in run.candidates])


@holds_for("bat", "published", fails_with={"pulse_rate": 0.5})
def no_bat_ever_flies_on(trace):
    assert abs(steps_from_the_best(trace(walk=0.001, iterations=30))).max() <= 0.5 * 0.001 * RANGE


@holds_for("bat", "published", fails_with={"walk": 0.1})
def on_the_reactors_range_a_step_is_the_loudness(trace):
    assert_fills(steps_from_the_best(trace(iterations=1)) * 2 / RANGE, -0.5, 0.5)


@holds_for("cuckoo_optimization", "published", fails_with={"eggs_by_rank": False})
def fitter_birds_lay_more_eggs(trace):
    run = trace(radius=0.001, population=4, iterations=1)
    eggs = run.candidates[: 5 + 10 + 15 + 20]
    parents = np.linalg.norm(eggs[:, None] - run.members, axis=2).argmin(axis=1)
    assert np.bincount(parents, minlength=4)[run.costs.argsort()].tolist() == [20, 15, 10, 5]


@holds_for("cuckoo_optimization", "published", fails_with={"founders": 10_000})
def the_flock_grows_until_it_meets_its_cap(trace):
    run = trace(population=200, given=False, fewest_eggs=2, extra_eggs=0, stop_when_converged=False, iterations=6)
    # Each bird lays two eggs, a tenth of which die; then all but the target fly.
    flocks = np.array([5, 14, 40, 112, 200, 200, 200])
    assert run.result.history[0, 0] == 5
    assert np.diff(run.result.history[:, 0]).tolist() == (2 * flocks[:-1] + flocks[1:] - 1).tolist()


@holds_for("cuckoo_search", "published", fails_with={"share_each_axis": False})
def a_mix_draws_its_share_for_each_coordinate(trace):
    run = trace(flight=0, discovery=0, size=200, iterations=1)
    mixes = run.candidates[POPULATION:] - run.members
    widest = max(mixes, key=np.linalg.norm)
    gap = max(differences(run.members), key=lambda gap: gap @ widest / math.hypot(*gap, 1e-9))
    assert_fills([widest / gap], 0, 1)


@holds_for("electric_fish", "published", "published_eggholder", fails_with={"with_replacement": False})
def a_passive_fish_may_draw_the_same_neighbour_again(trace):
    def two_good_fish(point):
        return float(np.linalg.norm(point - members[:2], axis=1).min() > 0) + 1e-9

    # Those two are active and equally loud, and no move is kept. Drawn once each, their midpoint is sensed.
    members = trace(size=200, iterations=0).members
    run = trace(size=200, iterations=1, redraw=0, function=two_good_fish)
    shares = (run.candidates - members)[2:] / (members[:2].mean(axis=0) - members[2:])
    assert abs(shares).max() > 1.001


@holds_for("imperialist", "published_eggholder", fails_with={"stop_at_one_empire": True})
def the_last_empire_goes_on(trace):
    assert trace(iterations=500).result.nit == 500


@holds_for("xcos_tanh", "published", fails_with={"eager": True})
def the_best_point_changes_only_between_iterations(trace):
    run = trace(step=0.001, population=30, iterations=1)
    assert min(map(bowl, run.candidates[:-1])) < bowl(run.best)
    assert_fills((run.candidates[10:] - run.best) / (0.001 * math.tanh(math.cos(100)) * RANGE), -1, 1)


def tracer(algorithm, settings):
    """Runs with these settings. A keyword changes the setting of its name, or else the run."""

    def trace(**keywords):
        changes = {name: keywords.pop(name) for name in list(keywords) if name in settings}
        return Trace(algorithm, settings | changes, **keywords)

    return trace


@pytest.mark.parametrize(("check", "algorithm", "preset", "fails_with"), CHECKS)
def test_a_preset_follows_its_publication(check, algorithm, preset, fails_with):
    settings = dataclasses.asdict(Optimizer(algorithm, preset).settings)
    check(tracer(algorithm, settings))
    with pytest.raises(AssertionError):
        check(tracer(algorithm, settings | fails_with))
