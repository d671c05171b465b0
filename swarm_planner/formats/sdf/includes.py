"""Replace each <include> with the model that it names."""

from __future__ import annotations

import copy
import os
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.formats import fields
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.frames import MERGED
from swarm_planner.formats.sdf.model_path import ModelPath

UNSUPPORTED = "swarm_planner:unsupported"  # stands in for an include that failed, so that the user may leave it out
SOURCE = "swarm_planner:source"  # an attribute of each <mesh>: the file that it was written in
STOCK_GROUND = re.compile(r"(^|/)ground(_| |%20)plane(/\d*)?$", re.IGNORECASE)  # these two need not be installed
STOCK_SUN = re.compile(r"(^|/)sun(/\d*)?$", re.IGNORECASE)
_LAST_NAME = re.compile(r"([^/]*)(?:/\d+|/tip)?/*$")  # a Fuel address may end in a version
_GROUND = '<model name="ground_plane"><link><collision><geometry><plane/></geometry></collision></link></model>'
_MAX_NESTING = 32  # of models and includes together


class Includes:
    """Reads each file once, however often it is included, so that limits are checked before any work multiplies."""

    def __init__(self, model_path: ModelPath) -> None:
        self._model_path = model_path
        self._loaded: dict[Path, Element] = {}
        self._open: list[Path] = []
        self._measures: dict[Element, tuple[int, int, int]] = {}

    def load(self, path: Path) -> Element:
        """The <sdf> element of a file, with no <include> left in it."""
        real = Path(os.path.realpath(path))
        if real in self._open:
            raise InputError(f"includes form a cycle, back to {real}")
        if real not in self._loaded:
            if len(self._open) >= _MAX_NESTING:
                raise InputError(f"includes are nested past the limit of {_MAX_NESTING} levels")
            self._open.append(real)
            with naming(path):
                self._loaded[real] = self._expanded(path)
            self._open.pop()
        return self._loaded[real]

    def _expanded(self, path: Path) -> Element:
        root = document.parse(path)
        if root.tag not in ("sdf", "gazebo"):
            raise InputError(f"is not SDF: it opens with <{root.tag}>, not <sdf>")
        if root.tag == "gazebo" and root.get("version") == "1.0":
            raise InputError("is SDF 1.0, which Gazebo no longer reads; move its values from attributes into elements")
        for mesh in root.iter("mesh"):
            mesh.set(SOURCE, str(path))
        holders = [root]
        for holder in holders:
            holders += [each for each in holder if each.tag in ("world", "model")]
            holder[:] = [self._included(each, path) if each.tag == "include" else each for each in holder]
        elements, shapes, nesting = self._measure(root)
        document.refuse_too_large(elements, shapes)
        if nesting > _MAX_NESTING:
            raise InputError(f"models are nested past the limit of {_MAX_NESTING} levels")
        return root

    def _measure(self, element: Element) -> tuple[int, int, int]:
        """How many elements and collision shapes it holds, and how deeply its models nest."""
        if element.tag not in ("sdf", "gazebo", "world", "model"):
            return 1 + len(element), len(element.findall("collision")), 0
        if element not in self._measures:
            elements, shapes, nestings = zip((1, 0, 0), *map(self._measure, element), strict=True)
            self._measures[element] = sum(elements), sum(shapes), max(nestings) + (element.tag == "model")
        return self._measures[element]

    def _included(self, include: Element, path: Path) -> Element:
        uri = document.text_of(include, "uri").replace("\\", "/")
        name = document.text_of(include, "name")
        if not uri:
            raise InputError(f"<include> {name} has no <uri>")
        file = self._model_path.find_model(uri, path)
        label = name or unquote(_LAST_NAME.findall(uri)[0])
        if file is None and STOCK_GROUND.search(uri):
            return _placed(fromstring(_GROUND), include)
        if file is None and STOCK_SUN.search(uri):
            return Element("light", name=label)
        if file is None:
            return Element(UNSUPPORTED, name=label, problem=f"is an include of {uri}, {self._model_path.remedy(uri)}")
        if any(each.tag.endswith(":params") for each in include):
            return Element(UNSUPPORTED, name=label, problem="is an include that changes its model's parameters")
        if include.find("model_state") is not None:
            return Element(UNSUPPORTED, name=label, problem="is an include that sets its model's <model_state>")
        entity = next((each for each in self.load(file) if each.tag in ("model", "light", "actor", UNSUPPORTED)), None)
        if entity is None:
            return Element(UNSUPPORTED, name=label, problem=f"is an include of {uri}, which holds no model")
        return _placed(entity, include)


def _placed(entity: Element, include: Element) -> Element:
    """The entity with the include's name and pose in place of its own. The rest is shared."""
    placed = copy.copy(entity)
    overrides = {key: document.text_of(include, key) for key in ("name", "placement_frame")}
    placed.attrib = entity.attrib | {key: value for key, value in overrides.items() if value}
    if fields.boolean("merge", include.get("merge", "false")):
        placed.set(MERGED, "true")
    if poses := include.findall("pose"):
        placed[:] = [*poses, *(each for each in placed if each.tag != "pose")]
    return placed
