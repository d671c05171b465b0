"""Each optimiser's own rule, replayed from the candidates that it asks about. No other optimiser passes for it."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
from scipy import stats
from support.replay import POPULATION, RANGE, Trace, assert_fills, bowl, differences

from swarm_planner.optimizers import ALGORITHMS

RULES = {}


def rule(check):
    RULES[check.__name__] = check
    return check


@rule
def bacterial_foraging(trace):
    run = trace({"step": 0.002, "shrink": 1, "swims": 2})
    for _ in range(2):
        for position in run.members:
            tumble = run.next() - position
            assert np.linalg.norm(tumble) == pytest.approx(0.002 * RANGE)
            position += tumble
            for _ in range(2):
                if bowl(position) < bowl(position - tumble):
                    position += tumble
                    assert run.next() == pytest.approx(position)
        healthy, sick = np.split(run.costs.argsort(), 2)
        run.members[sick[::-1]] = run.members[healthy]


@rule
def bat(trace):
    run = trace({"walk": 0.001, "pulse_rate": 1, "pulse_growth": 10})
    walks, pulls = [], []
    for index, position in enumerate(run.members):  # a bat with no pulse walks round the best point
        candidate = run.next()
        walks.append(candidate - run.best)
        pulls.append(position - run.best)
        run.offer(candidate, index)
    assert_fills(walks, -0.001 * RANGE, 0.001 * RANGE)
    flown = 0
    for position, earlier_pull in zip(run.members, pulls, strict=True):  # one that has gained flies
        velocity = run.next() - position
        frequencies, miss, *_ = np.linalg.lstsq(np.array([earlier_pull, position - run.best]).T, velocity, rcond=None)
        flown += bool(len(miss) and miss[0] < 1e-12 and ((frequencies >= 0) & (frequencies < 2)).all())
    assert flown >= POPULATION - 2


@rule
def cma_es(trace):
    def valley(point):
        return (point[0] - point[1]) ** 2 + 1e-4 * (point.sum() - 1000) ** 2

    run = trace({"step": 0.01}, function=valley, population=400, size=2, iterations=4)
    assert len(run.candidates) == 4 * 400
    first, second, _, last = run.candidates.reshape(4, 400, 2)
    assert stats.kstest(((first - run.best) / (0.01 * RANGE)).ravel(), "norm").pvalue > 1e-4
    weights = np.log(200.5 / np.arange(1, 201))
    better_half = sorted(first, key=valley)[:200]
    assert second.mean(axis=0) == pytest.approx(np.average(better_half, axis=0, weights=weights), abs=1)
    assert np.corrcoef(last.T)[0, 1] > 0.99


@rule
def cuckoo_optimization(trace):
    run = trace({"fewest_eggs": 6, "extra_eggs": 0, "radius": 0.08, "clusters": 1})
    reaches = []
    for parent in run.members.copy().repeat(6, axis=0):
        egg = run.next()
        reaches.append(np.linalg.norm(egg - parent))
        run.offer(egg, run.costs.argmax())
    assert_fills(reaches, 0, 0.08 / POPULATION * RANGE)
    target = run.costs.argmin()
    for position in np.delete(run.members, target, axis=0):
        flight, way = run.next() - position, run.members[target] - position
        assert np.linalg.norm(flight) < np.linalg.norm(way)
        assert math.cos(math.pi / 6) <= flight @ way / np.linalg.norm(flight) / np.linalg.norm(way) < 1 - 1e-9


@rule
def cuckoo_search(trace):
    run = trace({"flight": 0.001, "discovery": 0}, size=200)
    nests, best = run.members.copy(), run.best
    flights = np.array([run.next() for _ in nests])
    away = (nests != best).all(axis=1)
    assert (flights[~away] == best).all()
    levy = (flights - nests)[away] / (nests - best)[away] / 0.001
    assert 0.2 < np.median(abs(levy)) < 0.5 and abs(levy).max() > 20
    for index, flight in enumerate(flights):
        run.offer(flight, index)
    mixes = np.array([run.next() for _ in nests]) - run.members
    gaps = differences(run.members)
    widest = max(mixes, key=np.linalg.norm)
    share = np.linalg.norm(widest) / np.linalg.norm(max(gaps, key=lambda gap: gap @ widest / math.hypot(*gap, 1e-9)))
    assert 0 < share < 1 and all(abs(share * gaps - mix).max(axis=1).min() < 1e-9 for mix in mixes)


@rule
def differential_evolution(trace):
    run = trace({"weight": 0.4, "crossover": 1, "greed": 0})
    for index in [*range(POPULATION)] * 2:
        trial, others = run.next(), np.delete(run.members, index, axis=0)
        assert any(abs(a + 0.4 * (b - c) - trial).max() < 1e-9 for a, b, c in itertools.permutations(others, 3))
        run.offer(trial, index)


@rule
def domino(trace):
    run = trace({"push": 0.01, "about_origin": True})
    for _ in range(2):
        ranked = run.members[run.costs.argsort()]
        run.members = np.array([run.next() for _ in ranked])
        assert_fills([(run.members[0] - 0.01 * RANGE) / ranked[0], run.members[1:] / ranked[:-1]], 0, 1)
    run, shares = trace({"push": 0.001}), []
    ranked = run.members[run.costs.argsort()]
    run.next(), run.next()  # these two are at the best point, and are pushed
    for ahead in ranked[1:-1]:
        shares.append((run.next() - run.best) / (ahead - run.best))
    assert_fills(shares, 0, 1)


@rule
def electric_fish(trace):
    run = trace({"redraw": 0}, iterations=10)
    for _ in range(10):
        costs = run.costs
        for index, position in enumerate(run.members):
            candidate = run.next()
            moved = (candidate != position).sum()
            assert moved == {costs.argmin(): 1, costs.argmax(): len(position)}.get(index, moved)
            run.offer(candidate, index)


@rule
def firefly(trace):
    run = trace({"noise": 0, "restart_noise": 0, "attraction": 0.8, "visibility": 0.1, "eager": False})
    for _ in range(2):
        parents = run.members.copy()
        for here, there in itertools.product(parents, repeat=2):
            if bowl(there) <= bowl(here):
                pull = 0.8 * math.exp(-((math.dist(here, there) / (0.1 * RANGE)) ** 2))
                candidate = run.next()
                assert candidate == pytest.approx(here + pull * (there - here))
                run.offer(candidate, run.costs.argmax())


@rule
def frog_leaping(trace):
    run, shares = trace({"group_size": 4, "leap": 1}), []
    order = run.costs.argsort()
    for group in [order[0::2]] * 4 + [order[1::2]] * 4:
        best, *_, worst = group[run.costs[group].argsort()]
        leap = run.next()
        shares.append((leap - run.members[worst]) / (run.members[best] - run.members[worst]))
        run.offer(leap, worst)
    assert_fills(shares, 0, 1)
    # Where no leap helps, every third candidate is drawn anywhere.
    assert trace({}, function=lambda _point: 0.0).candidates[2::3].std() > 0.25 * RANGE


@rule
def genetic(trace):
    run, shares = trace({"mutations": 0, "blend": 0.25}, size=60), []
    for _ in range(POPULATION):
        child = run.next()
        blends = [(child - mother) / (father - mother) for mother, father in itertools.combinations(run.members, 2)]
        shares.append(min(blends, key=lambda blend: abs(blend - 0.5).max()))
        run.offer(child, run.costs.argmax())
    assert_fills(shares, -0.25, 1.25)


@rule
def imperialist(trace):
    run, shares = trace({"empires": 1, "revolution": 0}), []
    head = run.costs.argmin()
    for colony in [index for index in range(POPULATION) if index != head] * 3:
        moved = run.next()
        shares.append((moved - run.members[colony]) / (run.members[head] - run.members[colony]))
        run.members[[head, colony]] = sorted([run.members[head].copy(), moved], key=bowl)
    assert_fills(shares, 0, 2)
    rivalry = trace({"empires": 2, "stop_at_one_empire": True}, iterations=500).result
    assert 1 < rivalry.nit < 500 and "converged" in rivalry.message


@rule
def l_shade(trace):
    run = trace({"leaders": 0, "archive": 0}, iterations=4)
    for member, parent in enumerate(run.members):  # all of a generation's trials come from the one before it
        step = run.next() - parent
        crossed = step != 0
        leaders, others = run.members[run.costs.argsort()[:2]], np.delete(run.members, member, axis=0)
        pulls = (leaders[:, None] - parent + differences(others)).reshape(-1, len(parent))[:, crossed]
        weights = step[crossed] / pulls[(pulls != 0).all(axis=1)]
        assert 1 < crossed.sum() < len(step)
        assert ((np.ptp(weights, axis=1) < 1e-6) & (weights[:, 0] > 0) & (weights[:, 0] < 1 + 1e-6)).any()
    assert np.diff(run.result.history[:, 0]).tolist() == [8, 8, 7, 6]  # on its way down to four members


@rule
def particle_swarm(trace):
    run, pulls = trace({"inertia": 0.6, "cognitive": 0, "social": 1.2}), []
    velocities = np.zeros_like(run.members)
    for position, velocity in [*zip(run.members, velocities, strict=True)] * 3:
        moved = run.next() - position
        if (position != run.best).all() and abs(position - run.best).min() > 1e-6:
            pulls.append((moved - 0.6 * velocity) / (run.best - position))
        position += moved
        velocity[:] = moved
    assert_fills(pulls, 0, 1.2)


@rule
def random_search(trace):
    downhill, uphill = trace({}), trace({}, function=lambda point: -bowl(point))
    assert np.array_equal(downhill.candidates, uphill.candidates)
    assert stats.kstest(downhill.candidates.ravel() / RANGE, "uniform").pvalue > 1e-4


@rule
def simulated_annealing(trace):
    def steps_up(temperature):
        """The size of each move's spread tells whether the move before it was taken."""
        run = trace({"step": 1e-5, "temperature": temperature, "cooling": 1}, size=1500, iterations=2)
        walker, step, taken_up = run.best, 1e-5 * RANGE, 0
        move = run.next()
        for _ in range(2 * POPULATION - 1):
            assert (move - walker).std() == pytest.approx(step, rel=0.08)
            following = run.next()
            taken = math.dist(following, move) < math.dist(following, walker)
            assert taken or bowl(move) > bowl(walker)
            taken_up += taken and bowl(move) > bowl(walker)
            walker, step, move = move if taken else walker, step * (1.4 if taken else 0.89), following
        return taken_up

    assert steps_up(temperature=0) == 0 < steps_up(temperature=10)


@rule
def xcos_tanh(trace):
    run = trace({"levels": 4, "step": 0.05, "about_origin": True}, population=30, iterations=4)
    for level in np.linspace(1, 0.001, 4):
        swing = abs(level * math.cos(100 * level))
        assert_fills([run.next() / run.best for _ in range(10)], 0, swing)  # the bounds clip the other half
        assert_fills([(run.next() - run.best) / (0.05 * math.tanh(swing) * RANGE) for _ in range(20)], -1, 1)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_it_follows_its_own_rule(name):
    RULES[name](partial(Trace, name))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ALGORITHMS)
def test_no_other_optimiser_follows_that_rule(name):
    for other in set(ALGORITHMS) - {name}:
        with pytest.raises(AssertionError):
            RULES[name](partial(Trace, other, own=False))
