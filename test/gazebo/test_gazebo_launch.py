"""gazebo.launch.py on the real launch_ros. Stand-ins for ros_gz show what they are given; Classic runs the world."""

import re
import sys
from pathlib import Path

import pytest
from support.gazebo import Gazebo
from support.ros_launch import add_package, launch
from support.sdf import include, model, save, sdf, world

from swarm_planner import load_world

# Like the real one, it hands gz_args to a shell.
GZ_SIM = """
from launch import LaunchDescription
from launch.actions import ExecuteProcess
from launch.substitutions import LaunchConfiguration

def generate_launch_description():
    command = ["printf '<%s>'", LaunchConfiguration("gz_args"), "; echo ' were given'"]
    return LaunchDescription([ExecuteProcess(cmd=command, shell=True, output="screen")])
"""


@pytest.fixture(autouse=True)
def ros_gz(ros):
    folder = add_package(ros, "ros_gz_sim") / "launch"
    folder.mkdir()
    (folder / "gz_sim.launch.py").write_text(GZ_SIM)
    add_package(ros, "ros_gz_bridge", {"parameter_bridge": [sys.executable, "-c", "import signal; signal.pause()"]})


def test_it_drives_from_the_start_to_the_goal_and_leaves_no_world_behind(ros, tmp_path):
    awkward = tmp_path / "Bob's $HOME"
    awkward.mkdir()
    trip = {"map": "office", "start": "1.5 2", "goal": "2.5 4 -1", "headless": "true"}
    process = launch(ros, "gazebo.launch.py", {"TMPDIR": str(awkward)}, **trip)
    process.wait_for_log("> were given")
    converted = Path(re.search("<-r><-s><([^<]*)> were given", process.log)[1])
    with Gazebo(ros, tmp_path, converted, load_world("office")) as gazebo:
        assert gazebo.poses[0] == pytest.approx((1.5, 2, 0), abs=0.01)
        gazebo.assert_clean_trip_to(2.5, 4, -1)
    assert process.stop() == 0
    assert not converted.exists()


@pytest.mark.parametrize(("name", "value"), [("goal", "1,2"), ("start", "nan 0"), ("robot_radius", "-1")])
def test_a_bad_argument_is_named_and_nothing_starts(ros, name, value):
    process = launch(ros, "gazebo.launch.py", **{name: value})
    assert process.popen.wait(60) != 0
    assert f"{name} must be" in process.log
    assert "process started" not in process.log


@pytest.fixture
def lab(tmp_path):
    save(tmp_path / "models/post/model.sdf", sdf(model("post", "3 0 0.5 0 0 0")))
    return save(tmp_path / "worlds/lab.world", world(include("model://post"), model("my turtlebot")))


@pytest.mark.parametrize("as_boxes", [False, True])
def test_an_sdf_world_is_shown_as_it_is_or_as_boxes(ros, lab, as_boxes):
    process = launch(ros, "gazebo.launch.py", map=lab, start="0 0", leave_out="my turtlebot", as_boxes=as_boxes)
    process.wait_for_log("> were given")
    shown = Path(re.search("<-r><([^<]*)> were given", process.log)[1]).read_text()
    assert ("<include>" in shown) != as_boxes
    assert "turtlebot" not in shown


def test_a_start_that_is_blocked_names_the_model_and_the_launch_argument(ros, lab):
    process = launch(ros, "gazebo.launch.py", map=lab, start="0 0")
    assert process.popen.wait(60) != 0
    assert "use leave_out:='my turtlebot'" in process.log
