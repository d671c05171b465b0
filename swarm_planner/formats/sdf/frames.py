"""Where things are: SDF poses, each relative to its parent or to a named frame, as 4 x 4 matrices."""

from __future__ import annotations

from xml.etree.ElementTree import Element

import numpy as np
from transforms3d.euler import euler2mat
from transforms3d.quaternions import quat2mat

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.formats import fields
from swarm_planner.formats.sdf import document
from swarm_planner.settings import unknown_name

MERGED = "swarm_planner:merged"  # an attribute of a model whose members' names count as its parent's own
IDENTITY = np.eye(4)
_NAMED_FRAMES = ("model", "link", "joint", "frame")
_MAX_CHAIN = 100


class Scope:
    """The frames that a world or a model names. Poses come out relative to that world or model."""

    def __init__(self, element: Element, pending: list[Element] | None = None) -> None:
        self._members = {
            document.name_of(each): each for each in element if each.tag in _NAMED_FRAMES and not each.get(MERGED)
        }
        self._merged = [each for each in element if each.get(MERGED)]
        self._own_names = ("__model__",) if element.tag == "model" else ("__model__", "world")
        self._known: dict[Element, Floats] = {}
        self._inner: dict[Element, Scope] = {}
        self._pending = [] if pending is None else pending

    def inside(self, model: Element) -> Scope:
        if model not in self._inner:
            self._inner[model] = Scope(model, self._pending)
        return self._inner[model]

    def pose_of(self, member: Element) -> Floats:
        if member not in self._known:
            if member in self._pending or len(self._pending) > _MAX_CHAIN:
                raise InputError(f"the pose of {document.name_of(member)} is relative to a cycle or too long a chain")
            self._pending.append(member)
            self._known[member] = self._resolved(member)
            self._pending.pop()
        return self._known[member]

    def pose_on(self, link: Element, collision: Element) -> Floats:
        """A collision's pose relative to its link."""
        if not _reference_of(collision):
            return stated_pose(collision)
        return np.linalg.inv(self.pose_of(link)) @ self._resolved(collision)

    def _resolved(self, element: Element) -> Floats:
        pose = self._frame(_reference_of(element) or "__model__") @ stated_pose(element)
        if placement := element.get("placement_frame"):
            return pose @ np.linalg.inv(self.inside(element)._frame(placement))
        return pose

    def _frame(self, name: str) -> Floats:
        if name in self._members:
            return self.pose_of(self._members[name])
        if name in self._own_names:
            return IDENTITY
        if (found := self._model_with(name)) is None:
            raise InputError(f"a pose is relative to {name!r}, and there is no such frame in its model or world")
        model, inner_name = found
        return self.pose_of(model) @ self.inside(model)._frame(inner_name)

    def _model_with(self, name: str) -> tuple[Element, str] | None:
        """The nested or merged model that holds a frame, and what it calls that."""
        first, _, rest = name.partition("::")
        for model in self._merged:
            if name == f"_merged__{document.name_of(model)}__model__":
                return model, "__model__"
            if first in self.inside(model)._members or self.inside(model)._model_with(name):
                return model, name
        is_nested = rest and first in self._members and self._members[first].tag == "model"
        return (self._members[first], rest) if is_nested else None


def _reference_of(element: Element) -> str:
    pose = element.find("pose")
    attributes = {} if pose is None else pose.attrib
    older = attributes.get("frame", "").strip()  # which Classic ignores, and files have set to "world" in any place
    stated = attributes.get("relative_to") or ("" if older == "world" else older)
    default = document.text_of(element, "child") if element.tag == "joint" else element.get("attached_to", "")
    return (stated or default).strip()


def stated_pose(element: Element) -> Floats:
    """What the element's own <pose> says."""
    pose = element.find("pose")
    if pose is None:
        _refuse_misspelt_pose(element)
    if pose is None or not document.text_of(element, "pose"):
        return IDENTITY
    rotation_format = pose.get("rotation_format", "euler_rpy").lower()
    if rotation_format not in ("euler_rpy", "quat_xyzw"):
        raise InputError(f"rotation_format must be euler_rpy or quat_xyzw, not {rotation_format!r}")
    x, y, z, *turn = document.numbers(element, "pose", 6 if rotation_format == "euler_rpy" else 7)
    matrix = IDENTITY.copy()
    matrix[:3, 3] = x, y, z
    if rotation_format == "quat_xyzw":
        matrix[:3, :3] = quat2mat(np.roll(turn, 1))
    elif any(turn):
        in_degrees = fields.boolean("degrees", pose.get("degrees", "false"))
        matrix[:3, :3] = euler2mat(*(np.radians(turn) if in_degrees else turn))
    return matrix


def _refuse_misspelt_pose(element: Element) -> None:
    for each in element:
        if each.tag.startswith("p") and len((each.text or "").split()) == 6:
            raise unknown_name("element", each.tag, ["pose"])
