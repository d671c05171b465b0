"""Walk a world's models and links, and gather its collision shapes, each in its place."""

from __future__ import annotations

import logging
import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.floors import FLOOR_REACH, Ground
from swarm_planner.formats.sdf.frames import IDENTITY, Scope, stated_pose
from swarm_planner.formats.sdf.includes import SOURCE, UNSUPPORTED
from swarm_planner.formats.sdf.model_path import ModelPath
from swarm_planner.formats.sdf.options import Omissions, SdfSettings
from swarm_planner.formats.sdf.shapes import Shape
from swarm_planner.formats.sdf.solids import SOLIDS, Plane, solid_of
from swarm_planner.formats.sdf.surfaces import CONVEX_HULL, Surfaces, optimization_of

ROBOT_MARK = "swarm_planner:robot"  # in the model that we write, which is no obstacle to itself
# These may hold a <geometry> or a <uri> that is nothing to hit.
_HARMLESS = ("audio_source", "gui", "particle_emitter", "plugin", "road", "scene", "sensor", "state", "visual")
_ZERO = re.compile(r"\s*[-+]?(0[xX])?[0.]*\s*")
_OWN_SIZE = np.ones(3)
_ROUNDING = 1e-4  # a saved pose has six digits
_log = logging.getLogger("swarm_planner")


class Scene:
    def __init__(self, world: Element, settings: SdfSettings, omissions: Omissions, model_path: ModelPath) -> None:
        self.shapes: list[Shape] = []
        # What Classic's <state> changes, by name: poses relative to the parent, and links' scales.
        self.saved_poses: dict[str, Floats] = {}
        self.saved_scales: dict[str, Floats] = {}
        self._omissions, self._model_path = omissions, model_path
        self._expected_floor = settings.floor_height
        self._surfaces = Surfaces(settings)
        self._planes: list[float] = []
        self._actors: list[str] = []
        self._ghosts: list[str] = []
        self._add_members(world, "", Scope(world), IDENTITY, world.find("state"), _OWN_SIZE)
        if self._actors:
            _log.warning("actors are left out, since they move: %s", listed(self._actors))
        if self._ghosts:
            _log.warning("not obstacles, since their collide_bitmask is 0: %s", listed(self._ghosts))
        if walls := [each.name for each in self.shapes if isinstance(each, Plane) and not each.is_level]:
            _log.warning("as in Harmonic, these planes have no end, and all behind them is solid: %s", listed(walls))
        self.has_plane = bool(self._planes)
        is_plane = self.has_plane or world.tag != "world"  # a lone model is made to stand on one
        self.ground = Ground(max(self._planes, default=settings.floor_height), is_plane)

    def _add_members(
        self, holder: Element, prefix: str, scope: Scope, pose: Floats, state: Element | None, scale: Floats
    ) -> None:
        """`state` is where Gazebo Classic saved the holder's members; it puts them there, whatever their poses say."""
        saved_members = {} if state is None else {(each.tag, document.name_of(each)): each for each in state}
        if state is not None and state.find("insertions/*") is not None:
            self._omissions.unsupported(prefix + "<state>", "inserts models; move them into the <world>")
        if state is not None and state.find("deletions/*") is not None:
            self._omissions.unsupported(prefix + "<state>", "deletes models; take them out of the <world>")
        for member in holder:
            name = prefix + document.name_of(member)
            if self._omissions.leaves_out(name) or any(each.tag == ROBOT_MARK for each in member):
                continue
            if member.tag not in ("model", "link"):
                self._check_harmless(member, name)
                continue
            saved = saved_members.get((member.tag, document.name_of(member)))
            with naming(name):
                local = scope.pose_of(member)
                placed = pose @ local if saved is None or saved.find("pose") is None else stated_pose(saved)
                resized = saved_scale(saved)
            if saved is not None and np.abs(placed - pose @ local).max() > _ROUNDING:
                self.saved_poses[name] = np.linalg.inv(pose) @ placed
            if member.tag == "model":
                self._add_members(member, name + "::", scope.inside(member), placed, saved, resized)
            else:
                self._add_link(member, name + "::", scope, placed, scale)
                if (scale != 1).any():
                    self.saved_scales[name] = scale

    def _add_link(self, link: Element, prefix: str, scope: Scope, pose: Floats, scale: Floats) -> None:
        for part in link:
            name = prefix + document.name_of(part)
            if self._omissions.leaves_out(name):
                continue
            if part.tag != "collision":
                self._check_harmless(part, name)
                continue
            if _collides_with_nothing(part):
                self._ghosts.append(name)
                continue
            with naming(name):
                placed = pose @ scope.pose_on(link, part)
                problem = self._add_geometry(part.findall("geometry/*"), name, placed, scale)
            if problem:
                self._omissions.unsupported(name, problem)

    def _add_geometry(self, geometry: list[Element], name: str, pose: Floats, scale: Floats) -> str | None:
        """Returns what is wrong with a shape that cannot be represented."""
        if polylines := [each for each in geometry if each.tag == "polyline"]:
            self.shapes.append(self._surfaces.polylines(name, polylines, pose, scale))
        for shape in geometry:
            problem = None
            if shape.tag in SOLIDS:
                self.shapes.append(solid_of(name, shape, pose, scale))
            elif shape.tag == "mesh":
                problem = self._add_mesh(shape, name, pose, scale)
            elif shape.tag == "plane":
                problem = self._add_plane(Plane(name, shape, pose))
            elif shape.tag == "heightmap":
                problem = "is a heightmap, and only level floors can be planned on"
            elif shape.tag not in ("empty", "polyline"):
                problem = f"is a {shape.tag}, which cannot be represented"
            if problem:
                return problem
        return None if geometry else "has no <geometry> with a shape in it"

    def _add_mesh(self, mesh: Element, name: str, pose: Floats, scale: Floats) -> str | None:
        uri = document.text_of(mesh, "uri") or document.text_of(mesh, "filename")  # the older name
        if not uri:
            return "is a mesh with no <uri>"
        if (method := optimization_of(mesh)) not in ("", CONVEX_HULL):
            return f"is a mesh with optimization={method!r}, whose shape only Gazebo knows; use {CONVEX_HULL}, or none"
        file = self._model_path.find_file(uri, Path(mesh.attrib[SOURCE]))
        if file is None:
            return f"is a mesh ({uri}), {self._model_path.remedy(uri)}"
        if problem := self._surfaces.problem_with(file):
            return f"is a mesh that cannot be read: {problem}"
        self.shapes.append(self._surfaces.mesh(name, mesh, file, pose, scale))
        return None

    def _add_plane(self, plane: Plane) -> str | None:
        if not plane.faces_up:
            self.shapes.append(plane)
        elif not plane.is_level:
            return "is a plane that slopes, and only level floors can be planned on"
        elif plane.top > self._expected_floor + FLOOR_REACH:
            return f"is a plane above the floor; if it is the floor, give --floor-height {plane.top:g}"
        elif plane.top >= self._expected_floor - FLOOR_REACH:
            self._planes.append(plane.top)
        return None

    def _check_harmless(self, element: Element, name: str) -> None:
        if element.tag == UNSUPPORTED:
            self._omissions.unsupported(name, element.get("problem", ""))
        elif element.tag == "actor":
            self._actors.append(name)
        elif element.tag == "population":
            self._omissions.unsupported(name, "has no fixed place, being <population>; save the world from Gazebo")
        elif element.tag in ("joint", "model_state") and (setting := _joint_setting(element)):
            self._omissions.unsupported(
                name, f"moves a joint by <{setting}>; put the links' poses where they are to be"
            )
        elif _holds_a_shape(element):
            self._omissions.unsupported(name, f"has a shape in <{element.tag}>, which is misspelt or out of place")


