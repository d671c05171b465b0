"""Rewrites a Nav2 behaviour tree to call our actions. Only the planner nodes change, so any distro's tree will do."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from swarm_planner.errors import InputError
from swarm_planner.files import naming, read_text
from swarm_planner.ros.bringup.fallback import CallSettings, guarded_call, is_variable, kind_of
from swarm_planner.ros.common.nav2 import ACTION_NAMES, DEFAULT_IDS, OPTIMIZER_IDS, STOCK_PLANNER_ID

_MAX_TREE_BYTES = 1_000_000


class RewrittenTree(NamedTuple):
    xml: str
    replaced_plugin: str  # of planner_server's, with which the tree planned by default


def rewritten_tree(path: Path, settings: CallSettings) -> RewrittenTree:
    """The tree, calling us. A planner node that names its server, or another plugin than the main one, stays."""
    with naming(path):
        try:
            root = fromstring(read_text(path, _MAX_TREE_BYTES))
            replaced_plugin = _call_our_servers(root, settings)
            _rename_main_tree(root)
            _anchor_includes(root, path.resolve().parent)
            return RewrittenTree(tostring(root, encoding="unicode"), replaced_plugin)
        except (ParseError, DefusedXmlException, RecursionError) as error:
            raise InputError(f"not usable XML: {error}") from error


def _call_our_servers(root: Element, settings: CallSettings) -> str:
    """Returns the plugin whose place we take."""
    places = [
        (parent, index)
        for tree in root.iter("BehaviorTree")
        for parent in tree.iter()
        for index, node in enumerate(parent)
        if kind_of(node) in ACTION_NAMES
    ]
    if not places:
        raise InputError(f"the tree has no {' or '.join(ACTION_NAMES)} node")
    places = [(parent, index) for parent, index in places if "server_name" not in parent[index].attrib]
    planner_ids = [parent[index].get("planner_id", "") for parent, index in places]
    main_plugin = _main_plugin(root, planner_ids)
    for (parent, index), planner_id in zip(places, planner_ids, strict=True):
        if planner_id == main_plugin or _is_always_ours(planner_id):
            parent[index] = guarded_call(parent[index], main_plugin, settings)
    return main_plugin


def _is_always_ours(planner_id: str) -> bool:
    return planner_id in DEFAULT_IDS + OPTIMIZER_IDS or is_variable(planner_id)


def _main_plugin(root: Element, planner_ids: list[str]) -> str:
    """A selector's default; else GridBased, unless that would leave us nothing to do; else the first one named."""
    for node in root.iter():
        default = node.get("default_planner", "") if kind_of(node) == "PlannerSelector" else ""
        if default.isidentifier() and default not in OPTIMIZER_IDS:
            return default
    return STOCK_PLANNER_ID if not planner_ids or any(map(_is_always_ours, planner_ids)) else planner_ids[0]


def _rename_main_tree(root: Element) -> None:
    """Lyrical also loads the stock trees, and complains of two with one ID."""
    trees = root.findall("BehaviorTree")
    main = root.get("main_tree_to_execute") or (trees[0].get("ID") if len(trees) == 1 else None)
    for tree in trees:
        if main and tree.get("ID") == main:
            tree.set("ID", f"Swarm{main}")
            root.set("main_tree_to_execute", f"Swarm{main}")


def _anchor_includes(root: Element, folder: Path) -> None:
    """The copy is written elsewhere, where a relative path would lead nowhere."""
    for include in root.findall("include[@path]"):
        if "ros_pkg" not in include.attrib:
            include.set("path", str(folder / include.attrib["path"]))
