"""`make demo`: planner, follower and simulator as three nodes. This process sends a map and a goal, and watches."""

from __future__ import annotations

import contextlib
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path as FilePath

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.time import Time
from std_msgs.msg import Header

from swarm_planner.driving.settings import TRACKING_MARGIN
from swarm_planner.formats import load_world
from swarm_planner.planning.settings import DEFAULT_ROBOT_RADIUS
from swarm_planner.plots.trip import animate_trip, plot_trip
from swarm_planner.ros.common.diagnostics import ERROR
from swarm_planner.ros.loopback import stay_on_loopback
from swarm_planner.ros.messages.grids import grid_message
from swarm_planner.ros.messages.interfaces import LATCHED
from swarm_planner.ros.messages.paths import NO_POSES, read_path
from swarm_planner.ros.messages.poses import flatten, pose_message, read_stamped
from swarm_planner.world.world import World

_MAP, _GOAL_YAW = "office", math.pi / 2
_NODES: dict[str, dict[str, object]] = {
    "planner_node": {"odom_topic": "odom", "tracking_margin": TRACKING_MARGIN},
    "follower_node": {"odom_topic": "odom", "accept_latched_plan": "true"},
    "simulator_node": {"map": _MAP},
}
_PATIENCE_SECONDS = 600


class DemoError(Exception):
    pass


class Observer(Node):
    def __init__(self, processes: dict[str, subprocess.Popen]) -> None:
        super().__init__("demo")
        self.path = NO_POSES
        self.track: list[tuple[float, ...]] = []  # seconds, x, y, yaw
        self.statuses: dict[str, DiagnosticStatus] = {}
        self._processes = processes
        self.map = self.create_publisher(OccupancyGrid, "map", LATCHED)
        self.goal = self.create_publisher(PoseStamped, "goal_pose", 1)
        self.create_subscription(Path, "plan", self._keep_path, LATCHED)
        self.create_subscription(Odometry, "odom", self._keep_pose, 100)
        self.create_subscription(DiagnosticArray, "/diagnostics", self._keep_statuses, 100)

    def says(self, name: str, opening: str = "") -> bool:
        return name in self.statuses and self.statuses[name].message.startswith(opening)

    def wait_for(self, what: str, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            rclpy.spin_once(self, timeout_sec=0.1)
            # A stale or late pose on a busy machine is only a pause.
            faults = [
                f"{name}: {status.message}"
                for name, status in self.statuses.items()
                if status.level == ERROR and not status.message.startswith(("stale_pose", "no_pose", "waiting for"))
            ]
            faults += [f"{name} has ended" for name, process in self._processes.items() if process.poll() is not None]
            if faults or time.monotonic() > deadline:
                raise DemoError(f"waiting for {what}: {'; '.join(faults) or 'timed out'}")

    def _keep_path(self, message: Path) -> None:
        self.path = read_path(message)

    def _keep_pose(self, message: Odometry) -> None:
        pose = flatten(read_stamped("odometry", message.header, message.pose.pose).matrix)
        self.track.append((Time.from_msg(message.header.stamp).nanoseconds / 1e9, *pose))

    def _keep_statuses(self, message: DiagnosticArray) -> None:
        self.statuses.update({status.name: status for status in message.status})


@contextlib.contextmanager
def _running_nodes() -> Iterator[dict[str, subprocess.Popen]]:
    """The nodes' logs are shown only if the demo fails."""
    processes = {}
    with tempfile.TemporaryFile("w+") as log:
        try:
            for module, parameters in _NODES.items():
                command = [sys.executable, "-m", f"swarm_planner.ros.{module}", "--ros-args"]
                command += [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
                processes[module] = subprocess.Popen(command, stdout=log, stderr=log)
            yield processes
        except DemoError:
            log.seek(0)
            sys.stderr.write(log.read())
            raise
        finally:
            for process in processes.values():
                process.terminate()
            for process in processes.values():
                process.wait()


def _send_robot(observer: Observer, world: World) -> None:
    assert world.goal is not None
    header = Header(frame_id="map")
    world.clearance([world.goal, world.goal])  # compiles now; while the robot drives, that would lose its poses
    observer.map.publish(grid_message(header, world))
    ready = ("swarm_planner: map", "follower: map")
    observer.wait_for("the nodes", lambda: observer.track and all(observer.says(each, "accepted") for each in ready))
    observer.wait_for("the planner", observer.goal.get_subscription_count)
    print(f"sent       the {world.name} map, and the goal {world.goal}")
    observer.goal.publish(PoseStamped(header=header, pose=pose_message(*world.goal, _GOAL_YAW)))
    observer.wait_for("a path", lambda: len(observer.path))
    del observer.track[:-1]
    points = observer.path[:, :2]
    length = np.hypot(*np.diff(points, axis=0).T).sum()
    print(f"received   a path of {len(points)} poses: {length:.2f} m long, {world.clearance(points):.2f} m from walls")
    print("driving    in real time...", flush=True)
    observer.wait_for("the robot", lambda: observer.says("follower: drive", "arrived"))


def _report(observer: Observer, world: World, folder: FilePath) -> None:
    track, points = np.array(observer.track), observer.path[:, :2]
    times, poses = track[:, 0], track[:, 1:]
    miss, room = math.dist(poses[-1, :2], points[-1]), world.clearance(poses[:, :2]) - DEFAULT_ROBOT_RADIUS
    print(f"arrived    in {times[-1] - times[0]:.1f} s, {1000 * miss:.0f} mm from the goal, with {room:.2f} m to spare")
    plot_trip(world, points, poses, DEFAULT_ROBOT_RADIUS, folder / "demo.png")
    animate_trip(world, points, times, poses, DEFAULT_ROBOT_RADIUS, folder / "demo.gif")
    print(f"saved      {folder / 'demo.png'} and {folder / 'demo.gif'}")


def main(folder: str = "out") -> int:
    stay_on_loopback()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    world = load_world(_MAP)
    print(f"starting   {', '.join(_NODES)}; the first run compiles, for about a minute", flush=True)
    with tempfile.TemporaryDirectory() as os.environ["ROS_LOG_DIR"]:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        try:
            with _running_nodes() as processes:
                observer = Observer(processes)
                _send_robot(observer, world)
            _report(observer, world, FilePath(folder))
        except DemoError as error:
            print(f"The demo failed while {error}", file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            return 130
        finally:
            rclpy.shutdown()
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
