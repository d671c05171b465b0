"""Real Gazebo Harmonic, spoken to through its own `gz` command."""

import functools
import json
import math
import os
import shutil
import signal
import subprocess

import pytest

from support.ros import wait_for
from swarm_planner.ros.loopback import is_isolated

LOADING_PATIENCE = 180.0


def require_harmonic():
    if not _is_installed():
        pytest.skip("Gazebo Harmonic is not installed: there is no `gz sim` of version 8 on PATH")
    if not is_isolated():
        pytest.skip("Gazebo multicasts, and this system forbids a network namespace to keep it on loopback")


@functools.cache
def _is_installed():
    if not shutil.which("gz"):
        return False
    versions = subprocess.run(["gz", "sim", "--versions"], capture_output=True, text=True).stdout
    return any(version.startswith("8.") for version in versions.split())


def own_partition(ros):
    """Environment variables that keep a Gazebo's topics and logs apart from every other's."""
    return {"GZ_IP": "127.0.0.1", "GZ_PARTITION": ros.folder.name, "HOME": str(ros.folder)}


def kill(process):
    """With its children. Gazebo can deadlock in its handler of SIGINT."""
    if process.alive:
        os.killpg(process.popen.pid, signal.SIGKILL)
        process.popen.wait()


class Harmonic:
    """A world file in a headless server, which runs freely."""

    def __init__(self, ros, file):
        require_harmonic()
        self._ros, self._processes = ros, []
        self.server = self._start("sim", "--force-version", "8", "-s", "-r", str(file))
        self._odometry, self._contacts = (
            self._start("topic", "--echo", "--json-output", "--topic", topic) for topic in ("/odom", "/contacts")
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            kill(process)

    def odometry(self):
        return wait_for(lambda: _messages(self._odometry), "the world to load", LOADING_PATIENCE)

    def poses(self):
        """Rows of time, x, y and yaw."""
        return [(seconds_of(message), *_pose(message["pose"])) for message in self.odometry()]

    def contacts(self):
        return _messages(self._contacts)

    def first_contact(self):
        """Waits for the robot to touch something. Gives that collision's name, and where the robot then was."""
        first = wait_for(self.contacts, "contact", 120)[0]
        touching = [first["contact"][0][side]["name"] for side in ("collision1", "collision2")]
        touching.remove("robot::base_link::body")
        wait_for(lambda: self.poses()[-1][0] >= seconds_of(first), "that moment's pose")
        return touching[0], next(pose[1:3] for pose in self.poses() if pose[0] >= seconds_of(first))

    def drive(self, speed, turn):
        """The command holds until the next. It is repeated, as one sent during discovery is lost."""
        start = self.poses()[-1][1:3]
        twist = f"linear: {{x: {speed}}}, angular: {{z: {turn}}}"

        def has_moved_off():
            self.ask("topic", "--topic", "/cmd_vel", "--msgtype", "gz.msgs.Twist", "--pub", twist)
            return math.dist(start, self.poses()[-1][1:3]) > 0.05

        wait_for(has_moved_off, "the robot to move", 60)

    def ask(self, *words):
        process = self._start(*words)
        assert process.popen.wait(60) == 0, process.log
        return process.log

    def _start(self, *words):
        self._processes.append(self._ros.run(["gz", *words], own_partition(self._ros)))
        return self._processes[-1]


def seconds_of(message):
    stamp = message["header"]["stamp"]
    return int(stamp.get("sec", 0)) + stamp.get("nsec", 0) / 1e9


def _messages(echo):
    whole_lines = echo.log.split("\n")[:-1]
    return [json.loads(line) for line in whole_lines if line.startswith("{")]


def _pose(pose):
    position, turn = pose["position"], pose["orientation"]  # a field of zero is left out
    return position.get("x", 0), position.get("y", 0), 2 * math.atan2(turn.get("z", 0), turn.get("w", 0))
