"""The robot as Nav2's costmap describes it, so that nobody has to describe it twice."""

from __future__ import annotations

import dataclasses
import posixpath

import numpy as np
from geometry_msgs.msg import PolygonStamped
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Header

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.footprint import footprint_corners, footprint_text
from swarm_planner.ros.common.diagnostics import OK, WARN, Diagnostics
from swarm_planner.ros.common.frames import Frames, PoseSettings, RobotPose
from swarm_planner.ros.common.parameters import Parameters
from swarm_planner.ros.common.remote_parameters import RemoteParameters
from swarm_planner.ros.common.retries import Backlog
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.messages.poses import flatten, frame_of
from swarm_planner.ros.planner.settings import LiveSettings
from swarm_planner.settings import SettingsGroup, setting

FOOTPRINT = Interface(
    "in",
    "published_footprint",
    PolygonStamped,
    "Beside costmap_topic, if that is set: gives footprint and robot_radius, each unless you set it.",
    QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT),
)
_SUBJECT, _RADIUS, _FOOTPRINT = "footprint", "robot_radius", "footprint"
_NOISE = 0.002  # metres; the corners come as float32, in the map's frame
_FARTHEST = 16_384.0  # metres from that frame's origin, past which a float32 rounds by more than the noise allows
_STOCK_PADDING = 0.02  # Nav2 pads by 0.01 m along both axes, and nobody counts that in their robot's radius
_DISC_CORNERS, _DISC_NOISE = 16, 0.01


@dataclasses.dataclass(frozen=True)
class Suggestions(SettingsGroup):
    """The node sets these itself, so that a dump of its parameters tells the costmap's values from the user's."""

    suggested_footprint: str = setting("none", "The node's own record: a footprint equal to it follows the costmap.")
    suggested_robot_radius: float = setting(-1.0, "The same for robot_radius.")


class CostmapRobot:
    """Keeps `footprint` at the costmap's, and `robot_radius` at that of the disc round it. What the user sets stays.

    The robot's frame is the costmap's too, unless the user names another than the default.
    """

    def __init__(
        self, node: Node, parameters: Parameters, settings: LiveSettings, frames: Frames, diagnostics: Diagnostics,
        costmap: str, robot: RobotPose,
    ) -> None:  # fmt: skip
        self._settings = settings
        self._node, self._parameters, self._frames, self._diagnostics = node, parameters, frames, diagnostics
        self._corners: Floats = np.empty((0, 2))
        for name in (_FOOTPRINT, _RADIUS):
            parameters.suggest(name, node.get_parameter(name).value)
        namespace = posixpath.dirname(node.resolve_topic_name(costmap))
        self._robot, self._knows_frame = robot, robot.base_frame != PoseSettings.robot_base_frame
        # Nav2 puts a costmap's node in a namespace of the same name.
        self._costmap_node = RemoteParameters(
            node, posixpath.join(namespace, posixpath.basename(namespace)).rstrip("/")
        )
        self._backlog = Backlog(
            node, lambda: robot.base_frame, self._take, lambda error: diagnostics.refuse(_SUBJECT, error)
        )
        topic = posixpath.join(posixpath.dirname(costmap), FOOTPRINT.name)
        dataclasses.replace(FOOTPRINT, name=topic).subscribe(node, self._hear)

    def _hear(self, footprint: PolygonStamped) -> None:
        if not self._knows_frame:
            self._costmap_node.read_text("robot_base_frame", self._take_frame)
        self._backlog.add(footprint)

    def _take_frame(self, frame: str) -> None:
        self._robot.base_frame, self._knows_frame = frame.lstrip("/") or self._robot.base_frame, True

    def _take(self, footprint: PolygonStamped, base: str) -> None:
        on_map = np.array([(corner.x, corner.y) for corner in footprint.polygon.points])
        if not len(on_map) or not np.isfinite(on_map).all():
            raise InputError("a footprint needs corners, all of them finite")
        if (distance := float(np.abs(on_map).max())) >= _FARTHEST:
            self._do_without(len(on_map), distance)
            return
        corners, last = self._outline(on_map, footprint.header, base), self._corners
        self._settings.robot_fault = ""
        if corners.shape != last.shape or np.abs(corners - last).max() > _NOISE:
            self._corners = corners
        self._describe(self._corners)

    def _do_without(self, corner_count: int, distance: float) -> None:
        """In a frame such as UTM the published corners are rounded by up to half a metre."""
        is_set = self._parameters.is_set_by_user
        has_polygon = is_set(_FOOTPRINT) and len(footprint_corners(self._node.get_parameter(_FOOTPRINT).value)) > 0
        has_disc = is_set(_RADIUS) and (is_set(_FOOTPRINT) or corner_count == _DISC_CORNERS)
        if has_polygon or has_disc:
            self._settings.robot_fault = ""
            self._diagnostics.report(_SUBJECT, OK, "as set; the costmap's is too far from its origin to compare")
            return
        fault = (
            f"the costmap's footprint is {distance / 1000:.0f} km from its frame's origin, where float32 loses its "
            f"shape; set the planner's {_FOOTPRINT}, or its {_RADIUS} for a round robot"
        )
        if not len(self._corners):  # one that was read nearer the origin still serves
            self._settings.robot_fault = fault
        raise InputError(fault)

    def _describe(self, corners: Floats) -> None:
        """From the outline to the planner's parameters."""
        radius = round(float(np.hypot(*corners.T).max()), 3)
        # As in Nav2, a polygon wins over a robot_radius: it is what is_path_valid and the controller will check.
        self._parameters.suggest(_FOOTPRINT, "" if _is_disc(corners) else footprint_text(corners.round(3) + 0.0))
        self._parameters.suggest(_RADIUS, radius)  # second, or a worker may take the polygon's reach for a disc's
        own, what = self._node.get_parameter(_RADIUS).value, f"{_RADIUS} is"
        if len(own_corners := footprint_corners(self._node.get_parameter(_FOOTPRINT).value)):
            own, what = np.hypot(*own_corners.T).max(), f"{_FOOTPRINT} reaches"
        if abs(own - radius) > _STOCK_PADDING:
            disagreement = f"{what} {own:g} m, but the costmap's robot reaches {radius:g} m"
            self._diagnostics.report(_SUBJECT, WARN, disagreement, radius=radius)
        else:
            self._diagnostics.report(_SUBJECT, OK, "accepted", radius=radius, frame=self._robot.base_frame)

    def _outline(self, corners: Floats, header: Header, base: str) -> Floats:
        """The corners in the robot's own frame. Nav2 publishes them where the robot stood at the stamp."""
        pose = flatten(self._frames.lookup(base, frame_of(header) or base, header.stamp).matrix)
        cos, sin = np.cos(pose.yaw), np.sin(pose.yaw)
        return (corners - (pose.x, pose.y)) @ np.array([(cos, -sin), (sin, cos)])


def _is_disc(corners: Floats) -> bool:
    """Nav2 makes of a robot_radius sixteen corners on the circle, and pads each coordinate by its sign."""
    if len(corners) != _DISC_CORNERS:
        return False
    angles = np.linspace(0, 2 * np.pi, _DISC_CORNERS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    has_sign = np.abs(circle) > 1e-9
    terms = np.column_stack([circle[has_sign], np.sign(circle[has_sign])])
    radius_and_padding = np.linalg.lstsq(terms, corners[has_sign], rcond=None)[0]
    return bool(np.abs(terms @ radius_and_padding - corners[has_sign]).max() <= _DISC_NOISE)
