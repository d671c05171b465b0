"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014), whose whole state is one word."""

from __future__ import annotations

import hashlib
import math
import numbers
import os

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel
from swarm_planner.errors import InputError

Chance = NDArray[np.uint64]

_GOLDEN_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


def new_chance(seed: int | None) -> Chance:
    """A private stream, the same for a seed in every process. None draws a fresh seed from the system."""
    if seed is not None and (isinstance(seed, bool) or not isinstance(seed, (int, numbers.Integral)) or seed < 0):
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r}")
    entropy = os.urandom(8) if seed is None else hashlib.blake2b(b"%x" % seed, digest_size=8).digest()
    return np.array([int.from_bytes(entropy, "little")], np.uint64)


@hot_kernel
def uniform(chance: Chance) -> float:
    """Uniform on [0, 1)."""
    chance[0] += _GOLDEN_STEP
    bits = chance[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    bits ^= bits >> np.uint64(31)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@hot_kernel
def signed_uniform(chance: Chance) -> float:
    """Uniform on [-1, 1)."""
    return 2.0 * uniform(chance) - 1.0


@hot_kernel
def below(chance: Chance, count: int) -> int:
    """One of 0, 1, ..., count - 1."""
    return int(uniform(chance) * count)


@hot_kernel
def normal(chance: Chance) -> float:
    """Standard normal, by Marsaglia's polar method."""
    while True:
        x, y = signed_uniform(chance), signed_uniform(chance)
        square = x * x + y * y
        if 0.0 < square < 1.0:
            return x * math.sqrt(-2.0 * math.log(square) / square)


@hot_kernel
def draw_direction(chance: Chance, direction: Floats) -> None:
    """Fill with a unit vector that is as likely to point one way as another."""
    square = 0.0
    for axis in range(len(direction)):
        direction[axis] = normal(chance)
        square += direction[axis] * direction[axis]
    for axis in range(len(direction)):
        direction[axis] /= math.sqrt(square)


@hot_kernel
def shuffle(chance: Chance, order: Integers) -> None:
    """Fill with 0, 1, 2, ... in a random order."""
    for last in range(len(order)):
        place = below(chance, last + 1)
        order[last] = order[place]
        order[place] = last


@hot_kernel
def roulette(chance: Chance, weights: Floats) -> int:
    """An index, as likely as its weight; -1 if no weight is above zero."""
    total = 0.0
    for index in range(len(weights)):
        total += weights[index]
    remaining, chosen = uniform(chance) * total, -1
    for index in range(len(weights)):
        if weights[index] > 0.0:
            remaining, chosen = remaining - weights[index], index
            if remaining < 0.0:
                break
    return chosen