def _holds_a_shape(element: Element) -> bool:
    return element.tag in ("geometry", "uri") or (element.tag not in _HARMLESS and any(map(_holds_a_shape, element)))


def _joint_setting(element: Element) -> str | None:
    """The tag, if any, that has a joint begin away from zero: one of SDF up to 1.7, or one from 1.12."""
    stated = element.findall("*/initial_position") + element.findall(".//joint_state/*/position")
    return next((each.tag for each in stated if not _ZERO.fullmatch(each.text or "")), None)


def _collides_with_nothing(collision: Element) -> bool:
    """Any other mask has a bit in common with that of a robot which keeps the default."""
    masks = [collision.findtext(f"surface/contact/{kind}_bitmask") for kind in ("collide", "category")]
    return bool((masks[0] or "").strip()) and all(_ZERO.fullmatch(mask or "") for mask in masks)


def saved_scale(saved: Element | None) -> Floats:
    """How a model was resized in Gazebo Classic. That changes its own links' shapes, and not where they are."""
    if saved is None or saved.find("scale") is None:
        return _OWN_SIZE
    scale = document.numbers(saved, "scale", 3)
    if min(scale) < 0:
        raise InputError(f"<scale> in the <state> must not be negative, but has {min(scale)}")
    return np.array(scale)


def listed(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if names[5:] else "")
