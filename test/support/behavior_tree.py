"""A model of how bt_navigator runs the nodes that a rewritten planner call is made of, in each distro.

It follows Nav2's bt_action_node.hpp and BehaviorTree.CPP's manual. test/nav2 runs the same trees on the real thing.
"""

import math
import re
from dataclasses import dataclass, field

DISTROS = ("humble", "jazzy", "kilted", "lyrical")
PATH, REJECTED, DEAD, HUNG = "path", "rejected", "dead", "hung"  # the last has accepted the goal
UNKNOWN, INVALID_PLANNER, TF_ERROR, GOAL_OUTSIDE_MAP, GOAL_OCCUPIED, TIMEOUT, NO_VALID_PATH = 0, 1, 2, 4, 6, 7, 8
FIRST_CODE = {"ComputePathToPose": 200, "ComputePathThroughPoses": 300}
_IN_BOTH_VERSIONS = {"Sequence", "Fallback", "ForceFailure", "AlwaysFailure", "SetBlackboard", *FIRST_CODE}
# Humble has a Timeout too, but once a cancel has halted it, it sets no bound on the next call.
_IN_HUMBLE, _IN_THE_OTHERS = {"BlackboardCheckString", "Parallel"}, {"Script", "ScriptCondition", "Timeout"}
_LYRICALS_GOAL_REJECTED = 1


class _OutOfTime(Exception):
    pass


@dataclass
class Navigator:
    """`servers` has each action's reply: one of the words above, or an error code less its action's first."""

    distro: str
    servers: dict
    blackboard: dict = field(default_factory=dict)
    calls: list = field(default_factory=list)
    milliseconds: float = 0
    _deadline: float = math.inf

    def run(self, node):
        """Whether it succeeds."""
        kind = node.get("ID") if node.tag == "Action" else node.tag
        own = _IN_HUMBLE if self.distro == "humble" else _IN_THE_OTHERS
        assert kind in _IN_BOTH_VERSIONS | own, f"{self.distro} has no {kind}"
        match kind:
            case "Sequence":
                return all(map(self.run, node))
            case "Fallback":
                return any(map(self.run, node))
            case "ForceFailure" | "AlwaysFailure":
                return all(map(self.run, node)) and False
            case "Timeout":
                return self._in_time(node[0], int(node.get("msec")))
            case "Parallel":
                call, alarm = node
                assert node.attrib == {"success_threshold": "1", "failure_threshold": "1"}
                assert [each.tag for each in alarm.iter()] == ["Delay", "AlwaysFailure"]
                return self._in_time(call, int(alarm.get("delay_msec")))
            case "SetBlackboard":
                self.blackboard[node.get("output_key")] = self._port(node, "value")
                return True
            case "BlackboardCheckString":
                is_equal = self._port(node, "value_A") == self._port(node, "value_B")
                return self.run(node[0]) if is_equal else node.get("return_on_mismatch") == "SUCCESS"
            case "Script":
                name, expression = node.get("code").split(" := ")
                self.blackboard[name] = self._value(expression)
                return True
            case "ScriptCondition":
                return self._value(node.get("code"))
        return self._call(node, FIRST_CODE[kind])

    def _call(self, node, first_code):
        reply = self.servers[node.get("server_name")]
        self.calls.append((node.get("server_name"), self._port(node, "planner_id")))
        code = None
        if reply == HUNG:
            self._wait(math.inf)
        elif reply == DEAD:
            self._wait(int(node.get("server_timeout", 20)))
            code = first_code + TIMEOUT if self.distro in ("kilted", "lyrical") else None
        elif reply == REJECTED:
            code = _LYRICALS_GOAL_REJECTED if self.distro == "lyrical" else None
        else:
            code = 0 if reply == PATH else first_code + reply
        if "error_code_id" in node.attrib:
            assert self.distro != "humble", "Humble has no such port"
            if code is not None:
                self.blackboard[node.get("error_code_id").strip("{}")] = code
        return reply == PATH

    def _in_time(self, child, milliseconds):
        self._deadline = self.milliseconds + milliseconds
        try:
            return self.run(child)
        except _OutOfTime:
            return False
        finally:
            self._deadline = math.inf

    def _wait(self, milliseconds):
        self.milliseconds = min(self.milliseconds + milliseconds, self._deadline)
        assert self.milliseconds < math.inf, "the tree waits for ever"
        if self.milliseconds == self._deadline:
            raise _OutOfTime

    def _port(self, node, name):
        text = node.get(name, "")
        return self.blackboard[text[1:-1]] if text.startswith("{") else text

    def _value(self, script):
        python = re.sub(r"(.*) \? (.*) : (.*)", r"\2 if \1 else \3", script).replace("&&", "and").replace("||", "or")
        return eval(python, {}, dict(self.blackboard))
