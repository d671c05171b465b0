"""The planner beside Nav2. Include this before Nav2's own launch file, and bt_navigator gets trees that call it."""

import posixpath
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import GroupAction, OpaqueFunction
from launch_ros.actions import SetParametersFromFile, SetRemap

from swarm_planner.errors import InputError
from swarm_planner.ros.bringup.fallback import CallSettings
from swarm_planner.ros.bringup.launching import (
    at_shutdown,
    declare,
    flag,
    planner_arguments,
    planner_node,
    rules_of,
    scratch_folder,
    text,
)
from swarm_planner.ros.bringup.placeholder import Placeholder
from swarm_planner.ros.bringup.scoping import set_from_here_on
from swarm_planner.ros.bringup.trees import rewritten_tree
from swarm_planner.ros.common.nav2 import (
    ACTION_NAMES,
    MOVED_ASIDE,
    action_types,
    has_error_codes,
    tree_file_name,
    tree_parameter,
)
from swarm_planner.shipped import shipped

STOCK_TREES = {
    "to_pose": "navigate_to_pose_w_replanning_and_recovery.xml",
    "through_poses": "navigate_through_poses_w_replanning_and_recovery.xml",
}
# Before Kilted an action cannot be remapped by its name, only by the services and topics that it is made of.
ACTION_PARTS = [
    f"{action}/_action/{part}"
    for action in ACTION_NAMES.values()
    for part in ("send_goal", "get_result", "cancel_goal", "feedback", "status")
]
LONGEST_TIMEOUT = 86_400_000
RESTART_SECONDS = 2.0


def generate_launch_description():
    # The group keeps our defaults for namespace and use_sim_time from becoming Nav2's.
    planner_group = GroupAction(
        [
            declare("namespace", "", "The namespace that Nav2 runs in."),
            declare("zones_file", "", "A file of zones for the planner to keep to."),
            declare("speed_filter_info_topic", "", "The topic of Nav2's speed filter, to plan round its slow areas."),
            *planner_arguments("planner_params_file"),
            OpaqueFunction(function=planner),
        ]
    )
    defaults = CallSettings()
    return LaunchDescription(
        [
            declare("to_pose_tree", "", "The behaviour tree to rewrite for one pose. Empty: Nav2's default."),
            declare("through_poses_tree", "", "The same for several poses."),
            declare("fallback", "true", "Whether planner_server plans while we cannot answer."),
            declare("server_timeout", str(defaults.server_timeout), "Milliseconds for a goal to be acknowledged."),
            declare("answer_timeout", str(defaults.answer_timeout), "Milliseconds for a goal to be answered."),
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
    namespace = text(context, "namespace")
    options = {"namespace": namespace, "remappings": remappings, "respawn": True, "respawn_delay": RESTART_SECONDS}
    plugins = sorted({tree.replaced_plugin for tree in rewritten_trees(context).values()})
    defaults = [str(shipped("config/nav2.yaml")), {"replaced_plugins": " ".join(plugins)}]
    defaults.append(rules_of(text(context, "zones_file")))
    if topic := text(context, "speed_filter_info_topic"):
        defaults.append({"speed_filter_info_topic": topic})
    node = planner_node(context, "planner_params_file", defaults, **options)
    placeholder = Placeholder(whole_namespace(context), call_settings(context).our_prefix)
    return [node, at_shutdown(placeholder.close)]


def planner_server_remappings(context):
    """Every node that is launched from here on gets these rules, and only the one named before the colon obeys."""
    parts = ACTION_PARTS if flag(context, "stock_names") else []
    set_from_here_on(context, [SetRemap(f"planner_server:{part}", MOVED_ASIDE + part) for part in parts])


def trees(context):
    """Write the rewritten trees, and name them in a parameter file of every node that is launched from here on.

    It speaks to bt_navigator alone. A parameter for all nodes would reverse the order in which their own settings win.
    """
    folder, parameters = scratch_folder(context), {}
    for kind, tree in rewritten_trees(context).items():
        copy = folder / tree_file_name(kind)
        copy.write_text(tree.xml, encoding="utf-8")
        parameters[tree_parameter(kind)] = str(copy)
    navigator, file = posixpath.join(whole_namespace(context), "bt_navigator"), folder / "trees.yaml"
    file.write_text(yaml.safe_dump({navigator: {"ros__parameters": parameters}}), encoding="utf-8")
    set_from_here_on(context, [SetParametersFromFile(str(file))])


def rewritten_trees(context):
    return {
        kind: rewritten_tree(Path(text(context, f"{kind}_tree") or stock_tree(stock_name)), call_settings(context))
        for kind, stock_name in STOCK_TREES.items()
    }


def whole_namespace(context):
    pushed, given = (context.launch_configurations.get(name, "") for name in ("ros_namespace", "namespace"))
    return posixpath.normpath(posixpath.join("/", pushed, given))


def call_settings(context):
    return CallSettings(
        server_timeout=milliseconds(context, "server_timeout"),
        answer_timeout=milliseconds(context, "answer_timeout"),
        fallback=flag(context, "fallback"),
        has_error_codes=all(map(has_error_codes, action_types().values())),
        **({"our_prefix": "", "stock_prefix": MOVED_ASIDE} if flag(context, "stock_names") else {}),
    )


def milliseconds(context, argument):
    given = text(context, argument)
    if not given.isdecimal() or not 0 < int(given) <= LONGEST_TIMEOUT:
        raise InputError(f"{argument} must be a whole number of milliseconds, from 1 to a day's, not {given!r}")
    return int(given)


def stock_tree(name):
    return Path(get_package_share_directory("nav2_bt_navigator"), "behavior_trees", name)
