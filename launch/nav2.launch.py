"""The planner beside Nav2. Include this before Nav2's own launch file, and bt_navigator gets trees that call it."""

import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import GroupAction, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnShutdown
from launch_ros.actions import SetParameter, SetRemap

from swarm_planner.errors import InputError
from swarm_planner.ros.bringup.launching import declare, flag, planner_arguments, planner_node, text, verbatim
from swarm_planner.ros.bringup.trees import OUR_PREFIX, STOCK_ACTIONS, rewritten_tree
from swarm_planner.shipped import shipped

STOCK_TREES = {
    "to_pose": "navigate_to_pose_w_replanning_and_recovery.xml",
    "through_poses": "navigate_through_poses_w_replanning_and_recovery.xml",
}
# Before Kilted an action cannot be remapped by its name, only by the services and topics that it is made of.
ACTION_PARTS = [
    f"{action}/_action/{part}"
    for action in STOCK_ACTIONS.values()
    for part in ("send_goal", "get_result", "cancel_goal", "feedback", "status")
]


def generate_launch_description():
    # The group keeps our defaults for namespace and use_sim_time from becoming Nav2's.
    planner_group = GroupAction(
        [
            declare("namespace", "", "The namespace that Nav2 runs in."),
            *planner_arguments("planner_params_file"),
            OpaqueFunction(function=planner),
        ]
    )
    return LaunchDescription(
        [
            declare("to_pose_tree", "", "The behaviour tree to rewrite for one pose. Empty: Nav2's default."),
            declare("through_poses_tree", "", "The same for several poses."),
            declare("server_timeout", "1000", "Milliseconds that the trees wait for a goal to be acknowledged."),
            declare("stock_names", "false", "Whether to take planner_server's action names, and move its own aside."),
            OpaqueFunction(function=trees),
            planner_group,
            OpaqueFunction(function=planner_server_remappings),
        ]
    )


def planner(context):
    remappings = [("/tf", "tf"), ("/tf_static", "tf_static")]
    if flag(context, "stock_names"):
        remappings += [(f"~/{part}", part) for part in ACTION_PARTS]
    defaults, namespace = [str(shipped("config/nav2.yaml"))], text(context, "namespace")
    return [planner_node(context, "planner_params_file", defaults, namespace=namespace, remappings=remappings)]


def planner_server_remappings(context):
    """Every node that is launched from here on gets these rules, and only the one named before the colon obeys."""
    parts = ACTION_PARTS if flag(context, "stock_names") else []
    return [SetRemap(f"planner_server:{part}", f"planner_server/{part}") for part in parts]


def trees(context):
    """Write the rewritten trees, and name them in a parameter of every node that is launched from here on."""
    timeout = text(context, "server_timeout")
    if not timeout.isdecimal():
        raise InputError(f"server_timeout must be a whole number of milliseconds, not {timeout!r}")
    prefix = "" if flag(context, "stock_names") else OUR_PREFIX
    folder = tempfile.TemporaryDirectory(prefix="swarm_planner_trees_")
    actions = [RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: folder.cleanup()))]
    for kind, stock_name in STOCK_TREES.items():
        source = text(context, f"{kind}_tree") or stock_tree(stock_name)
        copy = Path(folder.name, f"{kind}.xml")
        copy.write_text(rewritten_tree(Path(source), int(timeout), prefix), encoding="utf-8")
        actions.append(SetParameter(name=f"default_nav_{kind}_bt_xml", value=verbatim(str(copy))))
    return actions


def stock_tree(name):
    return Path(get_package_share_directory("nav2_bt_navigator"), "behavior_trees", name)
