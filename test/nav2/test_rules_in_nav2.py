"""Nav2's own speed filter and our zones, in a real Nav2 stack."""

from pathlib import Path

import numpy as np
import pytest
from support.real_nav2 import OURS, PURE_PURSUIT, Navigation, why_no_nav2
from support.rules import box, wrong_way_distance

from swarm_planner import Planner, World, Zone, load_world
from swarm_planner.formats.map_server import write_map

pytestmark = pytest.mark.skipif(why_no_nav2() is not None, reason=str(why_no_nav2()))
PATIENT = {"server_timeout": 4000, "answer_timeout": 10_000}
START, GOAL = (16.275, 1.325), (10.025, 14.225)


def test_a_robot_keeps_to_a_one_way_aisle(ros):
    values = np.pad(np.zeros((96, 136), np.int8), 2, constant_values=100)
    values[40:60, 40:100] = 100
    world = World.from_grid(values, 0.05).with_zones([Zone(box(2, 0, 5, 2), one_way=np.pi)])
    write_map(world, ros.folder / "ring.yaml")
    nav2 = Navigation(ros, OURS, ros.folder / "ring.yaml", (1.0, 1.0), **PATIENT).wait_until_up()
    there, back = nav2.drive((6.0, 1.0)), nav2.drive((1.0, 1.0))
    assert there.arrived and back.arrived
    assert there.poses[:, 1].max() > 3 and back.poses[:, 1].max() < 2
    assert wrong_way_distance(np.vstack([there.poses, back.poses])[:, :2], world.zones) == 0


def test_a_robot_goes_round_the_depots_slow_area(ros, public_data):
    from ament_index_python.packages import get_package_prefix

    depot, mask = public_data / "maps/depot.yaml", load_world(public_data / "maps/depot_speed.yaml")
    servers = {
        "map_server": {"yaml_filename": public_data / "maps/depot_speed.yaml", "topic_name": "speed_filter_mask"},
        "costmap_filter_info_server": {"type": 1, "mask_topic": "speed_filter_mask", "base": 100.0, "multiplier": -1.0},
    }
    nav2 = Navigation(ros, OURS, depot, START, PURE_PURSUIT, speed_filter_info_topic="costmap_filter_info", **PATIENT)
    for executable, parameters in servers.items():
        words = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        named = ["-r", f"__node:=speed_{executable}", "-p", "autostart_node:=true"]
        ros.run(
            [
                Path(get_package_prefix("nav2_map_server"), "lib/nav2_map_server", executable),
                "--ros-args",
                *named,
                *words,
            ]
        )
    nav2.wait_until_up()
    ros.status("swarm_planner: speed filter", "accepted")
    trip = nav2.drive(GOAL)

    def slow_share(points):
        columns, rows = mask.frame.to_cells(points).astype(int).T
        return (mask.values[rows, columns] > 0).mean()

    assert trip.arrived
    assert (
        slow_share(trip.poses[:, :2]) < 0.05
        and slow_share(Planner(load_world(depot)).plan(START, GOAL, 0).points) > 0.3
    )
