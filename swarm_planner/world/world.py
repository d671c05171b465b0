"""A world: a grid, circles, or both. It never changes once made."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swarm_planner import plotting
from swarm_planner.arrays import Flags, Floats, Singles
from swarm_planner.errors import InputError
from swarm_planner.world import checks, slips
from swarm_planner.world.cells import INSCRIBED, LETHAL, OCCUPIED, UNKNOWN
from swarm_planner.world.frame import Frame
from swarm_planner.world.team import TeamMember, overriding
from swarm_planner.world.window import Window
from swarm_planner.world.zone_cells import ZoneCells, zone_cells
from swarm_planner.world.zones import Zone, checked_zones

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from swarm_planner.collision.obstacles import ObstacleIndex
    from swarm_planner.world.tracks import MovingCircle

__all__ = ["INSCRIBED", "LETHAL", "OCCUPIED", "UNKNOWN", "World"]
_CELLS_ALONG_LONGER_SIDE = 1000


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class World:
    """The obstacles: a grid, circles, or both. It never changes once made.

    Make one with `from_grid`, `from_costmap`, `from_circles` or `load_world`.
    """

    frame: Frame
    """Converts between metres and cells."""
    size: tuple[float, float]
    """Width and height in cells; fractional only for circles alone."""
    values: NDArray[np.int8] | None
    """An OccupancyGrid's values, with row 0 at the bottom; None for circles alone."""
    circles: Floats
    """Rows of x, y, radius, in metres."""
    inflated: bool = False
    """Whether it is a Nav2 costmap, whose cells already allow for the robot."""
    name: str = ""
    """For pictures and reports."""
    start: tuple[float, float] | None = None
    """The start that its file suggests, if any."""
    goal: tuple[float, float] | None = None
    """The goal that its file suggests, if any."""
    robot_radius: float | None = None
    """The radius that its file suggests, if any."""
    occupied_threshold: int = OCCUPIED
    """A plain map's cells are obstacles from this value up."""
    start_yaw: float | None = None
    """The yaw at `start`, if the file gives one."""
    goal_yaw: float | None = None
    """The yaw at `goal`, if the file gives one."""
    robot: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    """The settings that its file suggests for the robot's shape, steering and limits."""
    moving: tuple[MovingCircle, ...] = ()
    """Its moving circles. Time 0 is the trip's start."""
    zones: tuple[Zone, ...] = ()
    """Its rules of the road."""
    speed_limits: Singles | None = None
    """In m/s for each cell, and 0 where there is none."""
    team: tuple[TeamMember, ...] = ()
    """The team that its file lists: each robot's `name`, `start`, `goal`, and own settings as `robot`."""
    _obstacles: dict[bool, ObstacleIndex] = dataclasses.field(default_factory=dict, init=False)

    @classmethod
    def from_grid(cls, values: ArrayLike, resolution: float, origin: ArrayLike = (0.0, 0.0, 0.0)) -> World:
        """A plain map, from rows of values with row 0 at the bottom, as in an OccupancyGrid.

        Cells of 65 and over are blocked, unless another threshold is set, and -1 is unknown. `resolution` is the side
        of a cell, and `origin` is the x, y and yaw of the bottom-left corner.
        """
        return cls._of_cells(values, resolution, origin, inflated=False)

    @classmethod
    def from_costmap(cls, values: ArrayLike, resolution: float, origin: ArrayLike = (0.0, 0.0, 0.0)) -> World:
        """A grid that Nav2 has inflated. Cells of 99 and over are blocked; lower values are costs to stay out of."""
        return cls._of_cells(values, resolution, origin, inflated=True)

    @classmethod
    def _of_cells(cls, values: ArrayLike, resolution: float, origin: ArrayLike, *, inflated: bool) -> World:
        x, y, yaw = checks.coordinates("origin (x, y, yaw)", origin, 3)
        frame = Frame(checks.cell_size(resolution), (x, y, yaw))
        grid = checks.grid_values(values)
        world = cls(frame, (grid.shape[1], grid.shape[0]), grid, checks.NO_CIRCLES, inflated)
        slips.check_grid(world, values)
        return world

    @classmethod
    def from_circles(cls, circles: ArrayLike, bounds: ArrayLike, resolution: float | None = None) -> World:
        """Exact circles, as rows of x, y, radius, within `bounds` of (xmin, ymin, xmax, ymax).

        `resolution` is the side of the search's cells, and is 1/1000 of the longer side unless you give it.
        """
        xmin, ymin, xmax, ymax = checks.coordinates("bounds (xmin, ymin, xmax, ymax)", bounds, 4)
        if xmin >= xmax or ymin >= ymax:
            raise InputError(f"bounds must have xmin < xmax and ymin < ymax, not {[xmin, ymin, xmax, ymax]}")
        width, height = xmax - xmin, ymax - ymin
        cell = checks.cell_size(max(width, height) / _CELLS_ALONG_LONGER_SIDE if resolution is None else resolution)
        checks.refuse_too_many_cells(math.ceil(width / cell), math.ceil(height / cell))
        world = cls(Frame(cell, (xmin, ymin, 0.0)), (width / cell, height / cell), None, checks.circle_rows(circles))
        slips.check_bounds(world)
        return world

    def with_circles(self, circles: ArrayLike) -> World:
        """The same grid or bounds, with these circles in place of any that it had."""
        world = dataclasses.replace(self, circles=checks.circle_rows(circles))
        slips.check_new_circles(self, world)
        return world

    def with_zones(self, zones: Iterable[Zone]) -> World:
        """The same world, with these zones in place of any that it had."""
        world = dataclasses.replace(self, zones=checked_zones(zones))
        slips.check_zones(world, world.zones)
        return world

    def with_speed_limits(self, limits: ArrayLike | None) -> World:
        """The same world, with a top speed in m/s for each cell, and 0 where there is none. None takes them away."""
        return dataclasses.replace(
            self, speed_limits=None if limits is None else checks.speed_limits(limits, self.shape)
        )

    def with_threshold(self, occupied_threshold: int) -> World:
        """The same world, with a plain map's cells blocked from this value up. A costmap's stay as they are."""
        if occupied_threshold == self.occupied_threshold:
            return self
        if occupied_threshold not in range(1, LETHAL + 1):
            raise InputError(f"occupied_threshold must be a whole number from 1 to 100, not {occupied_threshold!r}")
        return dataclasses.replace(self, occupied_threshold=int(occupied_threshold))

    def with_suggested_robot(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """These settings, and the file's for the rest of the robot. A radius takes the place of its footprint."""
        return overriding(self.robot, settings) if self.robot else dict(settings)

    @property
    def start_pose(self) -> tuple[float, ...] | None:
        """The start, with its yaw if it has one."""
        return self.start if self.start is None or self.start_yaw is None else (*self.start, self.start_yaw)

    @property
    def goal_pose(self) -> tuple[float, ...] | None:
        """The goal, with its yaw if it has one."""
        return self.goal if self.goal is None or self.goal_yaw is None else (*self.goal, self.goal_yaw)

    @property
    def resolution(self) -> float:
        """The side of a cell, in metres."""
        return self.frame.resolution

    @property
    def origin(self) -> tuple[float, float, float]:
        """The x, y and yaw of the bottom-left corner."""
        return self.frame.origin

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        if self.values is not None:
            return self.values.shape  # type: ignore[return-value]
        width, height = (max(math.ceil(side - 1e-9), 1) for side in self.size)
        return height, width

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The upright box around the map: xmin, ymin, xmax, ymax."""
        corners = self.frame.to_metres(np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * self.size)
        (xmin, ymin), (xmax, ymax) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return xmin, ymin, xmax, ymax

    def holds_cell(self, column: float, row: float) -> bool:
        """Whether this place is on the map. A grid's far edges are off it; the bounds of circles are on it."""
        if self.values is None:
            return 0 <= column <= self.size[0] and 0 <= row <= self.size[1]
        return 0 <= column < self.size[0] and 0 <= row < self.size[1]

    def blocked(self, allow_unknown: bool = False, window: Window | None = None) -> Flags:
        """Which cells are obstacles or in a keep-out zone, of all or of those in a window. Circles are not cells."""
        window = window or Window.whole(self.shape)
        if self.values is None:
            blocked = np.zeros((window.top - window.bottom, window.right - window.left), np.bool_)
        else:
            # Read as unsigned, unknown is 255: one comparison then blocks it too.
            values = self.values if allow_unknown else self.values.view(np.uint8)
            blocked = values[window.cells] >= (INSCRIBED if self.inflated else self.occupied_threshold)
        if (keep_out := self._zone_cells.keep_out) is not None:
            blocked |= keep_out[window.cells]
        return blocked

    def top_speeds(self) -> Singles | None:
        """Each cell's lowest limit, by zones and `speed_limits`, or infinity. None if there is none anywhere."""
        tops = self._zone_cells.top_speeds
        if self.speed_limits is None:
            return tops
        limits = np.where(self.speed_limits > 0, self.speed_limits, np.float32(math.inf))
        return limits if tops is None else np.minimum(limits, tops)

    @property
    def _zone_cells(self) -> ZoneCells:
        return zone_cells(self.zones, self.frame, self.shape)

    def circles_in_cells(self) -> Floats:
        """Rows of column, row and radius."""
        if not len(self.circles):
            return self.circles
        return np.column_stack([self.frame.to_cells(self.circles[:, :2]), self.circles[:, 2] / self.resolution])

    def obstacles(self, allow_unknown: bool = False) -> ObstacleIndex:
        """The index behind exact distances, built on first use."""
        from swarm_planner.collision.obstacles import index_obstacles  # reading and drawing a world need no numba

        if allow_unknown not in self._obstacles:
            self._obstacles[allow_unknown] = index_obstacles(self.blocked(allow_unknown), self.circles_in_cells())
        return self._obstacles[allow_unknown]

    def clearance(self, points: ArrayLike, allow_unknown: bool = False) -> float:
        """The exact least distance from a polyline to a blocked square or a circle.

        It is zero or less where they touch, and infinite in an empty world.
        """
        from swarm_planner.collision.obstacles import polyline_distance

        cells = self.frame.to_cells(checks.point_rows("points", points))
        slips.check_points(self, cells)
        return polyline_distance(self.obstacles(allow_unknown), cells) * self.resolution

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the grid and the circles, to scale."""
        return plotting.plot("world", self, ax)

    def __repr__(self) -> str:
        kind = "no grid" if self.values is None else f"{self.shape[1]} x {self.shape[0]} cells"
        circles = f"{len(self.circles)} circles" + (f" and {len(self.moving)} that move" if self.moving else "")
        return f"<World {self.name!r}: {kind}, resolution {self.resolution:g}, {circles}>"
