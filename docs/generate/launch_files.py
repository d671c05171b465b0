"""Each launch file's arguments, from their declarations.

ROS's launch packages are not on PyPI. So each file is run with stand-ins for them, which only note what it declares.
"""

import runpy
import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import MagicMock

from .markdown import code, prose, table

LAUNCH = Path(__file__).parents[2] / "launch"
_STOOD_IN_FOR = (
    "launch",
    "launch.actions",
    "launch.event_handlers",
    "launch_ros",
    "launch_ros.actions",
    "launch.action",
    "launch.launch_context",
    "launch.substitutions",
    "launch.utilities.type_utils",
    "launch_ros.parameter_descriptions",
)


def paragraphs() -> Iterator[str]:
    sys.modules.update({name: MagicMock() for name in _STOOD_IN_FOR})
    declare = sys.modules["launch.actions"].DeclareLaunchArgument
    for file in sorted(LAUNCH.glob("*.launch.py")):
        declare.reset_mock()
        module = runpy.run_path(str(file))
        module["generate_launch_description"]()
        rows: dict[str, tuple[str, ...]] = {}
        for (name,), keywords in declare.call_args_list:  # as in launch itself, the first declaration counts
            rows.setdefault(name, (code(name), code(keywords["default_value"]), keywords["description"]))
        yield f"## {file.name}"
        yield prose(module["__doc__"])
        yield table(("argument", "default", "what it sets"), rows.values())
