"""What `swarm-planner compile --params-file` reads of a ROS parameter file."""

import pytest

from swarm_planner import InputError
from swarm_planner.cli import main
from swarm_planner.cli.ros_parameters import node_settings
from swarm_planner.shipped import shipped

SEVERAL_NODES = """
/**:
  ros__parameters: {algorithm: bat, objective: time, robot_radius: -1.0}
controller_server:
  ros__parameters: {algorithm: none}
robot1:
  swarm_planner:
    ros__parameters: {algorithm: cma_es, min_turning_radius: 0.5, prediction_horizon: 3.0, footprint: ""}
"""


def test_only_the_planners_sections_count_and_the_later_wins(tmp_path):
    (file := tmp_path / "nodes.yaml").write_text(SEVERAL_NODES)
    node = node_settings(file)
    unset = dict.fromkeys(["robot_radius", "footprint"])
    assert node.planner == {"algorithm": "cma_es", "objective": "time", "min_turning_radius": 0.5, **unset}
    assert node.predicts and not node.may_be_given_a_footprint


def test_optional_settings_are_read_as_the_node_reads_them(tmp_path):
    parameters = '{min_turning_radius: 1.0, max_curvature_rate: 2.0, keep_side: "", reverse_weight: 0.0}'
    (file := tmp_path / "nodes.yaml").write_text(f"swarm_planner: {{ros__parameters: {parameters}}}")
    expected = {"min_turning_radius": 1.0, "max_curvature_rate": 2.0, "keep_side": None, "reverse_weight": None}
    assert node_settings(file).planner == expected


def test_a_flag_takes_the_place_of_code_that_the_file_names(tmp_path):
    (file := tmp_path / "nodes.yaml").write_text("swarm_planner: {ros__parameters: {algorithm: 'wolves.py:wolf'}}")
    with pytest.raises(InputError, match="would run code"):
        node_settings(file)
    assert node_settings(file, algorithm="bat").planner == {"algorithm": "bat"}


def test_in_nav2_the_costmap_may_bring_a_footprint():
    assert node_settings(shipped("config/nav2.yaml")).may_be_given_a_footprint


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("amcl: {ros__parameters: {}}", "no ros__parameters for swarm_planner"),
        ("[1, 2]", "no ros__parameters for swarm_planner"),
        ("swarm_planner: {ros__parameters: {objective: speed}}", "objective"),
        ("swarm_planner: {ros__parameters: {prediction_horizon: far}}", "prediction_horizon"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, cause):
    (file := tmp_path / "nodes.yaml").write_text(text)
    with pytest.raises(InputError, match=f"nodes.yaml.*{cause}"):
        node_settings(file)


def test_the_command_takes_the_file(capsys):
    assert main(["compile", "--params-file", str(shipped("config/robot.yaml"))]) == 0
    assert "Ready" in capsys.readouterr().out
