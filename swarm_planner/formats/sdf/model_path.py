"""Find the models and meshes that a world names, where Gazebo would. Nothing is ever downloaded.

`model://` and `package://` are looked for along Gazebo's and ROS's paths first, and then near the file. `file://` and a
relative path try the nearby folders first. A Fuel address is looked for in Fuel's cache.
"""

from __future__ import annotations

import html
import logging
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import unquote

from swarm_planner.files import PathLike, read_text
from swarm_planner.formats.sdf.document import without_comments

VARIABLES = (
    *("GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH", "GAZEBO_MODEL_PATH", "SDF_PATH"),
    *("GZ_FILE_PATH", "GAZEBO_RESOURCE_PATH", "ROS_PACKAGE_PATH"),
)
_SCHEME = re.compile(r"^(model|package|file)://", re.IGNORECASE)
_FUEL = re.compile(r"https?://([^/]+)/[\d.]+/([^/]+)/models/([^/]+)(?:/(\d+)|/tip)?(?:/files/(.*))?", re.IGNORECASE)
_CLASSIC_MEDIA = ("models", "media/models", "Media/models")
_LISTED_FILE = re.compile(r"<sdf\b([^<>]{0,200})>([^<]*)</sdf", re.IGNORECASE)
_FUEL_HOSTS = ("fuel.gazebosim.org", "fuel.ignitionrobotics.org")  # one server, renamed
_log = logging.getLogger("swarm_planner")


class ModelPath:
    """Besides the folders that Gazebo is told of, it looks in those near the world that a launch file would add."""

    def __init__(self, world_file: Path) -> None:
        self._world_folder = Path(os.path.abspath(world_file)).parent
        self._home = Path(os.path.expanduser("~"))
        self._listed = [each for name in VARIABLES for each in _folders_in(name)]
        self._listed += [prefix / "share" for prefix in _folders_in("AMENT_PREFIX_PATH")]
        self._found: dict[tuple[str, Path, bool], Path | None] = {}
        self._empty_models: dict[str, Path] = {}
        self.roots_used: dict[Path, None] = {}  # in order of first use

    def find_model(self, uri: str, naming_file: Path) -> Path | None:
        """The SDF file of a model, given as a file or as a folder."""
        return self._find(uri, naming_file, is_model=True)

    def find_file(self, uri: str, naming_file: Path) -> Path | None:
        return self._find(uri, naming_file, is_model=False)

    def remedy(self, uri: str) -> str:
        """Why a model or a mesh was not found, and what to do."""
        if uri in self._empty_models:
            return f"whose folder, {self._empty_models[uri]}, has no SDF file; it may have to be built first"
        if _FUEL.match(unquote(uri)):
            return "which is not in Fuel's cache; open the world in Gazebo once, or run `gz fuel download -u URL`"
        if _SCHEME.match(uri) and (first := _SCHEME.sub("", uri).partition("/")[0]):
            return f"which is not on the model path; add the folder that holds {first} to {VARIABLES[0]}"
        return "which is not on the model path, nor beside the file that names it"

    def _find(self, uri: str, naming_file: Path, is_model: bool) -> Path | None:
        key = uri.replace("\\", "/"), Path(os.path.abspath(naming_file)).parent, is_model
        if key not in self._found:
            self._found[key] = self._search(*key, os.path.join) or self._search(*key, _in_any_case)
        return self._found[key]

    def _search(self, uri: str, folder: Path, is_model: bool, join: Callable[[Path, str], PathLike]) -> Path | None:
        for root, relative in self._candidates(uri, folder):
            place = Path(join(root, relative))
            file = _file_in(place) if is_model and os.path.isdir(place) else place
            if os.path.isfile(file):
                if place != root / relative:
                    _log.warning(
                        "%s is taken to be %s; Gazebo on Linux will not find it in that letter case", uri, place
                    )
                if _SCHEME.match(uri):
                    self.roots_used[root] = None
                return Path(os.path.realpath(file))
            if file != place:
                self._empty_models.setdefault(uri, place)
        return None

    def _candidates(self, uri: str, folder: Path) -> Iterator[tuple[Path, str]]:
        if fuel := _FUEL.match(unquote(uri)):
            yield from ((model, fuel[5] or "") for model in self._in_fuel_cache(*fuel.groups()[:4]))
            return
        relative = _SCHEME.sub("", uri)
        first, _, rest = unquote(relative).partition("/")
        nearby = [*_near(folder, first), *_near(self._world_folder, first)]
        by_name = uri.lower().startswith(("model:", "package:"))
        roots = [*self._listed, *nearby] if by_name else [*nearby, *self._listed]
        if not by_name:
            roots += [root / media for root in roots for media in _CLASSIC_MEDIA]
        for root in dict.fromkeys([*roots, self._home / ".gazebo" / "models"]):
            yield root, relative
            yield root, unquote(relative)
        if by_name and folder.name.isdecimal() and folder.parent.name == first.lower():  # a model in Fuel's cache
            yield folder, rest

    def _in_fuel_cache(self, host: str, owner: str, name: str, version: str | None) -> Iterator[Path]:
        caches = [*_folders_in("GZ_FUEL_CACHE_PATH"), self._home / ".gz/fuel", self._home / ".ignition/fuel"]
        for cache in caches:
            for server in (host.lower(), *(_FUEL_HOSTS if host.lower() in _FUEL_HOSTS else ())):
                for spelling in (name.lower(), name):
                    yield from _newest_first(cache / server / owner.lower() / "models" / spelling, version)


def _folders_in(variable: str) -> list[Path]:
    return [Path(each) for each in os.environ.get(variable, "").split(os.pathsep) if each]


def _near(folder: Path, first: str) -> list[Path]:
    """The last are for a file within the very model or package that is named."""
    within = [each.parent for each in folder.parents if each.name == first]
    return [folder, folder / "models", folder.parent / "models", folder.parent, *within]


def _in_any_case(root: Path, relative: str) -> Path:
    """Worlds that were made on Windows or macOS name their files in any letter case."""
    for part in Path(relative).parts:
        if not os.path.exists(root / part) and os.path.isdir(root) and os.access(root, os.R_OK):
            part = next((each for each in sorted(os.listdir(root)) if each.lower() == part.lower()), part)
        root /= part
    return root


def _newest_first(model: Path, version: str | None) -> list[Path]:
    versions = (
        [each for each in model.glob(version or "[0-9]*") if each.name.isdecimal()] if os.path.isdir(model) else []
    )
    return sorted(versions, key=lambda each: -int(each.name))


def _file_in(folder: Path) -> Path:
    """The newest SDF version that the model's manifest lists and that is there, or else model.sdf."""
    manifest = folder / "model.config"
    if not os.path.isfile(manifest):
        return folder / "model.sdf"
    # Not parsed, since a slip in an author's address or in the description is of no account.
    listed = _LISTED_FILE.findall(without_comments(read_text(manifest)))
    listed.sort(key=lambda each: [int(part) for part in re.findall(r"\d{1,4}", each[0])], reverse=True)
    files = (folder / html.unescape(name).strip() for _, name in listed)
    return next(filter(os.path.isfile, files), folder / "model.sdf")
