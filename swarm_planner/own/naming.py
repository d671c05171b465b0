"""From a function, or from its name, to an `OwnCode`. Only this module runs a file or imports a module for a user."""

from __future__ import annotations

import functools
import hashlib
import importlib
import inspect
import os
import pickle
import secrets
import sys
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.own.sources import Sources, digest_of, make_importable, run_first, sources_of
from swarm_planner.own_code import OwnCode, OwnCodeError, is_own_name, what_was_raised
from swarm_planner.settings import describe, unknown_name

LIBRARIES = ("mealpy", "scipy")  # whose optimisers have adapters
_COMPILED_ENTRY = "search"  # what a file means if nothing in it is named


def trusted(given: Any, folder: Path = Path()) -> Any:
    """An OwnCode, loaded, for a function or its name; anything else as it is. Never give it a stranger's text."""
    if isinstance(given, ModuleType):
        return _Given(_attribute_of(given, _COMPILED_ENTRY, given.__name__), given.__name__)
    if callable(given):
        return _Given(given, _name_of(given))
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    return _named(name.strip(), folder) if isinstance(name, str) and is_own_name(name.strip()) else given


def function_named(subject: str, name: str, folder: Path = Path()) -> OwnCode:
    """As `trusted`, for a subject that has no names of ours."""
    code = trusted(name, folder)
    if not isinstance(code, OwnCode) or isinstance(code, FromLibrary):
        raise InputError(f"{subject} must have the form FILE.py:FUNCTION or MODULE:FUNCTION, not {name!r}")
    return code


def with_own_code(group: type, given: Mapping[str, Any], folder: Path = Path()) -> dict[str, Any]:
    """Values for this SettingsGroup class, `trusted` wherever a setting takes a user's own code."""
    found = dict(given)
    for name in _taking_own_code(group):
        if name in found:
            found[name] = trusted(found[name], folder)
    return found


def spelled(name: str) -> str:
    """Our own names may be typed in any case; a file's or a function's may not."""
    return name if is_own_name(name) else name.lower()


@functools.cache
def _taking_own_code(group: type) -> list[str]:
    return [each.name for each in describe(group) if each.takes_own_code]


def _named(name: str, folder: Path) -> OwnCode:
    home, _, attribute = (f"{name}:{_COMPILED_ENTRY}" if name.endswith(".py") else name).rpartition(":")
    home, attribute = home.strip(), attribute.strip()
    if home.lower() in LIBRARIES:
        return FromLibrary(home.lower(), attribute)
    if not attribute.isidentifier() or not (home.endswith(".py") or all(map(str.isidentifier, home.split(".")))):
        raise InputError(f"{name!r} must have the form FILE.py:NAME or MODULE:NAME")
    file = folder / os.path.expanduser(home.replace("\\", "/") if home.endswith(".py") else f"{home}.py")
    is_file = home.endswith(".py") or (home not in sys.modules and file.is_file())
    code = _InFile(name, sources_of(file), attribute) if is_file else _InModule(name, home, attribute)
    if not callable(code.target):
        raise InputError(f"{name} must be a function, not {type(code.target).__name__}")
    return code


class FromLibrary(OwnCode):
    """An optimiser of one of the LIBRARIES. Its adapter looks it up."""

    def __init__(self, library: str, member: str) -> None:
        super().__init__(f"{library}:{member}")
        self.library, self.member = library, member

    def _load(self) -> None:
        return None

    @property
    def digest(self) -> str:
        return _version_of(self.library)


class _InFile(OwnCode):
    def __init__(self, name: str, sources: Sources, attribute: str) -> None:
        super().__init__(name)
        self._sources, self._attribute = sources, attribute

    def _load(self) -> Any:
        return _attribute_of(_loaded(self.name, run_first, self._sources), self._attribute, self.name)

    @property
    def digest(self) -> str:
        return digest_of(self._sources)


class _InModule(OwnCode):
    def __init__(self, name: str, module: str, attribute: str) -> None:
        super().__init__(name)
        self._module, self._attribute = module, attribute
        self._sources = _sources_behind(_loaded(name, importlib.import_module, module))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        _offer_to_a_worker(self._module, self._sources)

    def _load(self) -> Any:
        return _attribute_of(_loaded(self.name, importlib.import_module, self._module), self._attribute, self.name)

    @property
    def digest(self) -> str:
        return digest_of(self._sources)


class _Given(OwnCode):
    """A function as Python code hands it over. It is packed only for a study or another process."""

    def __init__(self, target: Any, name: str) -> None:
        super().__init__(name)
        self._target = target
        self._packed: tuple[str, Sources, bytes] | None = None  # its module's name and files, and its pickle

    def __getstate__(self) -> dict[str, Any]:
        self._pack()
        return super().__getstate__()

    def _load(self) -> Any:
        module, sources, pickled = self._pack()
        _offer_to_a_worker(module, sources)
        return _loaded(self.name, _unpickled, pickled, self.digest)

    @property
    def digest(self) -> str:
        """The pickle has what no file shows: the values that a function was made with, or a notebook's code."""
        _, sources, pickled = self._pack()
        return hashlib.sha256(digest_of(sources).encode() + pickled).hexdigest()[:16]

    def __repr__(self) -> str:
        try:
            return super().__repr__()
        except InputError:  # it cannot be packed, so nothing may be taken for it
            return f"<{self.name} {secrets.token_hex(8)}>"

    def _pack(self) -> tuple[str, Sources, bytes]:
        if self._packed is None:
            from joblib import wrap_non_picklable_objects  # slow to import, and most plans never need it

            try:
                pickled = pickle.dumps(wrap_non_picklable_objects([self._target], keep_wrapper=False))
            except Exception as error:
                raise InputError(f"{self.name} cannot be sent to another process: {error}") from error
            module = inspect.getmodule(getattr(self._target, "func", self._target))  # a partial's function
            self._packed = getattr(module, "__name__", ""), _sources_behind(module), pickled
        return self._packed


@functools.lru_cache(maxsize=32)  # so that a worker has the same function, and the same planner, from run to run
def _unpickled(pickled: bytes, _digest: str) -> Any:
    return pickle.loads(pickled)[0]


def _sources_behind(module: ModuleType | None) -> Sources:
    file = Path(getattr(module, "__file__", None) or "")
    return sources_of(file) if file.suffix == ".py" and file.is_file() else {}


def _offer_to_a_worker(module: str, sources: Sources) -> None:
    """A lone file travels. A module of a package cannot, so the worker must have that installed."""
    if module == "__main__" or module in sources:
        make_importable(sources)


def _loaded(name: str, load: Any, *arguments: Any) -> Any:
    try:
        return load(*arguments)
    except (Exception, SystemExit) as error:
        raise OwnCodeError(f"loading {name} {what_was_raised(error)}") from error


def _attribute_of(module: ModuleType, attribute: str, name: str) -> Any:
    if not hasattr(module, attribute):
        own = [each for each, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        raise InputError(f"{name}: {unknown_name('function', attribute, own)}")
    return getattr(module, attribute)


def _name_of(function: Any) -> str:
    function = getattr(function, "func", function)
    return getattr(function, "__name__", type(function).__name__)


@functools.cache
def _version_of(library: str) -> str:
    from importlib import metadata  # slow to import

    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"
