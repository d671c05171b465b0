from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

NAME = "swarm_planner"
MANIFEST = ElementTree.parse("package.xml")
INTERFACES = ("diagnostic-msgs", "geometry-msgs", "nav-msgs", "sensor-msgs", "std-srvs", "visualization-msgs")
MEALPY = "mealpy>=3.0.2,!=3.0.3"  # 3.0.3 holds NumPy at 1.26.0 or older
GENERATOR = (
    *("ament-cmake", "ament-cmake-gmock", "ament-cmake-gtest", "ament-cmake-include-directories", "ament-cmake-pytest"),
    *("ament-cmake-ros", "ament-package", "python-cmake-module", "rosidl-core-generators", "rosidl-default-generators"),
)


def shared(*folders: str) -> list[tuple[str, list[str]]]:
    """Every file under these folders, to be installed in the same place under share/."""
    files = sorted(file for folder in folders for file in Path(folder).rglob("*.*") if file.suffix != ".pyc")
    return [(f"share/{NAME}/{file.parent}", [str(file)]) for file in files]


setup(
    name=NAME,
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    license=MANIFEST.findtext("license"),
    packages=find_packages(include=[f"{NAME}*"]),
    package_data={"": ["py.typed", "*.sdf.in", "*.html", "*.css", "*.yaml"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/hook", ["resource/command_path.dsv"]),  # with colcon.pkg, puts the command on the PATH
        *shared("config", "launch", "maps"),
    ],
    python_requires=">=3.10",
    install_requires=[
        "defusedxml>=0.7.1",
        "Jinja2>=3.0.3",
        "joblib>=1.3",
        "matplotlib>=3.6",
        "numba>=0.59,<0.69",
        "numpy>=1.26",
        "Pillow>=9.5",
        "PyYAML>=5.4.1",
        "scipy>=1.11",
        "tqdm>=4.60",
        "transforms3d>=0.4",
    ],
    extras_require={
        # Builds of the real rclpy, for a machine without ROS. Never install them over a sourced one.
        "ros": [
            "ros-jazzy-rclpy[fastrtps]==7.1.6",
            "ros-jazzy-ament-index-python==1.8.1",
            "ros-jazzy-lifecycle-msgs==2.0.3",
            *(f"ros-jazzy-{package}==5.3.6" for package in INTERFACES),
        ],
        "cluster": ["dask[distributed]"],
        "cec": ["pygmo"],
        "mealpy": [MEALPY],
        "test": ["dask[distributed]", MEALPY, "pygmo", "hypothesis", "pytest", "pytest-xdist", "shapely"],
        # ROS's interface generator, with which the tests build nav2_msgs.
        "ros-test": ["catkin_pkg", *(f"ros-jazzy-{package}" for package in GENERATOR)],
        "benchmark": ["niapy", "ompl>=2", "pyastar2d", "pycollada", "shapely", "trimesh>=4.4.9"],
        "docs": ["furo", "myst-parser", "sphinx"],
        "lint": ["mypy", "ruff", "types-PyYAML"],
    },
    entry_points={
        "console_scripts": [
            f"swarm-planner = {NAME}.cli:main",
            f"planner_node = {NAME}.ros.planner_node:main",
            f"map_publisher = {NAME}.ros.map_publisher:main",
            f"follower_node = {NAME}.ros.follower_node:main",
            f"simulator_node = {NAME}.ros.simulator_node:main",
            f"team_node = {NAME}.ros.team_node:main",
            f"team_simulator_node = {NAME}.ros.team_simulator_node:main",
        ],
    },
)
