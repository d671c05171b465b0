"""The follower's settings. Command flags, ROS parameters and the reference table all come from here."""

from __future__ import annotations

from dataclasses import dataclass

from swarm_planner import robot
from swarm_planner.driving.motion import Points
from swarm_planner.planning.settings import DEFAULT_ROBOT_RADIUS
from swarm_planner.settings import SettingsGroup, setting
from swarm_planner.world.outline import corners_of
from swarm_planner.world.world import OCCUPIED

DIFFERENTIAL, HOLONOMIC = robot.DIFFERENTIAL, robot.HOLONOMIC
SHAPE_AND_STEERING = ("footprint", "min_turning_radius", "allow_reverse")
TRACKING_MARGIN = 0.05  # what to plan with, in metres: it covers the error that the default tolerance allows


@dataclass(frozen=True)
class BodySettings(SettingsGroup):
    """For the nodes, which cannot ask a planner."""

    robot_radius: float = setting(
        DEFAULT_ROBOT_RADIUS, "Radius of the robot's disc, in metres.", minimum=0, maximum=1_000_000
    )
    allow_unknown: bool = setting(False, "Whether unknown cells are free.")
    occupied_threshold: int = setting(
        OCCUPIED, "A map's cells are obstacles from this value up.", minimum=1, maximum=100
    )


@dataclass(frozen=True)
class DriveSettings(SettingsGroup):
    drive: str = robot.drive()

    @property
    def is_holonomic(self) -> bool:
        return self.drive == HOLONOMIC


@dataclass(frozen=True)
class FollowerSettings(DriveSettings):
    max_speed: float = robot.max_speed()
    max_acceleration: float = robot.max_acceleration()
    max_turn_rate: float = robot.max_turn_rate()
    max_turn_acceleration: float = robot.max_turn_acceleration()
    min_speed: float = setting(0.0, "The least speed that the motors obey, in m/s.", minimum=0, maximum=100)
    min_turn_rate: float = setting(0.0, "The least rate of turn that they obey, in rad/s.", minimum=0, maximum=100)
    control_rate: float = setting(20.0, "Commands a second.", minimum=5, maximum=1000)
    lookahead_time: float = setting(
        0.5,
        "Seconds ahead that the robot aims. Keep it over four times the delay from pose to wheels.",
        minimum=0.1,
        maximum=10,
    )
    tracking_tolerance: float = setting(
        0.03, "How far curves may be cut where there is room, in metres.", minimum=0.001, maximum=10
    )
    slow_clearance: float = robot.slow_clearance()
    max_deviation: float = setting(
        0.3, "The robot stops when it is further than this from the path, in metres.", minimum=0.001, maximum=1000
    )
    arrival_distance: float = setting(0.02, "How near the goal is arrival, in metres.", minimum=0.001, maximum=100)
    arrival_angle: float = setting(0.03, "How near its heading is arrival, in radians.", minimum=0.001, maximum=3.2)
    footprint: str | None = robot.footprint()
    min_turning_radius: float = robot.min_turning_radius()
    allow_reverse: bool = setting(False, "Whether the robot may drive backwards, where the path does.")
    max_lateral_acceleration: float | None = robot.max_lateral_acceleration()
    max_reverse_speed: float | None = robot.max_reverse_speed()
    max_sideways_speed: float | None = robot.max_sideways_speed()

    @property
    def slides(self) -> bool:
        return self.is_holonomic and not self.min_turning_radius

    @property
    def heading_matters(self) -> bool:
        """Whether the robot is more than a disc that drives forwards and turns on the spot."""
        return self.footprint is not None or self.min_turning_radius > 0 or self.allow_reverse

    @property
    def corners(self) -> Points:
        return corners_of(self.footprint)

    @property
    def period(self) -> float:
        return 1 / self.control_rate

    @property
    def response_time(self) -> float:
        """`lookahead_time`, but never so few periods that steering would overshoot."""
        return max(self.lookahead_time, 4 * self.period)


@dataclass(frozen=True)
class SafetySettings(SettingsGroup):
    pose_timeout: float = setting(0.3, "Seconds after which the pose is stale.", minimum=0.01, maximum=60)
    scan_timeout: float = setting(1.0, "Seconds after which a scan is stale.", minimum=0.01, maximum=60)
    require_scan: bool = setting(False, "Whether to stand still until the first scan.")
    min_scan_share: float = setting(
        0.05, "The share of a scan's beams that must hold a reading, or the laser is blind.", minimum=0, maximum=1
    )
    stop_distance: float = setting(
        0.15, "How far the stop zone reaches past the braking distance, in metres.", minimum=0, maximum=100
    )
    parked_distance: float = setting(
        0.15,
        "How far the pose may shift after arrival before a path to the same goal is driven, in metres.",
        minimum=0,
        maximum=100,
    )
    stall_timeout: float = setting(
        5.0,
        "Seconds of commands without motion after which the robot has stalled; 0 for never.",
        minimum=0,
        maximum=600,
    )
    command_delay: float = setting(
        0.0,
        "Seconds that the base takes to act on a command. The follower steers that far ahead.",
        minimum=0,
        maximum=1,
    )
    inf_is_valid: bool = setting(
        True, "Whether a beam of +inf, or from range_max up, is a reading. Many lasers send that when covered."
    )
