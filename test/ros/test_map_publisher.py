import pytest
from support.geometry import Checker
from support.ros import wait_for
from support.ros_planner import LATCHED, PlannerClient, points_of
from visualization_msgs.msg import MarkerArray

from swarm_planner import load_world


@pytest.mark.parametrize("name", ["office", "classic"])
def test_a_planner_that_starts_later_plans_in_the_files_world(ros, name):
    world = load_world(name)
    ros.start("map_publisher", map=name).wait_for_log("Ready")
    planner = PlannerClient(ros, robot_radius=0.2)
    if len(world.circles):
        planner.wait_for_value("obstacles", "circles", len(world.circles))
    planner.send_start(*world.start)
    planner.send_goal(*world.goal)
    blocked = None if world.values is None else world.values != 0
    checker = Checker(blocked, world.resolution, world.origin, world.circles)
    assert checker.is_clear(points_of(planner.path_to(*world.goal)), 0.2)


@pytest.mark.parametrize(("name", "cause"), [("nowhere.yaml", "nowhere.yaml"), ("crossing", "has moving circles")])
def test_a_file_that_it_cannot_publish_ends_it_with_one_line(ros, name, cause):
    process = ros.start("map_publisher", map=name)
    assert process.popen.wait(60) == 2
    assert cause in process.log
    assert "Traceback" not in process.log


def test_no_namespace_and_id_comes_twice_in_an_array_which_rviz_would_refuse(ros):
    arrays = [ros.listen(topic, MarkerArray, LATCHED) for topic in ("obstacles", "swarm_planner/circles")]
    ros.start("map_publisher", map="pillars")
    PlannerClient(ros)
    for heard in arrays:
        markers = wait_for(lambda heard=heard: [each for each in heard if len(each.markers) > 1])[-1].markers
        assert len({(marker.ns, marker.id) for marker in markers}) == len(markers) == 36
