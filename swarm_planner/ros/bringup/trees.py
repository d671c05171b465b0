"""Rewrites a Nav2 behaviour tree to call our actions. Only the planner nodes change, so any distro's tree will do."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from swarm_planner.errors import InputError
from swarm_planner.formats.files import naming, read_text

STOCK_ACTIONS = {"ComputePathToPose": "compute_path_to_pose", "ComputePathThroughPoses": "compute_path_through_poses"}
# Relative, so that our actions resolve in whatever namespace bt_navigator and the planner share.
OUR_PREFIX = "swarm_planner/"
_MAX_TREE_BYTES = 1_000_000


def rewritten_tree(path: Path, server_timeout: int, prefix: str = OUR_PREFIX) -> str:
    """The tree's XML, calling us and waiting that many milliseconds for a goal to be acknowledged.

    A planner node that already names its server is left alone: that is how a tree keeps a fallback.
    """
    with naming(path):
        try:
            root = fromstring(read_text(path, _MAX_TREE_BYTES))
            _call_our_servers(root, server_timeout, prefix)
            _rename_main_tree(root)
            _anchor_includes(root, path.resolve().parent)
            return tostring(root, encoding="unicode")
        except (ParseError, DefusedXmlException, RecursionError) as error:
            raise InputError(f"not usable XML: {error}") from error


def _call_our_servers(root: Element, server_timeout: int, prefix: str) -> None:
    planners = [node for tree in root.iter("BehaviorTree") for node in tree.iter() if _kind(node) in STOCK_ACTIONS]
    if not planners:
        raise InputError(f"the tree has no {' or '.join(STOCK_ACTIONS)} node")
    for node in planners:
        if "server_name" not in node.attrib:
            node.set("server_name", prefix + STOCK_ACTIONS[_kind(node)])
            node.set("server_timeout", str(server_timeout))


def _kind(node: Element) -> str:
    return node.get("ID", "") if node.tag == "Action" else node.tag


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
