"""team_gazebo.launch.py as users run it: in real Harmonic, through the real ros_gz."""

import pytest
from support.harmonic import kill, own_partition, require_harmonic
from support.ros_launch import launch
from support.team_bench import NAMES, Watch, swap_file
from support.teams import SWAP


def test_four_robots_swap_places_without_contact(ros):
    require_harmonic()
    kind = pytest.importorskip("ros_gz_interfaces.msg").Contacts
    contacts, watch = [ros.listen(f"{name}/contacts", kind) for name in NAMES], Watch(ros)
    process = launch(ros, "team_gazebo.launch.py", own_partition(ros), map=swap_file(ros), headless="true")
    try:
        watch.wait_until_at([goal for _, goal in SWAP])
        assert [ros.node.count_publishers(f"{name}/contacts") for name in NAMES] == [1] * len(NAMES)
    finally:
        kill(process)
    assert not any(contacts) and watch.least_gap() > 0.05
