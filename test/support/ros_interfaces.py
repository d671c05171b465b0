"""nav2_msgs and map_msgs for the tests, built by ROS's own generator where no Nav2 is installed.

Only what the node uses is here, with each distro's fields in wire order. Builds are kept in the user's cache folder.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

import numpy as np

_SHARED_CODES = (
    *("UNKNOWN", "INVALID_PLANNER", "TF_ERROR", "START_OUTSIDE_MAP", "GOAL_OUTSIDE_MAP"),
    *("START_OCCUPIED", "GOAL_OCCUPIED", "TIMEOUT", "NO_VALID_PATH"),
)
_POSE = "geometry_msgs/PoseStamped"
_PATCH = "std_msgs/Header header\nint32 x\nint32 y\nuint32 width\nuint32 height\nint8[] data\n"
_FILTER_INFO = "std_msgs/Header header\nuint8 type\nstring filter_mask_topic\nfloat32 base\nfloat32 multiplier\n"
_MANIFEST = """<package format="3">
  <name>{name}</name><version>0.0.0</version><description>A test fixture.</description>
  <maintainer email="nobody@example.org">swarm_planner</maintainer><license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
  <export><build_type>ament_cmake</build_type></export>
</package>"""
_CMAKE = """cmake_minimum_required(VERSION 3.21)
project({name})
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)
# Only Python reads these, and the C++ bindings are most of the build.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "_cpp:")
rosidl_generate_interfaces({name} {files} DEPENDENCIES nav_msgs geometry_msgs std_msgs builtin_interfaces)
# The wheels name include folders of the machine that built them.
get_directory_property(targets IMPORTED_TARGETS)
foreach(target ${{targets}})
  get_target_property(folders ${{target}} INTERFACE_INCLUDE_DIRECTORIES)
  if(folders)
    list(FILTER folders EXCLUDE REGEX "^/opt/python/")
    set_target_properties(${{target}} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${{folders}}")
  endif()
endforeach()
ament_package()
"""


def nav2_definitions(layout):
    """The files of nav2_msgs as Humble, Jazzy or Lyrical lays them out. Kilted's mixes the last two."""
    lyrical = layout == "lyrical"
    options = ["string planner_id", "bool use_start"]
    to_pose = [f"{_POSE} goal", f"{_POSE} start", *[f"{_POSE}[] viapoints"] * lyrical, *options]
    # Lyrical's Goals is in nav_msgs, which the Jazzy wheels have without it. Names of types are not on the wire.
    through = ["Goals goals" if lyrical else f"{_POSE}[] goals", f"{_POSE} start", *options]
    progress = ["int16 ALL_GOALS=-1", "int16 last_reached_index -1"] * lyrical
    files = {
        "action/ComputePathToPose.action": _action(layout, to_pose, [], 200, _SHARED_CODES),
        "action/ComputePathThroughPoses.action": _action(
            layout, through, progress, 300, (*_SHARED_CODES, "NO_VIAPOINTS_GIVEN")
        ),
        "msg/CostmapFilterInfo.msg": _FILTER_INFO,
    }
    if lyrical:
        files["msg/Goals.msg"] = f"std_msgs/Header header\n{_POSE}[] goals\n"
    return files


def _action(layout, goal, progress, first_code, code_names):
    result = ["nav_msgs/Path path", *progress, "builtin_interfaces/Duration planning_time"]
    if layout != "humble":
        result += ["uint16 NONE=0", *(f"uint16 {name}={code}" for code, name in enumerate(code_names, first_code))]
        result += ["uint16 error_code", "string error_msg"]
    return "\n".join([*goal, "---", *result, "---", ""])


def why_unbuildable():
    """What this machine lacks to generate interfaces, or None."""
    if not Path(sys.prefix, "share/rosidl_default_generators").is_dir() or not find_spec("catkin_pkg"):
        return "generating nav2_msgs needs the wheels of the ros-test extra"
    if not (shutil.which("cmake") and shutil.which("c++") and Path(sysconfig.get_path("include"), "Python.h").exists()):
        return "generating nav2_msgs needs cmake, a C++ compiler and Python's headers"
    return None


def nav2_environment(layout):
    """Environment variables under which a process finds nav2_msgs in this layout, and map_msgs."""
    prefixes = [
        build("nav2_msgs", nav2_definitions(layout)),
        build("map_msgs", {"msg/OccupancyGridUpdate.msg": _PATCH}),
    ]
    return {
        variable: os.pathsep.join(
            [*(str(prefix / folder) for prefix in prefixes), os.environ.get(variable) or "/nowhere"]
        )
        for variable, folder in (("PYTHONPATH", "python"), ("LD_LIBRARY_PATH", "lib"))
    }


def build(name, files):
    """The install prefix of a package of these interface files."""
    sources = {
        **files,
        "package.xml": _MANIFEST.format(name=name),
        "CMakeLists.txt": _CMAKE.format(name=name, files=" ".join(files)),
    }
    key = hashlib.sha256(repr((sources, sys.prefix, sys.version, np.__version__)).encode()).hexdigest()[:12]
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "swarm_planner_tests", f"{name}-{key}")
    home.mkdir(parents=True, exist_ok=True)
    with (home / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (home / "built").exists():
            _generate(home, sources)
            (home / "built").touch()
    return home / "install"


def _generate(home, sources):
    for path, text in sources.items():
        (home / "source" / path).parent.mkdir(parents=True, exist_ok=True)
        (home / "source" / path).write_text(text)
    definitions = {
        "CMAKE_PREFIX_PATH": sys.prefix,
        "CMAKE_INSTALL_PREFIX": home / "install",
        "PYTHON_INSTALL_DIR": "python",
        "Python3_EXECUTABLE": sys.executable,
        "BUILD_TESTING": "OFF",
    }
    for arguments in (
        ["-S", "source", "-B", "build", *(f"-D{name}={value}" for name, value in definitions.items())],
        ["--build", "build", "--parallel", str(os.cpu_count())],
        ["--install", "build"],
    ):
        environment = {**os.environ, "AMENT_PREFIX_PATH": sys.prefix}
        step = subprocess.run(["cmake", *arguments], cwd=home, env=environment, capture_output=True, text=True)
        assert step.returncode == 0, step.stdout + step.stderr
    shutil.rmtree(home / "build")
