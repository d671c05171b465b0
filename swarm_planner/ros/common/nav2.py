"""What the planner and the launch files both know of Nav2's planning actions."""

from __future__ import annotations

from typing import Any

from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.planning.settings import NO_OPTIMIZER

ACTION_NAMES = {"ComputePathToPose": "compute_path_to_pose", "ComputePathThroughPoses": "compute_path_through_poses"}
"""The name under which planner_server serves each type. A tree's node for it is called as the type is."""
STOCK_PLANNER_ID = "GridBased"
DEFAULT_IDS = ("", STOCK_PLANNER_ID)
OPTIMIZER_IDS = (*ALGORITHMS, NO_OPTIMIZER)
MOVED_ASIDE = "planner_server/"
"""The prefix of planner_server's actions while we hold their names."""
TREE_KINDS = ("to_pose", "through_poses")


def tree_parameter(kind: str) -> str:
    """The parameter of bt_navigator that names its default tree."""
    return f"default_nav_{kind}_bt_xml"


def tree_file_name(kind: str) -> str:
    """Of the copy of a tree that calls us."""
    return f"swarm_planner_{kind}.xml"


def action_types() -> dict[str, Any]:
    """The installed type of each action, by the action's name; none where nav2_msgs is not installed."""
    try:
        from nav2_msgs import action
    except ImportError:
        return {}
    return {name: getattr(action, kind) for kind, name in ACTION_NAMES.items()}


def has_error_codes(action_type: Any) -> bool:
    """Humble's results have none."""
    return hasattr(action_type.Result, "error_code")
