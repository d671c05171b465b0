"""Four robots that swap places through the real nodes, however those were started."""

import math

import numpy as np
import yaml
from nav_msgs.msg import Odometry

from support.driving import pose_in
from support.ros import COMPILING_PATIENCE, wait_for
from support.teams import DISC, SWAP, least_gap_of

NAMES = ["east", "west", "north", "south"]


def swap_file(ros):
    team = [
        {"name": name, "start": list(start), "goal": list(goal)}
        for name, (start, goal) in zip(NAMES, SWAP, strict=True)
    ]
    file = ros.folder / "swap.yaml"
    file.write_text(
        yaml.safe_dump({"bounds": [0, 0, 4, 4], "resolution": 0.05, "circles": [[0.4, 0.4, 0.2]], **DISC, "team": team})
    )
    return str(file)


class Watch:
    def __init__(self, ros):
        self._ros, self._odometry = ros, [ros.listen(f"{name}/odom", Odometry) for name in NAMES]

    def wait_until_at(self, goals):
        def are_there():
            pairs = zip(self._odometry, goals, strict=True)
            return all(heard and math.dist(pose_in(heard[-1])[:2], goal[:2]) < 0.06 for heard, goal in pairs)

        wait_for(are_there, "every robot's arrival", COMPILING_PATIENCE)
        for name in NAMES:
            self._ros.status(f"team: {name}", "at its goal")

    def least_gap(self):
        tracks = [
            np.array([(each.header.stamp.sec + each.header.stamp.nanosec / 1e9, *pose_in(each)) for each in heard[:]])
            for heard in self._odometry
        ]
        times = np.unique(np.concatenate([track[:, 0] for track in tracks]))
        poses = [np.column_stack([np.interp(times, track[:, 0], axis) for axis in track.T[1:]]) for track in tracks]
        return least_gap_of(poses, [DISC] * len(NAMES))
