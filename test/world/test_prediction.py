import numpy as np
import pytest

from swarm_planner.world.prediction import MAX_TRACKED, STANDING_SLACK, Forecast, Sighting, Tracker

TIMES = 1.8e9 + np.arange(0, 6, 0.1)
WALKERS = {"east": (0j, 1.2 + 0j), "west": (7 + 0.7j, -1.0 + 0j), "north": (3 - 5j, 0.9j)}


def sightings(time, random, noise=0.05, walkers=WALKERS):
    return {
        key: Sighting(time, start + velocity * (time - TIMES[0]) + complex(*random.normal(0, noise, 2)))
        for key, (start, velocity) in walkers.items()
    }


def swapped(frame, index, _):
    return {"east": frame["west"], "west": frame["east"], "north": frame["north"]} if index // 7 % 2 else frame


def renamed(frame, index, _):
    return {(key, index // 11): sighting for key, sighting in frame.items()}


def dropped(frame, index, random):
    return {key: each for key, each in frame.items() if not 30 <= index < 38 and random.random() > 0.25}


def with_outliers(frame, index, _):
    return {key: each._replace(position=each.position + 0.9j * (index % 9 == 8)) for key, each in frame.items()}


@pytest.mark.parametrize("fault", [lambda frame, *_: frame, swapped, renamed, dropped, with_outliers])
def test_velocities_are_found_through_noise_and_a_trackers_faults(fault):
    tracker, random, errors = Tracker(), np.random.default_rng(0), []
    for index, time in enumerate(TIMES):
        true = sightings(time, random)
        tracker.see(frame := fault(true, index, random))
        for key, sighting in frame.items():
            for name in (name for name in true if true[name] == sighting and index > 10):
                errors.append(abs(tracker.trail_of(key).velocity - WALKERS[name][1]))
    assert len(errors) > 60
    assert np.median(errors) < 0.1
    assert max(errors) < 0.35


def test_a_fast_circle_and_a_turn_are_followed():
    tracker = Tracker()
    for time in np.arange(0, 3.01, 0.1):
        tracker.see(
            {"car": Sighting(time, 8 * time), "turner": Sighting(time, 9j + min(time, 2) + max(time - 2, 0) * 1j)}
        )
    assert tracker.trail_of("car").velocity == pytest.approx(8, abs=0.05)
    assert tracker.trail_of("turner").velocity == pytest.approx(1j, abs=0.05)


def test_a_circle_that_only_jitters_keeps_one_place_and_a_still_one_is_left_alone():
    tracker, random, places = Tracker(), np.random.default_rng(0), []
    for time in TIMES:
        tracker.see({**sightings(time, random, walkers={"idler": (2j, 0j)}), "post": Sighting(time, 1.1)})
        places.append(tracker.trail_of("idler").stand)
    assert len(set(places[10:])) <= 3
    assert max(abs(place - 2j) for place in places[10:]) < STANDING_SLACK
    assert (tracker.trail_of("post").is_moving, tracker.trail_of("post").stand) == (False, None)


def test_old_repeated_and_countless_sightings_do_no_harm():
    tracker = Tracker()
    for time, x in [(0, 0), (0.1, 0.1), (0.1, 0.1), (0.3, 0.3), (0.2, 0.2), (0.6, 0.6)]:
        tracker.see({0: Sighting(time, x)})
    assert tracker.trail_of(0).velocity == pytest.approx(1, abs=0.02)
    tracker.see({key: Sighting(9.0, key) for key in range(2 * MAX_TRACKED)})
    assert not tracker.trail_of(0).is_moving
    assert sum(tracker.trail_of(key) is not None for key in range(2 * MAX_TRACKED)) == MAX_TRACKED


def test_the_pieces_of_a_prediction_cover_the_growing_circle_at_every_moment():
    forecast = Forecast(10.0, np.array([(1.0, 2.0)]), np.array([(0.5, -1.0)]), np.array([0.3]))
    pieces = forecast.moving_circles(start=10.2, horizon=4.0, growth=0.1)
    for time in np.linspace(0, 4, 81):
        radius, track = next(piece for piece in pieces if piece.track[0, 0] <= time <= piece.track[-1, 0])
        centre = [np.interp(time, track[:, 0], column) for column in track[:, 1:].T]
        assert centre == pytest.approx([1.1 + 0.5 * time, 1.8 - time])
        assert 0.3 + 0.1 * time <= radius + 1e-12 <= 0.71
