"""Paths of a body's poses, made of arcs."""

import math

import numpy as np


def course(*motions):
    """From the origin, by each signed length and turn in order."""
    poses = [(0j, 0.0)]
    for length, turn in motions:
        steps = max(math.ceil(max(abs(length), abs(turn)) / 0.05), 1)
        for _ in range(steps):
            position, yaw = poses[-1]
            poses.append((position + length / steps * np.exp(1j * (yaw + turn / steps / 2)), yaw + turn / steps))
    return np.array([(position.real, position.imag, math.remainder(yaw, math.tau)) for position, yaw in poses])


PARKING = course((1, 0), (-0.6, 0.75), (-0.6, -0.75), (0.2, 0))  # at the side of the road, on the tightest arcs
