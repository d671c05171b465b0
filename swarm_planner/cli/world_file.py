"""The world that a command line names, read as its flags say."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from swarm_planner.cli import flags
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.files import files_read
from swarm_planner.formats import SDF_SUFFIXES, find_world, load_world
from swarm_planner.formats.sdf.options import SdfSettings

if TYPE_CHECKING:
    from swarm_planner.formats.sdf.read import SdfFile


def add_sdf_flags(parser: argparse.ArgumentParser) -> None:
    section = flags.add_settings(parser, SdfSettings, "reading SDF")
    names = "A model, link or collision of an SDF world to do without; * is a wildcard. Repeatable."
    section.add_argument("--leave-out", action="append", default=[], metavar="NAME", help=names)


class WorldFile:
    """The `world`, the `resolution` that is asked for, and the `inputs` that no output may overwrite."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        path, given = find_world(arguments.world), flags.given_settings(arguments, SdfSettings)
        self._sdf: SdfFile | None = None
        with files_read() as self.inputs:
            if path.suffix.lower() in SDF_SUFFIXES:
                from swarm_planner.formats.sdf import read

                self._sdf = read.SdfFile(path, SdfSettings(**given), arguments.leave_out)
            elif needless := ["leave_out"] if arguments.leave_out else sorted(given.keys() - {"resolution"}):
                raise InputError(f"--{needless[0].replace('_', '-')} is for SDF worlds, and {path} is not one")
            self.world = self._sdf.world if self._sdf else load_world(path)
        self.resolution: float = given.get("resolution", self.world.resolution)
        if self.world.values is not None and self.resolution != self.world.resolution:
            raise InputError(f"--resolution cannot change the cells that {path} has, of {self.world.resolution:g} m")

    def explained(self, error: PlanningError, start: flags.Pose, goal: flags.Pose, radius: float) -> PlanningError:
        """The same failure, with the model that blocks the start or the goal, if that is its cause."""
        point = {"start_blocked": start, "goal_blocked": goal}.get(error.code)
        blocker = self._sdf.what_blocks((point[0], point[1]), radius) if self._sdf and point else None
        return error.changed(message=f"{error.message}: {blocker}") if blocker else error
