"""What a successful request returns."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner import plotting
from swarm_planner.arrays import Floats
from swarm_planner.documents import document_text, read_document
from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming, write_whole
from swarm_planner.planning.motion import sampling
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.motion.progress import gears_of
from swarm_planner.planning.plan_file import checked_fields, table_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SAMPLES = 10_000_000


@dataclass(frozen=True, eq=False)
class Plan:
    """A path that has passed the exact check. Lengths are in metres, and so are costs unless time was made least."""

    points: Floats = field(repr=False)
    """N x 2, from the start to the goal exactly (but see `continues`), at most one cell apart. A turn on the spot
    repeats a point."""
    length: float
    """The length of the path."""
    clearance: float
    """The least distance from the polyline, or from a footprint at the poses, to an obstacle; infinite if none."""
    initial_cost: float
    """The spline's cost before the metaheuristic. Where moving circles are in the way, the arrival by waiting alone."""
    cost: float
    """The cost after the metaheuristic. For least time, or where moving circles are in the way, the arrival."""
    evaluations: int
    """How many times the metaheuristic evaluated the cost."""
    algorithm: str
    """The optimiser's name."""
    seconds: float
    """How long planning took."""
    control_points: Floats = field(repr=False)
    """Rows of x, y: the spline's control points."""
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
    yaws: Floats | None = field(default=None, repr=False)
    """The body's yaw at each point, where the request or the robot has headings. See `poses`."""
    times: Floats | None = field(default=None, repr=False)
    """Of a timed plan: the seconds from the start to each point. A wait repeats a pose."""
    speeds: Floats | None = field(default=None, repr=False)
    """Of a timed plan: the speed at each point, negative in reverse unless the robot is holonomic. It changes evenly
    with time within a step."""
    continues: bool = False
    """Whether it goes on along `previous`. If the robot cannot steer back onto that at once, it then begins at the
    robot's place on that path, within `max_tracking_error` of the start."""
    fallbacks: tuple[str, ...] = ()
    """The names of the ways in which the request had to be relaxed, if any. docs/planner.md lists them."""

    @property
    def track(self) -> Floats:
        """A timed plan as rows of t, x, y that end by staying at the goal, for another robot's `moving`."""
        if self.times is None:
            raise InputError("only a timed plan has a track; set objective to 'time', or give moving")
        return np.column_stack([np.append(self.times, np.inf), np.vstack([self.points, self.points[-1]])])

    @property
    def poses(self) -> Floats:
        """N x 3: the points and the body's yaw, which for a plan without yaws is the direction of travel."""
        return np.column_stack([self.points, self.headings if self.yaws is None else self.yaws])

    @property
    def gears(self) -> Floats:
        """For each step from one point to the next: 1 forwards or sideways, -1 in reverse, 0 on the spot."""
        if self.yaws is None:
            return np.sign(np.hypot(*np.diff(self.points, axis=0).T))
        return gears_of(self.poses)

    @property
    def headings(self) -> Floats:
        """The direction of travel at each point, in radians; zero for a path of one point."""
        if self.yaws is not None:
            return sampling.directions_of_travel(self.poses)
        if len(self.points) < 2:
            return np.zeros(len(self.points))
        tangents = np.gradient(self.points, axis=0)
        return np.arctan2(tangents[:, 1], tangents[:, 0])

    @property
    def distances(self) -> Floats:
        """How far along the path each point is."""
        return stations_of(self.points)

    @property
    def curvatures(self) -> Floats:
        """At each point, in 1/m: positive where the robot steers left, and infinite within a turn on the spot."""
        if self.yaws is None:
            return sampling.curvatures_of_corners(self.points)
        return sampling.curvatures_of_steps(self.poses, self.gears)

    def at(self, times: ArrayLike) -> Floats:
        """Of a timed plan: a row of x, y, yaw for each of these seconds. Before and after, the robot is at an end."""
        if self.times is None or self.speeds is None:
            raise InputError("only a timed plan has times; set objective to 'time', or use resample for distances")
        try:
            moments = np.asarray(times, np.float64)
        except (TypeError, ValueError):
            moments = np.array(math.nan)
        if np.isnan(moments).any():
            raise InputError("times must be numbers, in seconds from the start")
        poses = sampling.poses_at_times(self.poses, self.times, self.speeds, moments.ravel())
        return poses.reshape(*moments.shape, 3)

    def resample(self, spacing: float) -> Floats:
        """Rows of x, y, yaw from the start to the goal, evenly spaced and at most this far apart along the path.

        They lie on the path, but the chords between them cut its corners, and are not proved clear.
        """
        distances = self.distances
        if not isinstance(spacing, numbers.Real) or not float(spacing) > distances[-1] / _MOST_SAMPLES:
            raise InputError(
                f"spacing must be a positive length that gives under {_MOST_SAMPLES:,} poses, not {spacing!r}"
            )
        wanted = np.linspace(0, distances[-1], max(math.ceil(distances[-1] / spacing), 1) + 1)
        poses = sampling.poses_at_distances(self.poses, distances, wanted)
        poses[[0, -1]] = self.poses[[0, -1]]
        return poses

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the path and its ends. A plan does not hold its world; for both, call `plan.plot(world.plot())`."""
        return plotting.plot("plan", self, ax)

    def save(self, path: PathLike) -> None:
        """Write all of it as JSON or, if the name ends in .csv, a table with a row for each point."""
        text = table_text(self._columns()) if _is_a_table(path) else document_text("plan", vars(self))
        with write_whole(path) as draft:
            draft.write_text(text)

    @classmethod
    def load(cls, path: PathLike) -> Plan:
        """Read what `save` wrote as JSON. It is not checked against any world, but may serve as `previous`."""
        with naming(path):
            if _is_a_table(path):
                raise InputError("a table holds only part of a plan; save it under a name that ends in .json")
            return cls.from_fields(read_document(path, "plan"))

    @classmethod
    def from_fields(cls, fields: object) -> Plan:
        """From the JSON object that `save` wrote."""
        return cls(**checked_fields(fields))

    def _columns(self) -> dict[str, Floats]:
        x, y, yaw = self.poses.T
        timing = {} if self.times is None or self.speeds is None else {"time": self.times, "speed": self.speeds}
        return {"x": x, "y": y, "yaw": yaw, "distance": self.distances, "curvature": self.curvatures, **timing}


def _is_a_table(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".csv"
