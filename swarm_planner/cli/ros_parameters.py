"""The settings in a ROS 2 parameter file that decide which code the node runs, read without ROS."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming
from swarm_planner.formats import fields
from swarm_planner.formats.yaml_text import read_yaml
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.settings import describe
from swarm_planner.unset import from_parameter

_PARAMETERS = "ros__parameters"
_NAMES_OF_THE_NODE = ("swarm_planner", "*", "**")


class NodeSettings(NamedTuple):
    planner: dict[str, Any]
    predicts: bool = False
    has_rules: bool = False
    may_be_given_a_footprint: bool = False  # by Nav2's costmap, once it runs


def node_settings(path: PathLike, **chosen: Any) -> NodeSettings:
    """Of the node swarm_planner, in any namespace. As in ROS, a later entry overrides an earlier one.

    `chosen` are settings in place of the file's, which are refused if they name anyone's own code.
    """
    document = read_yaml(path)
    with naming(path):
        sections = list(_sections_for_the_node(document))
        if not sections:
            raise InputError(f"there are no {_PARAMETERS} for swarm_planner, or for /**")
        given = {name: value for section in sections for name, value in section.items()}
        declared = [each for each in describe(PlannerSettings) if each.name in given]
        planner = {each.name: from_parameter(each, given[each.name]) for each in declared} | chosen
        settings = fields.settings(PlannerSettings(), planner)
        can_take_a_footprint = "footprint" not in planner and not isinstance(settings.objective, OwnCode)
        return NodeSettings(
            {name: getattr(settings, name) for name in planner},
            predicts=fields.number("prediction_horizon", given.get("prediction_horizon", 0)) > 0,
            has_rules=bool(given.get("zones_file") or given.get("speed_filter_info_topic")),
            may_be_given_a_footprint=bool(given.get("costmap_topic")) and can_take_a_footprint,
        )


def _sections_for_the_node(document: Any, name: str = "") -> Iterator[dict[str, Any]]:
    for key, value in document.items() if isinstance(document, dict) else ():
        if key != _PARAMETERS:
            yield from _sections_for_the_node(value, str(key).rpartition("/")[2])
        elif name in _NAMES_OF_THE_NODE and isinstance(value, dict):
            yield value
