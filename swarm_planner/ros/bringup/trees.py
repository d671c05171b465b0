"""Rewrites a Nav2 behaviour tree to call our actions. Only the planner nodes change, so any distro's tree will do."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from swarm_planner.errors import InputError
from swarm_planner.formats.files import naming, read_text
from swarm_planner.ros.bringup.fallback import CallSettings, guarded_call, is_variable, kind_of
from swarm_planner.ros.common.nav2 import ACTION_NAMES, DEFAULT_IDS, OPTIMIZER_IDS, STOCK_PLANNER_ID

_MAX_TREE_BYTES = 1_000_000


def rewritten_tree(path: Path, settings: CallSettings) -> str:
    """The tree's XML, calling us. A planner node that names its server, or a plugin of planner_server's, stays."""
    with naming(path):
        try:
            root = fromstring(read_text(path, _MAX_TREE_BYTES))
            _call_our_servers(root, settings)
            _rename_main_tree(root)
            _anchor_includes(root, path.resolve().parent)
            return tostring(root, encoding="unicode")
        except (ParseError, DefusedXmlException, RecursionError) as error:
            raise InputError(f"not usable XML: {error}") from error


def _call_our_servers(root: Element, settings: CallSettings) -> None:
    places = [
        (parent, index)
        for tree in root.iter("BehaviorTree")
        for parent in tree.iter()
        for index, node in enumerate(parent)
        if kind_of(node) in ACTION_NAMES
    ]
    if not places:
        raise InputError(f"the tree has no {' or '.join(ACTION_NAMES)} node")
    stock_id = _stock_planner_id(root)
    for parent, index in places:
        if _is_for_us(parent[index]):
            parent[index] = guarded_call(parent[index], stock_id, settings)


def _is_for_us(node: Element) -> bool:
    planner_id = node.get("planner_id", "")
    return "server_name" not in node.attrib and (planner_id in DEFAULT_IDS + OPTIMIZER_IDS or is_variable(planner_id))


def _stock_planner_id(root: Element) -> str:
    """The plugin that planner_server is asked for in place of one of our optimisers."""
    defaults = (node.get("default_planner", "") for node in root.iter() if kind_of(node) == "PlannerSelector")
    return next((name for name in defaults if name.isidentifier() and name not in OPTIMIZER_IDS), STOCK_PLANNER_ID)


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
