"""The Python API: all that `swarm_planner` exports, from its signatures and docstrings."""

import ast
import inspect
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import swarm_planner

from .markdown import code, prose, table

_LONGEST_LINE = 80  # of a signature. A longer one gets a line for each argument


def paragraphs() -> Iterator[str]:
    exports = {name: getattr(swarm_planner, name) for name in swarm_planner.__all__}
    yield ", ".join(f"[`{name}`](#{name.lower()})" for name in exports)
    for name, export in exports.items():
        yield f"## {name}"
        if inspect.isclass(export):
            yield from _class(export)
        elif callable(export):
            yield from _function(name, export)
            if (result := _result_class(export)) and result not in exports.values():
                yield f"### {result.__name__}"
                yield from _class(result)
        else:
            yield _docstring(export)


def _class(owner: type) -> Iterator[str]:
    definition = ast.parse(inspect.getsource(owner)).body[0]
    assert isinstance(definition, ast.ClassDef)
    methods = [each.name for each in definition.body if isinstance(each, ast.FunctionDef)]
    if "__init__" in methods:
        yield _signature(owner.__name__, owner)
    yield _docstring(owner)
    public = [name for name in methods if not name.startswith("_")]
    properties = [name for name in public if inspect.isdatadescriptor(vars(owner)[name])]
    rows = [*_fields(definition), *((code(name), inspect.getdoc(vars(owner)[name]) or "") for name in properties)]
    yield table(("attribute", "meaning"), rows)
    for name in public:
        if name not in properties:
            yield f"### {owner.__name__}.{name}"
            is_of_the_class = isinstance(vars(owner)[name], classmethod | staticmethod)
            yield from _function(f"{owner.__name__}.{name}" if is_of_the_class else name, getattr(owner, name))


def _fields(definition: ast.ClassDef) -> Iterator[tuple[str, str]]:
    """Python keeps no docstring for a field, so the string below each one is read from the source."""
    for statement, following in itertools.zip_longest(definition.body, definition.body[1:]):
        if isinstance(statement, ast.AnnAssign) and not (name := ast.unparse(statement.target)).startswith("_"):
            is_described = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
            yield code(name), following.value.value if is_described else ""


def _function(name: str, function: Callable[..., Any]) -> Iterator[str]:
    yield _signature(name, function)
    yield _docstring(function)


def _signature(name: str, function: Callable[..., Any]) -> str:
    """Without the annotations, most of which name aliases that a reader would have to look up."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    words = [str(each.replace(annotation=each.empty)) for each in parameters]
    kinds = [each.kind for each in parameters]
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        words.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    text = f"{name}({', '.join(words)})"
    if len(text) > _LONGEST_LINE:
        text = "\n".join([f"{name}(", *(f"    {word}," for word in words), ")"])
    return f"```text\n{text}\n```"


def _docstring(subject: object) -> str:
    return prose(inspect.getdoc(subject) or "")


def _result_class(function: Callable[..., Any]) -> type | None:
    """The class of ours that this function returns, if it does."""
    result = function.__annotations__.get("return")
    if isinstance(result, str):
        result = function.__globals__.get(result)
    return result if inspect.isclass(result) and result.__module__.startswith("swarm_planner.") else None
