"""What takes the place of a tree's planner node: ask us, wait only so long, and without an answer ask planner_server.

"There is no path" is an answer. From Jazzy on, the error code tells it from silence. Humble has no codes, so there
whatever ends within the time allowed is an answer.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from swarm_planner.ros.common.nav2 import ACTION_NAMES, OPTIMIZER_IDS

# Nav2 numbers each action's codes from a hundred of its own.
_FIRST_CODE = {"ComputePathToPose": 200, "ComputePathThroughPoses": 300}
_GOAL_OCCUPIED, _TIMEOUT, _NO_VALID_PATH = 6, 7, 8
_VARIABLE = re.compile(r"\{(@?[A-Za-z_]\w*)\}", re.ASCII)
_OUR_CODE, _ANSWERED, _FALLBACK_ID = "swarm_planner_error_code", "swarm_planner_answered", "fallback_planner_id"
_AFTERWARDS_MS = 100


@dataclass(frozen=True)
class CallSettings:
    server_timeout: int = 1000
    """Milliseconds for a goal to be acknowledged."""
    answer_timeout: int = 4000
    """Milliseconds for it to be answered."""
    fallback: bool = True
    has_error_codes: bool = True
    # The prefixes are relative, so that they resolve in whatever namespace Nav2 and the planner share.
    our_prefix: str = "swarm_planner/"
    stock_prefix: str = ""


def guarded_call(node: Element, stock_id: str, settings: CallSettings) -> Element:
    """`stock_id` is the plugin that planner_server is asked for, where the node asks for one of our optimisers."""
    if (own_id := node.get("planner_id", "")) not in OPTIMIZER_IDS and not is_variable(own_id):
        stock_id = own_id
    return (_by_error_code if settings.has_error_codes else _by_time)(node, stock_id, settings)


def kind_of(node: Element) -> str:
    return node.get("ID", "") if node.tag == "Action" else node.tag


def is_variable(port: str) -> bool:
    return port.startswith("{")


def _by_error_code(node: Element, stock_id: str, settings: CallSettings) -> Element:
    code, first = _variable_name(node.get("error_code_id", "")) or _OUR_CODE, _FIRST_CODE[kind_of(node)]
    node = _changed(node, error_code_id=f"{{{code}}}")
    # Silence writes no code, so the last call's must not be left standing.
    ask_us = _tag("Sequence", _script(f"{code} := 0"), _in_time(_our_call(node, settings), settings))
    if settings.fallback:
        is_unanswered = f"{code} != {first + _NO_VALID_PATH} && {code} != {first + _GOAL_OCCUPIED}"
        otherwise = [_tag("ScriptCondition", code=is_unanswered), *_choose_and_call_stock(node, stock_id, settings)]
    else:
        # Nav2's recoveries run only for a code that they know.
        otherwise = [_script(f"{code} := {code} < {first} ? {first + _TIMEOUT} : {code}"), _tag("AlwaysFailure")]
    return _tag("Fallback", ask_us, _tag("Sequence", *otherwise), name="SwarmPlanner")


def _by_time(node: Element, stock_id: str, settings: CallSettings) -> Element:
    if not settings.fallback:
        return _in_time(_our_call(node, settings), settings)
    # A goal that is never acknowledged must not fail before the time is up, or that would count as an answer.
    call = _changed(_our_call(node, settings), server_timeout=str(settings.answer_timeout + _AFTERWARDS_MS))
    note_the_answer = _tag("ForceFailure", _tag("SetBlackboard", output_key=_ANSWERED, value="yes"))
    ask_us = _tag(
        "Sequence",
        _tag("SetBlackboard", output_key=_ANSWERED, value="no"),
        _in_time(_tag("Fallback", call, note_the_answer), settings),
    )
    if_unanswered = {"value_A": f"{{{_ANSWERED}}}", "value_B": "no", "return_on_mismatch": "FAILURE"}
    ask_stock = _tag("BlackboardCheckString", _stock_call(node, stock_id, settings), **if_unanswered)
    return _tag("Fallback", ask_us, ask_stock, name="SwarmPlanner")


def _choose_and_call_stock(node: Element, stock_id: str, settings: CallSettings) -> list[Element]:
    """A selector may hold one of planner_server's plugins, which is passed on, or one of our optimisers."""
    if not (selected := _variable_name(node.get("planner_id", ""))):
        return [_stock_call(node, stock_id, settings)]
    is_ours = " || ".join(f"{selected} == '{name}'" for name in OPTIMIZER_IDS)
    choose = _script(f"{_FALLBACK_ID} := ({is_ours}) ? '{stock_id}' : {selected}")
    return [choose, _stock_call(node, f"{{{_FALLBACK_ID}}}", settings)]


def _our_call(node: Element, settings: CallSettings) -> Element:
    server = settings.our_prefix + ACTION_NAMES[kind_of(node)]
    return _changed(node, server_name=server, server_timeout=str(settings.server_timeout))


def _stock_call(node: Element, planner_id: str, settings: CallSettings) -> Element:
    server = settings.stock_prefix + ACTION_NAMES[kind_of(node)]
    timeout = node.get("server_timeout", str(settings.server_timeout))
    return _changed(node, name="StockPlanner", server_name=server, server_timeout=timeout, planner_id=planner_id)


def _in_time(child: Element, settings: CallSettings) -> Element:
    if settings.has_error_codes:
        return _tag("Timeout", child, msec=str(settings.answer_timeout))
    # Humble's Timeout, once halted by a cancel, does not start again for the next call. Its Delay does.
    alarm = _tag("Delay", _tag("AlwaysFailure"), delay_msec=str(settings.answer_timeout))
    return _tag("Parallel", child, alarm, success_threshold="1", failure_threshold="1")


def _variable_name(port: str) -> str | None:
    found = _VARIABLE.fullmatch(port)
    return found[1] if found else None


def _script(code: str) -> Element:
    return _tag("Script", code=code)


def _changed(node: Element, **ports: str) -> Element:
    return Element(node.tag, node.attrib | ports)


def _tag(kind: str, /, *children: Element, **ports: str) -> Element:
    element = Element(kind, ports)
    element.extend(children)
    return element
