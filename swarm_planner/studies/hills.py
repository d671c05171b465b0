"""Rolling ground, for the shipped study `hills`: a price of a metre that depends on the way that it is driven."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Floats

# The ground is a sum of waves. Each has the direction in which it rises, a wavelength in metres, and a phase.
_WAVES = ((0.3, 13.0, 0.0), (1.4, 9.0, 2.0), (2.2, 6.0, 4.5), (2.9, 15.0, 1.0), (4.0, 7.5, 3.3))
_SLOPE = 0.09  # of each wave, at its steepest
_CLIMBING, _LEANING = 15.0, 60.0  # the price of a slope uphill, and of the square of one sideways


def effort(x: Floats, y: Floats, heading: Floats) -> Floats:
    """A drive that pays for climbing and for leaning, and gets nothing back downhill."""
    gradient = np.zeros(x.shape, complex)
    for direction, wavelength, phase in _WAVES:
        along = x * np.cos(direction) + y * np.sin(direction)
        gradient += _SLOPE * np.cos(2 * np.pi * along / wavelength + phase) * np.exp(1j * direction)
    slope = gradient * np.exp(-1j * heading)
    return 1 + _CLIMBING * np.maximum(slope.real, 0) + _LEANING * slope.imag**2
