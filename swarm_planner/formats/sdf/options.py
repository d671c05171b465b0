"""What a user may say about how an SDF world is read."""

from __future__ import annotations

import logging
import shlex
from dataclasses import dataclass
from fnmatch import fnmatchcase

from swarm_planner.errors import InputError
from swarm_planner.formats.sdf.shapes import Band
from swarm_planner.settings import SettingsGroup, setting

_log = logging.getLogger("swarm_planner")


@dataclass(frozen=True)
class SdfSettings(SettingsGroup):
    resolution: float = setting(
        0.05, "Side of the cells that shapes are drawn on, in metres. If given, also of a map of circles.", minimum=1e-6
    )
    border: float = setting(5.0, "Free space around the outermost obstacles, in metres.", minimum=0.001, maximum=1e6)
    robot_height: float = setting(2.0, "The robot passes under anything higher than this, in metres.", minimum=0.01)
    skip_unsupported: bool = setting(False, "Leave out what cannot be represented, with a warning for each.")
    step_height: float = setting(0.01, "The robot drives over anything no higher, in metres.", minimum=1e-4, maximum=1)
    floor_height: float = setting(
        0.0, "Roughly where the floor is, in metres: for another storey.", minimum=-1e6, maximum=1e6
    )
    whole_meshes: bool = setting(False, "Ignore <submesh>, as Gazebo Harmonic does in collisions.")
    keep_root_rotation: bool = setting(False, "Turn a .gltf file by its root node, as gz-common does from 7.3.1.")

    def band_over(self, floor: float) -> Band:
        """The heights at which something is in the way of a robot on this floor."""
        return Band(floor + self.step_height, floor + self.robot_height)


class Omissions:
    """Decides what is left out of a world. Nothing is, unless the user has asked."""

    def __init__(self, skip_unsupported: bool = False, patterns: tuple[str, ...] = ()) -> None:
        self._skip_unsupported = skip_unsupported
        self._patterns = patterns
        self.unmatched = set(patterns)
        self.names: list[str] = []

    def leaves_out(self, scoped_name: str) -> bool:
        """Whether a pattern matches `model::link::collision`, or its last part."""
        names = (scoped_name, scoped_name.rpartition("::")[2])
        matched = {each for each in self._patterns if any(each == name or fnmatchcase(name, each) for name in names)}
        self.unmatched -= matched
        if matched:
            self.names.append(scoped_name)
        return bool(matched)

    def unsupported(self, scoped_name: str, problem: str) -> None:
        if not self._skip_unsupported:
            remedy = f"To go without it, use {leave_out_flag(scoped_name)} or --skip-unsupported"
            raise InputError(f"{scoped_name} {problem}. {remedy}")
        self.names.append(scoped_name)
        _log.warning("left out: %s %s", scoped_name, problem)


def leave_out_flag(scoped_name: str) -> str:
    return f"--leave-out {shlex.quote(scoped_name.partition('::')[0])}"
