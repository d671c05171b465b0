from importlib.util import find_spec

from support.ros_plugin import loopback, pytest_collection_finish, ros  # noqa: F401

if find_spec("rclpy") is None:
    collect_ignore_glob = ["test_*.py"]
