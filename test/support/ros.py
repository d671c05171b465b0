"""Real nodes in processes of their own, and a client to talk to them, all on loopback."""

import contextlib
import itertools
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import rclpy
import yaml
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy

from swarm_planner.ros.loopback import confine_environment

PATIENCE = 30.0
COMPILING_PATIENCE = 300.0
_sessions = itertools.count()


def wait_for(condition, what="the condition", timeout=PATIENCE):
    """The first true value that `condition()` gives."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.002)
    return value


def result_of(future, timeout=PATIENCE):
    wait_for(future.done, "an answer", timeout)
    return future.result()


def megabytes_of(pid):
    """Resident memory."""
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Process:
    def __init__(self, command, log_path, environment):
        self._log_path = log_path
        with log_path.open("w") as log:
            self.popen = subprocess.Popen(
                command, stdout=log, stderr=subprocess.STDOUT, env=environment, start_new_session=True
            )

    @property
    def log(self):
        return self._log_path.read_text()

    @property
    def alive(self):
        return self.popen.poll() is None

    @property
    def megabytes(self):
        return megabytes_of(self.popen.pid)

    def wait_for_log(self, text, timeout=COMPILING_PATIENCE):
        wait_for(lambda: text in self.log or not self.alive, repr(text), timeout)
        assert text in self.log, self.log

    def stop(self, how=signal.SIGINT):
        """Signal the process, and return its exit code."""
        self.popen.send_signal(how)
        try:
            return self.popen.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()
            raise


class Ros:
    """A ROS domain with a client node in it, which spins in the background. Leaving `with` ends what it started."""

    def __init__(self):
        confine_environment()
        # Parallel workers share one namespace, so each takes its turns in ten domains of its own.
        worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
        domain = 1 + worker % 10 * 10 + next(_sessions) % 10
        self._folder = tempfile.TemporaryDirectory()
        self.folder = Path(self._folder.name)
        os.environ["ROS_LOG_DIR"] = self._folder.name
        self._environment = {"ROS_DOMAIN_ID": str(domain), "ROS_PYTHON_CHECK_FIELDS": "1"}
        self._processes, self._publishers, self._clients, self._streams = [], {}, {}, {}
        self._context = rclpy.Context()
        self._context.init(args=[], domain_id=domain)
        self.node = rclpy.create_node("test_client", context=self._context, start_parameter_services=False)
        self.diagnostics = self.listen("/diagnostics", DiagnosticArray, 1000)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._closing = threading.Event()
        self._spinner = threading.Thread(target=self._spin, daemon=True)
        self._spinner.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            with contextlib.ExitStack() as each:  # one that fails to stop must not leave the others running
                for process in self._processes[::-1]:
                    each.callback(lambda process=process: print(process.log))  # pytest shows it when a test fails
                    each.callback(process.stop)
        finally:
            self._closing.set()
            self._spinner.join()
            self._executor.shutdown()
            self.node.destroy_node()
            self._context.shutdown()
            self._folder.cleanup()

    def run(self, command, environment=None):
        """Start any command in this domain."""
        log_path = self.folder / f"process{len(self._processes)}.log"
        self._processes.append(Process(command, log_path, {**os.environ, **self._environment, **(environment or {})}))
        return self._processes[-1]

    def start(self, module, *ros_arguments, environment=None, **parameters):
        """Start the node in swarm_planner/ros/MODULE.py. This does not wait for it."""
        command = [sys.executable, "-m", f"swarm_planner.ros.{module}", "--ros-args", *map(str, ros_arguments)]
        if parameters:
            file = self.folder / f"parameters{len(self._processes)}.yaml"
            file.write_text(yaml.safe_dump({"/**": {"ros__parameters": parameters}}))
            command += ["--params-file", str(file)]
        return self.run(command, environment)

    def listen(self, topic, kind, qos=100):
        """A list that grows as messages arrive."""
        messages = []
        self.node.create_subscription(kind, topic, lambda message: messages.append(message), qos)
        return messages

    def publish(self, topic, message, qos=10):
        """Publish once, when somebody listens. A best-effort subscriber could miss that, and needs a `stream`."""
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, qos)
        wait_for(self._publishers[topic].get_subscription_count, f"a subscriber to {topic}")
        listeners = self.node.get_subscriptions_info_by_topic(topic)
        assert all(each.qos_profile.reliability != ReliabilityPolicy.BEST_EFFORT for each in listeners), topic
        self._publishers[topic].publish(message)

    def stream(self, topic, message):
        """Publish at 50 Hz, as a sensor does, until the topic is given another message."""
        is_new = topic not in self._streams
        self._streams[topic] = message
        if is_new:
            publisher = self.node.create_publisher(type(message), topic, 1)
            self.node.create_timer(0.02, lambda: publisher.publish(self._streams[topic]))

    def call_async(self, service, kind, **fields):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service, qos_profile=QoSProfile(depth=100))
        wait_for(self._clients[service].service_is_ready, service)
        return self._clients[service].call_async(kind.Request(**fields))

    def call(self, service, kind, **fields):
        return result_of(self.call_async(service, kind, **fields))

    def set_parameters(self, node_name, **values):
        """Set them one by one, and return the reasons for any refusals."""
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        results = self.call(f"{node_name}/set_parameters", SetParameters, parameters=parameters).results
        return [result.reason for result in results if not result.successful]

    def status(self, name, containing=""):
        """Wait until the newest diagnostic status of this name has the text in its message, and return it."""

        def newest():
            statuses = (status for array in self.diagnostics[::-1] for status in array.status)
            status = next((status for status in statuses if status.name == name), None)
            return status if status is not None and containing in status.message else None

        return wait_for(newest, f"{containing!r} in the status {name!r}")

    def _spin(self):
        while not self._closing.is_set():
            self._executor.spin_once(0.05)


def values_of(status):
    return {pair.key: pair.value for pair in status.values}
