"""A user's own price of a metre: a function of place and heading, or an array. Whatever it gives is checked."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.world.world import World

PriceFunction = Callable[[Floats, Floats, Floats], ArrayLike]
CostPerMetre = PriceFunction | ArrayLike | None
Cost = PriceFunction | Floats  # once it is checked


def checked_cost(given: CostPerMetre) -> Cost | None:
    """A function stays as it is, and an array is copied."""
    if callable(given):
        _require_three_arguments(given)
    if given is None or callable(given):
        return given
    try:
        prices = np.array(given, np.float64)
    except (TypeError, ValueError):
        prices = np.empty(0)
    if prices.ndim != 2:
        raise InputError("cost_per_metre must be a function of x, y and heading, or an array shaped like the grid")
    return prices


def _require_three_arguments(function: Callable[..., Any]) -> None:
    try:
        inspect.signature(function).bind(0, 0, 0)
    except TypeError:
        raise InputError("cost_per_metre must take three arguments, x, y and heading, each an array") from None
    except ValueError:  # it is built in, and has no signature to tell
        return


def prices_at(cost: Cost, world: World, cells: Floats, headings: Floats) -> Floats:
    """What the user's own function or array says. Places and headings are in the grid's frame."""
    if not callable(cost):
        columns, rows = np.minimum(cells.astype(np.intp), np.subtract(world.shape[::-1], 1)).T
        return np.asarray(cost[rows, columns])
    x, y = world.frame.to_metres(np.minimum(cells, world.size)).T
    headings = (headings + world.origin[2] + math.pi) % math.tau - math.pi
    given: Any = cost(x.copy(), y.copy(), headings.copy())
    try:
        prices = np.asarray(given, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"cost_per_metre must return numbers, not {type(given).__name__}") from None
    if given is None or prices.shape not in (x.shape, ()):
        returned = "nothing" if given is None else f"shape {prices.shape}"
        raise InputError(f"cost_per_metre must return a price for each place: shape {x.shape}, and not {returned}")
    prices = np.broadcast_to(prices, x.shape)
    if not (prices > 0).all():
        at = int((prices > 0).argmin())
        raise not_a_price(prices[at], f"({x[at]:g}, {y[at]:g}), heading {headings[at]:.3g}")
    return prices


def not_a_price(price: float, where: str) -> InputError:
    return InputError(f"cost_per_metre must be above 0 everywhere, and is {price:g} at {where}")
