"""Each node's topics, services, actions and parameters, from their declarations."""

import importlib
import json
from collections.abc import Iterator
from pathlib import Path

from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

import swarm_planner.ros
from swarm_planner.ros.common.parameters import as_parameters
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.settings import Setting

from .markdown import allowed_values, code, prose, table

_TYPES = {bool: "bool", int: "integer", float: "double", str: "string"}


def paragraphs() -> Iterator[str]:
    for name in _node_names():
        node = importlib.import_module(f"swarm_planner.ros.{name}")
        yield f"## {name}"
        yield prose(node.__doc__ or "")
        yield table(("name", "role", "type and meaning"), map(_interface_row, node.INTERFACES))
        for header, groups in [("parameter", getattr(node, "SETTINGS", ())), ("read at start", node.STARTUP_SETTINGS)]:
            rows = [_parameter_row(setting) for group in groups for setting in as_parameters(group)]
            yield table((header, "type", "default", "range", "what it sets"), rows)


def _node_names() -> list[str]:
    """A node is a module that declares INTERFACES. The planner comes first."""
    modules = Path(swarm_planner.ros.__file__).parent.glob("*.py")
    names = [path.stem for path in modules if "\nINTERFACES =" in path.read_text(encoding="utf-8")]
    return sorted(names, key=lambda name: (name != "planner_node", name))


def _interface_row(interface: Interface) -> tuple[str, ...]:
    kind, qos, role = interface.kind, interface.qos, interface.role
    if not isinstance(kind, str):
        kind = f"{kind.__module__.partition('.')[0]}/{kind.__name__}"
    if qos and qos.durability == DurabilityPolicy.TRANSIENT_LOCAL:
        role += ", latched"
    if qos and qos.reliability == ReliabilityPolicy.BEST_EFFORT:
        role += ", best effort"
    return code(interface.name), role, f"{code(kind)}. {interface.description}"


def _parameter_row(setting: Setting) -> tuple[str, ...]:
    default = code(json.dumps(setting.default))
    return code(setting.name), _TYPES[setting.kind], default, allowed_values(setting), setting.description
