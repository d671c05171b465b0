"""What shapes cannot say about a world: its extent, its cells' values, its start and goal.

We write these in an element of our own, which Gazebo ignores. The shapes alone say where the obstacles are.
"""

from __future__ import annotations

import base64
import html
import json
import zlib
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.formats.problem import PROBLEM_KEYS, problem_entries, with_problem
from swarm_planner.world import checks
from swarm_planner.world.frame import Frame
from swarm_planner.world.world import World

_TAG = "swarm_planner:layout"


def layout_element(world: World) -> str:
    layout = problem_entries(world) | {"resolution": world.resolution, "origin": world.origin, "size": world.size}
    if world.values is not None:
        layout["values"] = base64.b64encode(zlib.compress(world.values.tobytes())).decode()
    return f"<{_TAG}>{html.escape(json.dumps(layout), quote=False)}</{_TAG}>"


def read_layout(world: Element) -> World | None:
    """The world as it was written, less its circles; None for a file that is not ours."""
    text = next((each.text or "" for each in world if each.tag == _TAG), None)
    if text is None:
        return None
    with naming(f"<{_TAG}>"):
        try:
            stated = json.loads(text, parse_int=float)
        except (ValueError, RecursionError) as error:
            raise InputError("is damaged; delete it to read the shapes alone") from error
        found = fields.entries(stated, ["resolution", "origin", "size"], ["values", *PROBLEM_KEYS])
        return with_problem(_bare_world(found), found)


def _bare_world(found: dict[str, Any]) -> World:
    resolution = checks.cell_size(found["resolution"])
    x, y, yaw = checks.coordinates("origin", found["origin"], 3)
    width, height = checks.coordinates("size", found["size"], 2)
    if min(width, height) <= 0:
        raise InputError(f"size must be positive, not {[width, height]}")
    checks.refuse_too_many_cells(max(width, 1), max(height, 1))
    if "values" not in found:
        return World(Frame(resolution, (x, y, 0.0)), (width, height), None, checks.circle_rows([]))
    columns, rows = int(width), int(height)
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(found["values"]), columns * rows + 1)
        values = np.frombuffer(data, np.int8).reshape(rows, columns)
    except (ValueError, TypeError, zlib.error) as error:
        raise InputError(f"values are not those of {columns} x {rows} cells") from error
    return World.from_grid(values, resolution, (x, y, yaw))
