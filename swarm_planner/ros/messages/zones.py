"""Zones as markers, for RViz."""

from __future__ import annotations

import math

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from swarm_planner.ros.messages.markers import removal_of_all
from swarm_planner.world.zones import Zone

_KEEP_OUT = ColorRGBA(r=0.85, g=0.2, b=0.2, a=0.9)
_ONE_WAY = ColorRGBA(r=0.16, g=0.5, b=0.86, a=0.9)
_OTHER = ColorRGBA(r=0.8, g=0.55, b=0.1, a=0.9)
_LINE_WIDTH, _LABEL_HEIGHT, _ARROW_LENGTH = 0.04, 0.3, 1.0  # in metres


def zone_markers(header: Header, zones: tuple[Zone, ...]) -> MarkerArray:
    """An outline and a label for each, and an arrow if it is one-way, in place of any markers before them."""
    markers = [removal_of_all(header)]
    for number, zone in enumerate(zones):
        colour = _KEEP_OUT if zone.keep_out else _OTHER if zone.one_way is None else _ONE_WAY
        outline, label, arrow = (
            Marker(header=header, ns=name, id=number, type=kind, color=colour)
            for name, kind in (
                ("zones", Marker.LINE_STRIP),
                ("labels", Marker.TEXT_VIEW_FACING),
                ("ways", Marker.ARROW),
            )
        )
        outline.points, outline.scale.x = [Point(x=x, y=y) for x, y in (*zone.polygon, zone.polygon[0])], _LINE_WIDTH
        x, y = np.mean(zone.polygon, axis=0).tolist()
        label.pose.position, label.scale.z, label.text = (
            Point(x=x, y=y, z=_LABEL_HEIGHT),
            _LABEL_HEIGHT,
            _label_of(zone),
        )
        markers += [outline, label] if label.text else [outline]
        if zone.one_way is not None:
            run, rise = _ARROW_LENGTH / 2 * math.cos(zone.one_way), _ARROW_LENGTH / 2 * math.sin(zone.one_way)
            arrow.points = [Point(x=x - run, y=y - rise), Point(x=x + run, y=y + rise)]
            arrow.scale = Vector3(x=2 * _LINE_WIDTH, y=5 * _LINE_WIDTH)
            markers.append(arrow)
    return MarkerArray(markers=markers)


def _label_of(zone: Zone) -> str:
    return ", ".join(filter(None, [zone.name, *zone.rules_in_words()]))
