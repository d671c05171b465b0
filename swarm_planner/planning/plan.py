"""What a successful request returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from swarm_planner.arrays import Floats


@dataclass(frozen=True, eq=False)
class Plan:
    """A path that has passed the exact check. Lengths and costs are in metres."""

    points: Floats = field(repr=False)
    """N x 2, from the start to the goal exactly, evenly spaced and at most one cell apart."""
    length: float
    clearance: float
    """The least distance from the polyline to a blocked square or a circle; infinite in an empty world."""
    initial_cost: float
    """The spline's cost before the metaheuristic."""
    cost: float
    """The spline's cost after it."""
    evaluations: int
    algorithm: str
    seconds: float
    control_points: Floats = field(repr=False)
    history: Floats = field(repr=False)
    """Rows of evaluations spent and best cost: one at the outset, then one an iteration (random) or window (guided)."""
    escape_length: float = 0.0
    """The length of the way out, if the start was too near an obstacle. The clearance holds from there on."""
    shortfall: float = 0.0
    """How far from the goal the path ends; above zero only where `goal_tolerance` was needed."""
    timed_out: bool = False
    """Whether `time_limit` cut the optimisation short."""
    populations: tuple[Floats, ...] = field(default=(), repr=False)
    """With `record=True`: the candidates' curves as the search went on, each frame members x samples x 2."""
    squeezed: bool = False
    """Whether the radius had to give way at lethal cells that a costmap leaves uninflated, such as a keepout zone's."""

    @property
    def headings(self) -> Floats:
        """The direction of travel at each point, in radians; zero for a path of one point."""
        if len(self.points) < 2:
            return np.zeros(len(self.points))
        tangents = np.gradient(self.points, axis=0)
        return np.arctan2(tangents[:, 1], tangents[:, 0])
