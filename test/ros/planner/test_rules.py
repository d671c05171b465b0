"""The planner node's zones, from a file and from a topic."""

import pytest
from std_msgs.msg import String
from support.ros import wait_for
from support.ros_planner import LATCHED, PlannerClient, points_of, with_block
from visualization_msgs.msg import Marker, MarkerArray

SOUTH = "{name: south, polygon: [[1.5, 0], [2.5, 0], [2.5, 1.5], [1.5, 1.5]], one_way: 3.14}"
NORTH = "{name: north, polygon: [[1.5, 2.5], [2.5, 2.5], [2.5, 4], [1.5, 4]], keep_out: true}"


def goes_north(points):
    return len(points) > 0 and points[:, 1].max() > 2.5


@pytest.fixture
def planner(ros):
    (file := ros.folder / "zones.yaml").write_text(f"zones: [{SOUTH}]")
    planner = PlannerClient(ros, zones_file=str(file))
    planner.send_map(with_block())
    planner.send_start(0.5, 1.0)
    planner.send_goal(3.5, 1.0)
    return planner


def test_a_files_zones_hold_and_a_topics_come_and_go_and_replan_the_goal(ros, planner):
    shown = ros.listen("swarm_planner/zones", MarkerArray, LATCHED)
    assert goes_north(points_of(planner.path()))

    ros.publish("zones", String(data=f"zones: [{NORTH}]"), LATCHED)
    planner.empty_path()
    planner.status("plan", "zone 'south'")
    wait_for(lambda: shown and sum(each.type == Marker.LINE_STRIP for each in shown[-1].markers) == 2, "both outlines")
    assert sum(each.type == Marker.ARROW and each.action == Marker.ADD for each in shown[-1].markers) == 1

    ros.publish("zones", String(data="zones: [{polygon: [[0, 0]], cost: 2}]"), LATCHED)
    planner.status("zones", "refused: zone 1")
    assert not len(planner.get_plan((0.5, 1.0), (3.5, 1.0)))

    ros.publish("zones", String(data=""), LATCHED)
    planner.path(goes_north)
    planner.set(keep_side="right")
    planner.set(keep_side="")
