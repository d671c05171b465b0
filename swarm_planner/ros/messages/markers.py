"""visualization_msgs/MarkerArray, to and from circles."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ros.messages.poses import Stamped, read_stamped
from swarm_planner.world.prediction import Forecast

_ROUND_TYPES = (Marker.CYLINDER, Marker.SPHERE, Marker.SPHERE_LIST)
_WORLD_LABEL = "swarm_planner world"
_DELETEALL_ID = -1  # RViz refuses an array that has one namespace and id twice, whatever the actions
_CIRCLE_COLOUR = ColorRGBA(r=0.35, g=0.38, b=0.42, a=0.9)
_FORECAST_COLOUR = ColorRGBA(r=0.85, g=0.25, b=0.3, a=0.8)
_CONTROL_POINT_COLOUR = ColorRGBA(r=0.95, g=0.55, b=0.1, a=1.0)
_REFUSAL_COLOUR = ColorRGBA(r=0.9, g=0.1, b=0.1, a=0.7)
_LEAST_REFUSAL_SIZE = 0.3  # in metres, of the disc that marks the place, and the height of its label


@dataclass(frozen=True)
class Removal:
    """DELETE; or DELETEALL if `id` is None, where an empty namespace means every one."""

    namespace: str
    id: int | None


@dataclass(frozen=True, eq=False)
class Solid:
    """A cylinder, a sphere or a list of spheres, in its own frame."""

    key: tuple[str, int]
    pose: Stamped
    centres: Floats
    width: float
    height: float
    lifetime: float
    frame_locked: bool

    def shadows(self, matrix: Floats) -> Floats:
        """Rows of x, y, radius that cover it from above, given its pose on the map."""
        lean = math.hypot(matrix[0, 2], matrix[1, 2])
        centres = self.centres @ matrix[:2, :3].T + matrix[:2, 3]
        return np.column_stack([centres, np.full(len(centres), (self.width + lean * self.height) / 2)])


def read_markers(message: MarkerArray) -> list[Solid | Removal]:
    """What an array asks for, in order. An empty array removes everything; text labels are passed over."""
    if not message.markers:
        return [Removal("", None)]
    edits: list[Solid | Removal] = []
    for marker in message.markers:
        if marker.action in (Marker.DELETE, Marker.DELETEALL):
            edits.append(Removal(marker.ns, marker.id if marker.action == Marker.DELETE else None))
        elif marker.type != Marker.TEXT_VIEW_FACING:
            edits.append(_read_solid(marker))
    return edits


def _read_solid(marker: Marker) -> Solid:
    name = f"marker {marker.ns}/{marker.id}"
    if marker.action != Marker.ADD:
        raise InputError(f"{name} has the unknown action {marker.action}")
    if marker.type not in _ROUND_TYPES:
        raise InputError(f"{name} has type {marker.type}, but obstacles must be CYLINDER, SPHERE or SPHERE_LIST")
    scale = [marker.scale.x, marker.scale.y, marker.scale.z]
    width = max(scale[:2])
    if not all(0 <= side < math.inf for side in scale) or width == 0:
        raise InputError(f"{name} scale must be finite and positive, not {scale}")
    points = marker.points if marker.type == Marker.SPHERE_LIST else [Point()]
    centres = np.array([(point.x, point.y, point.z) for point in points]).reshape(-1, 3)
    if not np.isfinite(centres).all():
        raise InputError(f"{name} points must be finite")
    # Leaning adds a cylinder's whole height to its shadow, but of a sphere's only what exceeds its width.
    height = scale[2] if marker.type == Marker.CYLINDER else max(scale[2] - width, 0.0)
    lifetime = marker.lifetime.sec + marker.lifetime.nanosec / 1e9
    pose = read_stamped(name, marker.header, marker.pose)
    lifetime = lifetime if lifetime > 0 else math.inf
    return Solid((marker.ns, marker.id), pose, centres, width, height, lifetime, marker.frame_locked)


def removal_of_all(header: Header) -> Marker:
    return Marker(header=header, action=Marker.DELETEALL, id=_DELETEALL_ID)


def circle_markers(header: Header, circles: Floats) -> MarkerArray:
    """Cylinders for these circles, in place of any markers before them."""
    markers = [removal_of_all(header)]
    for index, (x, y, radius) in enumerate(circles.tolist()):
        markers.append(_cylinder(header, "circles", index, x, y, radius))
    return MarkerArray(markers=markers)


def tracked_markers(header: Header, circles: Mapping[int, tuple[float, float, float]]) -> MarkerArray:
    """Moving circles by their ids, as a tracker reports them, in place of its last report and of nothing else."""
    cylinders = (_cylinder(header, "moving", number, *circle) for number, circle in circles.items())
    removal = Marker(header=header, ns="moving", action=Marker.DELETEALL, id=_DELETEALL_ID)
    return MarkerArray(markers=[removal, *cylinders])


def _cylinder(header: Header, namespace: str, number: int, x: float, y: float, radius: float) -> Marker:
    marker = Marker(header=header, ns=namespace, id=number, type=Marker.CYLINDER, color=_CIRCLE_COLOUR)
    diameter = max(2 * radius, 1e-9)  # a marker with no size is malformed
    marker.pose.position = Point(x=x, y=y)
    marker.scale = Vector3(x=diameter, y=diameter, z=min(diameter, 0.5))
    return marker


def world_markers(header: Header, circles: Floats) -> MarkerArray:
    """A world file's circles, labelled so that the nodes keep them apart from a detector's."""
    array = circle_markers(header, circles)
    array.markers[0].ns, array.markers[0].text = "circles", _WORLD_LABEL
    return array


def is_world(message: MarkerArray) -> bool:
    return bool(message.markers) and message.markers[0].text == _WORLD_LABEL


def forecast_markers(header: Header, forecast: Forecast, horizon: float, growth: float) -> MarkerArray:
    """For each circle, the outline of all that it is taken to cover: from itself to its grown self at the horizon."""
    marker = Marker(header=header, ns="predictions", type=Marker.LINE_LIST, color=_FORECAST_COLOUR)
    marker.action, marker.scale.x = Marker.ADD if len(forecast) else Marker.DELETE, 0.03
    ends = forecast.positions_at(forecast.time + np.array([0, horizon])) @ (1, 1j)
    radii = forecast.radii[:, None] + (0, growth * horizon)
    outward = np.exp(1j * np.linspace(0, math.tau, 25)) * np.exp(1j * np.angle(ends[:, 1:] - ends[:, :1]))
    rims = ends[:, :, None] + radii[:, :, None] * outward[:, None]
    is_ahead = ((rims[:, 1] - rims[:, 0]) * outward.conj()).real > 0
    outlines = np.where(is_ahead, rims[:, 1], rims[:, 0])
    marker.points = [Point(x=z.real, y=z.imag) for z in outlines.repeat(2, axis=1)[:, 1:-1].ravel().tolist()]
    return MarkerArray(markers=[marker])


def control_point_markers(header: Header, points: Floats, size: float) -> MarkerArray:
    marker = Marker(header=header, ns="control_points", type=Marker.SPHERE_LIST, color=_CONTROL_POINT_COLOUR)
    marker.action = Marker.ADD if len(points) else Marker.DELETE
    marker.scale = Vector3(x=size, y=size, z=size)
    marker.points = [Point(x=x, y=y) for x, y in points.tolist()]
    return MarkerArray(markers=[marker])


def refusal_markers(header: Header, findings: Mapping[str, Any]) -> MarkerArray:
    """A disc as wide as the robot needs, and a label, in place of the last refusal's."""
    removal = removal_of_all(header)
    if "where" not in findings:
        return MarkerArray(markers=[removal])
    (x, y), size = findings["where"], max(findings.get("needed_width", 0.0), _LEAST_REFUSAL_SIZE)
    disc = _cylinder(header, "refusal", 0, x, y, size / 2)
    disc.color = _REFUSAL_COLOUR
    label = Marker(header=header, ns="refusal", id=1, type=Marker.TEXT_VIEW_FACING, color=_REFUSAL_COLOUR)
    label.pose.position, label.scale.z = Point(x=x, y=y + size, z=size), _LEAST_REFUSAL_SIZE
    label.text = findings["cause"]
    if findings.get("width"):
        label.text += f": {findings['width']:.2f} m of {findings['needed_width']:.2f}"
    return MarkerArray(markers=[removal, disc, label])
