"""The settings in a ROS 2 parameter file that decide which code the node runs, read without ROS."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming
from swarm_planner.formats import fields
from swarm_planner.formats.yaml_text import read_yaml
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.settings import describe

_PARAMETERS = "ros__parameters"
_NAMES_OF_THE_NODE = ("swarm_planner", "*", "**")
# Optional numbers have no say in which code runs, and a parameter file spells their absence in its own way.
_READ = [each.name for each in describe(PlannerSettings) if each.default is not None or each.kind is str]


class NodeSettings(NamedTuple):
    planner: dict[str, Any]
    predicts: bool = False
    has_rules: bool = False
    may_be_given_a_footprint: bool = False  # by Nav2's costmap, once it runs


def node_settings(path: PathLike) -> NodeSettings:
    """Of the node swarm_planner, in any namespace. As in ROS, a later entry overrides an earlier one."""
    document = read_yaml(path)
    with naming(path):
        sections = list(_sections_for_the_node(document))
        if not sections:
            raise InputError(f"there are no {_PARAMETERS} for swarm_planner, or for /**")
        given = {name: value for section in sections for name, value in section.items()}
        planner = {name: given[name] for name in _READ if name in given}
        settings = fields.settings(PlannerSettings(), planner)
        return NodeSettings(
            {name: getattr(settings, name) for name in planner},
            predicts=fields.number("prediction_horizon", given.get("prediction_horizon", 0)) > 0,
            has_rules=bool(given.get("zones_file") or given.get("speed_filter_info_topic")),
            may_be_given_a_footprint=bool(given.get("costmap_topic")) and "footprint" not in planner,
        )


def _sections_for_the_node(document: Any, name: str = "") -> Iterator[dict[str, Any]]:
    for key, value in document.items() if isinstance(document, dict) else ():
        if key != _PARAMETERS:
            yield from _sections_for_the_node(value, str(key).rpartition("/")[2])
        elif name in _NAMES_OF_THE_NODE and isinstance(value, dict):
            yield value
