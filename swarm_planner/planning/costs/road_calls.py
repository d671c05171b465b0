"""How the planner's kernels ask about a user's prices and rules.

They call by address, so that those who have neither compile none of it. Ask only if `weights.road` is not 0.
"""

from __future__ import annotations

from typing import Protocol

from swarm_planner.collision.geometry import Segment
from swarm_planner.collision.poses import Pose
from swarm_planner.compiled import call_function, hot_kernel

PRICE, SLOWNESS, BREACH, SURCHARGE, SURCHARGE_IN_TIME = 0.0, 1.0, 2.0, 3.0, 4.0
FORBIDDEN = 1e7  # in cells: the least surcharge of a motion that breaks a rule

# The cosine by which a step may point against a one-way zone. Each step of the pipeline leaves some to the next.
GUIDES_LEEWAY = 0.005  # so that a direction of 1.57 may still be crossed due west
CURVES_LEEWAY = 0.012
MOTIONS_LEEWAY = 0.015
GATES_LEEWAY = 0.045  # a step is a chord, which points up to half its turn from where its arc enters a zone


class Weights(Protocol):
    @property
    def road(self) -> int: ...
    @property
    def road_reader(self) -> int: ...


@hot_kernel
def price_of_step(weights: Weights, step: Segment) -> float:
    """The mean price of a cell of its length, which is at least 1. It is steep where a rule is broken or nearly so."""
    return call_function(weights.road_reader, weights.road, (PRICE, step[0], step[1], step[2], step[3], 0.0))


@hot_kernel
def slowness_of_step(weights: Weights, step: Segment) -> float:
    """The robot's top speed over the limit there, or 1."""
    return call_function(weights.road_reader, weights.road, (SLOWNESS, step[0], step[1], step[2], step[3], 0.0))


@hot_kernel
def breaks_a_rule(weights: Weights, step: Segment, leeway: float) -> bool:
    return call_function(weights.road_reader, weights.road, (BREACH, step[0], step[1], step[2], step[3], leeway)) > 0


@hot_kernel
def surcharge_of_motion(weights: Weights, question: float, pose: Pose, length: float, turn: float) -> float:
    """What its price adds to its length. The question is SURCHARGE_IN_TIME if slow ground is counted elsewhere."""
    return call_function(weights.road_reader, weights.road, (question, pose[0], pose[1], pose[2], length, turn))
