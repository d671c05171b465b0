"""Keeps a demo's or a test's ROS traffic on this machine, so that no `cmd_vel` reaches a robot nearby.

`python -m swarm_planner.ros.loopback COMMAND...` runs any command that way.
"""

from __future__ import annotations

import atexit
import functools
import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence

_ENTER_NAMESPACE = (
    *("unshare", "--map-root-user", "--net", "--mount", "sh", "-c"),
    '(PATH="$PATH:/usr/sbin:/sbin"; ip link set lo up) && mount -t tmpfs tmpfs /dev/shm && exec "$@"',
    "sh",
)
_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
_PEERS = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")  # these are reached whatever the range
_WAYS_OUT = (*_PEERS, "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_LOOPBACK_PROFILE = """<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors><transport_descriptor>
    <transport_id>loopback</transport_id><type>UDPv4</type>
    <interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
  </transport_descriptor></transport_descriptors>
  <participant profile_name="loopback" is_default_profile="true"><rtps>
    <userTransports><transport_id>loopback</transport_id></userTransports>
    <useBuiltinTransports>false</useBuiltinTransports>
  </rtps></participant>
</profiles>"""


def is_isolated() -> bool:
    """Whether loopback is the only network interface that this process has."""
    return [name for _, name in socket.if_nameindex()] == ["lo"]


def namespace_prefix() -> tuple[str, ...]:
    """What to put before a command to isolate it; nothing if this process is isolated, or the system forbids it."""
    if is_isolated():
        return ()
    try:
        subprocess.run([*_ENTER_NAMESPACE, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return ()
    return _ENTER_NAMESPACE


def confine_environment() -> None:
    """Confine the ROS contexts that this process and its children make from now on."""
    for name in _WAYS_OUT:
        os.environ.pop(name, None)
    os.environ["ROS_DOMAIN_ID"] = str(50 + os.getpid() % 50)
    os.environ[_RANGE] = "LOCALHOST"
    if not is_isolated():
        # LOCALHOST would add transports of its own, bound to every interface, beside the profile's.
        os.environ[_RANGE] = "SYSTEM_DEFAULT"
        os.environ["RMW_IMPLEMENTATION"] = "rmw_fastrtps_cpp"
        os.environ["GZ_IP"] = os.environ["IGN_IP"] = "127.0.0.1"
        os.environ["FASTRTPS_DEFAULT_PROFILES_FILE"] = os.environ["FASTDDS_DEFAULT_PROFILES_FILE"] = _profile_file()


def for_a_simulation(environment: Mapping[str, str]) -> dict[str, str | None]:
    """The variables to set, or to unset where None, for nodes that this computer's other terminals must still find.

    SYSTEM_DEFAULT is left as it is: with it the user has taken discovery into their own hands.
    """
    discovery = environment.get(_RANGE)
    if discovery == "SYSTEM_DEFAULT":
        return {}
    changes: dict[str, str | None] = {name: None for name in _PEERS if name in environment}
    changes[_RANGE] = "OFF" if discovery == "OFF" else "LOCALHOST"
    if environment.get("ROS_DISTRO") == "humble":  # which has no range
        changes["ROS_LOCALHOST_ONLY"] = "1"
    return changes


def stay_on_loopback() -> None:
    """Call first in a program: it starts again in a namespace of its own where it can, and is confined either way."""
    if prefix := namespace_prefix():
        os.execvp(prefix[0], [*prefix, sys.executable, *sys.orig_argv[1:]])
    confine_environment()


@functools.cache
def _profile_file() -> str:
    with tempfile.NamedTemporaryFile("w", prefix="loopback_", suffix=".xml", delete=False) as file:
        file.write(_LOOPBACK_PROFILE)
    atexit.register(os.remove, file.name)
    return file.name


def _run(command: Sequence[str]) -> int:
    stay_on_loopback()
    if is_isolated():
        os.execvp(command[0], list(command))
    return subprocess.call(command)  # this process stays, to remove the profile afterwards


if __name__ == "__main__":
    sys.exit(_run(sys.argv[1:]) if sys.argv[1:] else __doc__)
