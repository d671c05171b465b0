"""A user's own SDF world, with its visuals, as Gazebo Harmonic can load it from another folder, and with our robot.

The copy gains the systems and the ground plane that it lacks, and loses what is left out. Harmonic ignores <state>, so
its poses and sizes are written into the models.
"""

from __future__ import annotations

import itertools
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

from transforms3d.euler import mat2euler

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.files import naming, write_whole
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.document import set_numbers, set_text
from swarm_planner.formats.sdf.mending import mend
from swarm_planner.formats.sdf.read import SdfFile, only_world
from swarm_planner.formats.sdf.scene import ROBOT_MARK
from swarm_planner.formats.sdf.solids import half_size_of
from swarm_planner.formats.sdf.write import world_text

_CLEAR_OF_THE_FLOOR = 0.002  # metres; two surfaces at one height flicker, and fight over the wheels
_NAMED_ONCE = ("model", "light", "collision", "visual")  # Classic lets a name be repeated, and Harmonic does not
_log = logging.getLogger("swarm_planner")


def write_with_robot(
    source: SdfFile, path: Path, start: Sequence[float], robot_radius: float, robot: Mapping[str, Any] | None = None
) -> None:
    """Included models are written beside it. Their meshes and textures stay where they are."""
    ours = only_world(document.parse_text(world_text(source.world.name, start, robot_radius, robot), fold_case=False))
    start, yaw = start[:2], start[2] if len(start) > 2 else 0
    with naming(source.path):
        root = document.parse(source.path, fold_case=False)
        world = only_world(root)
        _Copier(source, ours, path).revise(world, source.element, "", source.path)
    if world is root:  # a lone model
        world = Element("world", ours.attrib)
        world[:] = [_one(ours, "physics"), _one(ours, "light"), *root]
        root[:] = [world]
    if not source.scene.has_plane:
        floor = _one(ours, "model[@name='floor']")
        _add_model(world, floor, (*start, source.lowest_floor - _CLEAR_OF_THE_FLOOR), source)
    model = _one(ours, "model[@name='robot']")
    _add_model(world, model, (*start, source.floor_at(start) + _CLEAR_OF_THE_FLOOR), source, yaw)
    # Gazebo loads its default systems only if the world names none.
    systems = {each.get("name", "").rpartition("::")[2] for each in world.findall("plugin")}
    world.extend(each for each in ours.findall("plugin") if each.attrib["name"].rpartition("::")[2] not in systems)
    root.set("xmlns:swarm_planner", "urn:swarm_planner")
    _write(root, path)


