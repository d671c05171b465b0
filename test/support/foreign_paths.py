"""One curve, as other planners and recorders would give it."""

import itertools

import numpy as np


def curve(spacing=0.05):
    x = np.arange(0, 4, spacing)
    return np.column_stack([x, 0.5 * x + 0.4 * np.sin(1.2 * x)])


def through_cells(cell=0.05, diagonals=True):
    """From centre to centre, and then to the exact goal."""
    cells = np.floor(curve(0.001) / cell)
    cells = cells[np.abs(np.diff(cells, axis=0, prepend=-9)).any(axis=1)]
    kept = [cells[0]]
    for here, following in itertools.pairwise(cells[1:]):
        if not diagonals or np.abs(following - kept[-1]).max() > 1:
            kept.append(here)
    centres = (np.array([*kept, cells[-1]]) + 0.5) * cell
    return np.vstack([centres, centres[-1] - (0.02, 0.02)])


def down_a_gradient():
    """Half-cell steps that swing from side to side, as NavFn's do in a valley of its potential."""
    points = curve(0.025)
    points[1:-1, 1] += 0.008 * (-1) ** np.arange(len(points) - 2)
    return points


def recorded(noise=0.005):
    """Noisy poses a centimetre apart, with a long wait at each end and in the middle."""
    points = curve(0.01)
    waits = np.ones(len(points), int)
    waits[[0, len(points) // 2, -1]] = 300
    points = points.repeat(waits, axis=0)
    return points + np.random.default_rng(0).normal(0, noise, points.shape)


ROUGH_PATHS = {
    "eight neighbours": through_cells(),
    "eight neighbours, coarse": through_cells(0.1),
    "four neighbours": through_cells(diagonals=False),
    "gradient": down_a_gradient(),
    "recorded": recorded(),
    "recorded, noisier": recorded(0.01),
    "every pose twice": curve().repeat(2, axis=0),
}


def lap(radius=1.32, turns=1.0):
    """Anticlockwise from the origin, along x. One turn is 8.3 m."""
    angles = np.linspace(0, 2 * np.pi * turns, round(160 * turns) + 1)
    return radius * np.column_stack([np.sin(angles), 1 - np.cos(angles)])


def lanes(spacing=0.1):
    """To and fro, as a coverage planner's."""
    return np.array([(x, lane * spacing) for lane in range(4) for x in ((0, 1.5), (1.5, 0))[lane % 2]])
