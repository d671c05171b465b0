"""The real `ros2 launch` on the checkout's launch files, with no colcon build. Tests skip where it is not installed."""

import shlex
import sys
from pathlib import Path

import pytest

from swarm_planner.shipped import shipped

ROS2 = "import sys; from ros2cli.cli import main; sys.exit(main())"


def add_package(ros, name, executables=None):
    """Make a package that `launch` will find, and return its share folder. Each executable is a command."""
    prefix = ros.folder / "prefix"
    for folder in ("share/ament_index/resource_index/packages", f"share/{name}", f"lib/{name}"):
        (prefix / folder).mkdir(parents=True, exist_ok=True)
    (prefix / "share/ament_index/resource_index/packages" / name).touch()
    for executable, command in (executables or {}).items():
        script = prefix / "lib" / name / executable
        script.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
        script.chmod(0o755)
    return prefix / "share" / name


def launch(ros, file, environment=None, executables=None, **arguments):
    """Start a launch file: one of ours by its name, or any by its path. This does not wait for it.

    `executables` are commands that take the place of our nodes'.
    """
    pytest.importorskip("ros2launch")
    from ament_index_python.search_paths import get_search_paths

    import swarm_planner.ros

    modules = [path.stem for path in Path(swarm_planner.ros.__file__).parent.glob("*.py")]
    nodes = {name: [sys.executable, "-m", f"swarm_planner.ros.{name}"] for name in modules}
    add_package(ros, "swarm_planner", nodes | (executables or {}))
    command = [sys.executable, "-c", ROS2, "launch", "--noninteractive", str(shipped("launch") / file)]
    prefixes = ":".join([str(ros.folder / "prefix"), *get_search_paths()])
    settings = {"AMENT_PREFIX_PATH": prefixes, "PYTHONUNBUFFERED": "1", **(environment or {})}
    return ros.run([*command, *(f"{name}:={value}" for name, value in arguments.items())], settings)