class _Copier:
    """Makes the files say what was read from them. Harmonic ignores <state>, and would keep what was left out."""

    def __init__(self, source: SdfFile, ours: Element, path: Path) -> None:
        self._ours, self._model_path, self._scene = ours, source.model_path, source.scene
        self._left_out = set(source.omissions.names)
        self._copies = (path.absolute().with_name(f"{path.stem}_model_{number}.sdf") for number in itertools.count(1))

    def revise(self, holder: Element, as_read: Element, prefix: str, file: Path) -> None:
        """`as_read` is the same holder with each include replaced by its model, whose name it thus gives."""
        members, taken = [], set[str]()
        for member, read in zip(_but_poses(holder), _but_poses(as_read), strict=True):
            name = prefix + document.name_of(read)
            if name in self._left_out or read.tag == "state" or any(each.tag == ROBOT_MARK for each in read):
                continue
            if member.tag == "visual" and self._lacks_its_mesh(member, file):
                _log.warning("%s is not shown, since its mesh is not on the model path", name)
                continue
            if member.tag == "include":
                member = self._included(member, read, name, file)
            elif member.tag in ("model", "link"):
                self.revise(member, read, name + "::", file)
            else:
                self._name_files_in_full(member, file)
                mend(member, name)
            if name in self._scene.saved_poses:
                _set_pose(member, self._scene.saved_poses[name])
            if name in self._scene.saved_scales:
                with naming(name):
                    _resize(member, self._scene.saved_scales[name])
            if read.tag in _NAMED_ONCE:
                _name_anew(member, document.name_of(read), taken)
            members.append(member)
        holder[:] = [*holder.findall("pose"), *members]

    def _included(self, include: Element, as_read: Element, name: str, naming_file: Path) -> Element:
        file = self._model_path.find_model(document.text_of(include, "uri"), naming_file)
        if file is None:
            return self._stand_in(include, as_read)
        root = document.parse(file, fold_case=False)
        entity = next(each for each in root if each.tag in ("model", "light", "actor", "include"))
        if entity.tag == "include":
            entity = self._included(entity, as_read, name, file)
        else:
            self.revise(entity, as_read, name + "::", file)
        root[:] = [entity]
        _write(root, copy := next(self._copies))
        set_text(include, "uri", str(copy))
        return include

    def _stand_in(self, include: Element, as_read: Element) -> Element:
        """For the stock sun or floor, which Harmonic lacks or would download."""
        ours = _one(self._ours, "light" if as_read.tag == "light" else "model[@name='floor']")
        stand_in = Element(ours.tag, ours.attrib, name=document.name_of(as_read))
        stand_in[:] = [*include.findall("pose"), *_but_poses(ours)]
        return stand_in

    def _lacks_its_mesh(self, visual: Element, file: Path) -> bool:
        """Harmonic would refuse the world. An address on Fuel is left for it to fetch."""
        uri = visual.findtext("geometry/mesh/uri", "").strip()
        return bool(uri) and not uri.startswith(("http://", "https://")) and not self._model_path.find_file(uri, file)

    def _name_files_in_full(self, member: Element, file: Path) -> None:
        for each in member.iter():
            if (each.tag in ("uri", "filename") or each.tag.endswith("_map")) and (uri := (each.text or "").strip()):
                each.text = str(self._model_path.find_file(uri, file) or uri)


def _but_poses(holder: Element) -> list[Element]:
    return [each for each in holder if each.tag != "pose"]


def _write(root: Element, path: Path) -> None:
    with write_whole(path) as draft:
        draft.write_bytes(tostring(root, "utf-8"))


def _add_model(world: Element, model: Element, position: Sequence[float], source: SdfFile, yaw: float = 0) -> None:
    _name_anew(model, document.name_of(model), {document.name_of(each) for each in (*source.element, *world)})
    set_numbers(model, "pose", [*position, 0, 0, yaw])
    world.append(model)


def _name_anew(member: Element, name: str, taken: set[str]) -> None:
    """Number it, if its name is taken."""
    if name in taken:
        name = next(each for number in itertools.count(2) if (each := f"{name}_{number}") not in taken)
        if member.tag == "include":
            set_text(member, "name", name)
        else:
            member.set("name", name)
    taken.add(name)


def _resize(link: Element, scale: Floats) -> None:
    for shape in link.findall("collision/geometry/*") + link.findall("visual/geometry/*"):
        if shape.tag == "mesh":
            own_scale = document.numbers(shape, "scale", 3) if document.text_of(shape, "scale") else 1
            set_numbers(shape, "scale", scale * own_scale)
        elif shape.tag == "box":
            set_numbers(shape, "size", 2 * half_size_of(shape, scale))
        elif shape.tag in ("cylinder", "sphere"):
            radius, _, half_length = half_size_of(shape, scale)
            set_numbers(shape, "radius", [radius])
            if shape.tag == "cylinder":
                set_numbers(shape, "length", [2 * half_length])
        elif shape.tag not in ("empty", "plane"):
            raise InputError(f"is a resized {shape.tag}, which cannot be shown as it is; use --as-boxes")


def _set_pose(element: Element, pose: Floats) -> None:
    set_numbers(element, "pose", [*pose[:3, 3], *mat2euler(pose[:3, :3])])


def _one(parent: Element, pattern: str) -> Element:
    return parent.findall(pattern)[0]
