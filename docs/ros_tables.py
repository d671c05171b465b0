"""Rewrite the tables of ros.md from the nodes' declarations: `python docs/ros_tables.py`. A test keeps them current."""

import importlib
import json
import re
from pathlib import Path

from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

from swarm_planner.ros.common.parameters import as_parameters
from swarm_planner.table import Table

PAGE = Path(__file__).with_name("ros.md")
TYPES = {bool: "bool", int: "integer", float: "double", str: "string"}
MOST_CHOICES = 4


def refreshed(page):
    """The page, with each node's tables between its `<!-- tables of MODULE -->` and `<!-- end -->`."""
    section = re.compile(r"(<!-- tables of (\w+) -->).*?(<!-- end -->)", re.DOTALL)
    return section.sub(lambda found: "\n\n".join([found[1], *tables_of(found[2]), found[3]]), page)


def tables_of(name):
    module = importlib.import_module(f"swarm_planner.ros.{name}")
    yield table(("name", "role", "type", "what it is"), map(interface_row, module.INTERFACES))
    for header, groups in [("parameter", getattr(module, "SETTINGS", ())), ("read at start", module.STARTUP_SETTINGS)]:
        if rows := [parameter_row(setting) for group in groups for setting in as_parameters(group)]:
            yield table((header, "type", "default", "range", "what it sets"), rows)


def table(headers, rows):
    return str(Table("", "", dict(zip(headers, map(list, zip(*rows, strict=True)), strict=True)), prose=headers))


def interface_row(interface):
    kind, qos, role = interface.kind, interface.qos, interface.role
    if not isinstance(kind, str):
        kind = f"{kind.__module__.partition('.')[0]}/{kind.__name__}"
    if qos and qos.durability == DurabilityPolicy.TRANSIENT_LOCAL:
        role += ", latched"
    if qos and qos.reliability == ReliabilityPolicy.BEST_EFFORT:
        role += ", best effort"
    return f"`{interface.name}`", role, kind, interface.description


def parameter_row(setting):
    allowed = ", ".join(setting.choices) if len(setting.choices) <= MOST_CHOICES else "[names](optimizers.md)"
    if setting.minimum is not None:
        allowed = f"{setting.minimum:g} " + ("up" if setting.maximum is None else f"to {number(setting.maximum)}")
    return f"`{setting.name}`", TYPES[setting.kind], f"`{json.dumps(setting.default)}`", allowed, setting.description


def number(value):
    """Short, but never rounded."""
    return f"{value:g}" if float(f"{value:g}") == value else str(value)


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
