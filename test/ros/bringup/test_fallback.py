"""What a rewritten planner call does, in each distro's dialect, for everything that our node can reply or not reply."""

from xml.etree import ElementTree

import pytest
from support import behavior_tree as model
from support.behavior_tree import DEAD, DISTROS, FIRST_CODE, HUNG, NO_VALID_PATH, PATH, REJECTED, TIMEOUT, Navigator

from swarm_planner.ros.bringup.fallback import CallSettings
from swarm_planner.ros.bringup.trees import rewritten_tree
from swarm_planner.ros.common.nav2 import ACTION_NAMES
from swarm_planner.ros.sources.actions import NAV2_CODES

WITH_CODES = DISTROS[1:]
RECOVERED_FROM = {"UNKNOWN": model.UNKNOWN, "TIMEOUT": TIMEOUT, "NO_VALID_PATH": NO_VALID_PATH}
_SELECTED = 'planner_id="{selected}" error_code_id="{code}"'
PORTS = {
    "humble": 'planner_id="GridBased"',
    "jazzy": _SELECTED,
    **dict.fromkeys(("kilted", "lyrical"), _SELECTED + ' error_msg="{message}"'),
}


@pytest.fixture(params=FIRST_CODE)
def kind(request):
    return request.param


@pytest.fixture
def ask(tmp_path, kind):
    """Runs the call once, just after a "no path", and gives its success and the navigator."""

    def ask(distro, ours, stock=PATH, selected="GridBased", ports=None, beside="", **settings):
        call = f'<{kind} path="{{path}}" {PORTS[distro] if ports is None else ports}/>'
        (tmp_path / "tree.xml").write_text(f'<root><BehaviorTree ID="Main">{call}{beside}</BehaviorTree></root>')
        tree = rewritten_tree(tmp_path / "tree.xml", CallSettings(has_error_codes=distro != "humble", **settings))
        servers = {f"swarm_planner/{ACTION_NAMES[kind]}": ours, ACTION_NAMES[kind]: stock}
        left_over = {"code": FIRST_CODE[kind] + NO_VALID_PATH, "swarm_planner_answered": "yes"}
        navigator = Navigator(distro, servers, {"selected": selected, **left_over})
        return navigator.run(ElementTree.fromstring(tree.xml).find("BehaviorTree/*")), navigator

    return ask


@pytest.mark.parametrize("distro", DISTROS)
@pytest.mark.parametrize("answer", [PATH, NO_VALID_PATH, model.GOAL_OCCUPIED])
def test_an_answer_stands_even_if_it_is_no_path(ask, kind, distro, answer):
    succeeded, navigator = ask(distro, answer)
    assert succeeded == (answer == PATH)
    assert navigator.calls == [(f"swarm_planner/{ACTION_NAMES[kind]}", "GridBased")]
    assert distro == "humble" or navigator.blackboard["code"] == (0 if succeeded else FIRST_CODE[kind] + answer)


@pytest.mark.parametrize("distro", DISTROS)
@pytest.mark.parametrize("silence", [DEAD, HUNG])
def test_planner_server_serves_after_a_bounded_silence(ask, kind, distro, silence):
    succeeded, navigator = ask(distro, silence, server_timeout=300, answer_timeout=900)
    assert succeeded
    assert navigator.calls[1:] == [(ACTION_NAMES[kind], "GridBased")]
    assert navigator.milliseconds == (300 if silence == DEAD and distro != "humble" else 900)


@pytest.mark.parametrize("distro", WITH_CODES)
@pytest.mark.parametrize("excuse", [REJECTED, model.UNKNOWN, model.TF_ERROR, model.GOAL_OUTSIDE_MAP, TIMEOUT])
def test_after_any_other_failure_the_tree_sees_planner_servers_own_result(ask, kind, distro, excuse):
    assert ask(distro, excuse)[0]
    assert ask(distro, excuse, ports='planner_id="GridBased"')[0]  # as some stock trees keep no code
    succeeded, navigator = ask(distro, excuse, stock=NO_VALID_PATH)
    assert (succeeded, navigator.blackboard["code"], navigator.milliseconds) == (False, FIRST_CODE[kind] + 8, 0)


@pytest.mark.parametrize(("selected", "asked_for"), [("firefly", "Theta"), ("none", "Theta"), ("Smac", "Smac")])
def test_planner_server_is_asked_for_one_of_its_own_plugins(ask, selected, asked_for):
    selector = '<PlannerSelector selected_planner="{selected}" default_planner="Theta"/>'
    _, navigator = ask("jazzy", model.INVALID_PLANNER, selected=selected, beside=selector)
    assert [planner_id for _, planner_id in navigator.calls] == [selected, asked_for]
    assert ask("humble", DEAD, ports='planner_id="firefly"')[1].calls[1][1] == "GridBased"


@pytest.mark.parametrize("distro", DISTROS)
@pytest.mark.parametrize("silence", [DEAD, HUNG, REJECTED])
def test_without_the_fallback_silence_is_bounded_and_starts_the_recoveries(ask, kind, distro, silence):
    succeeded, navigator = ask(distro, silence, fallback=False)
    assert (succeeded, len(navigator.calls)) == (False, 1)
    assert distro == "humble" or navigator.blackboard["code"] == FIRST_CODE[kind] + TIMEOUT


def test_the_stock_trees_recover_from_every_failure_that_navfn_would_call_no_path():
    assert {NAV2_CODES[code] for code in ("start_blocked", "no_path", "timeout")} <= RECOVERED_FROM.keys()
    assert "START_OCCUPIED" not in NAV2_CODES.values()
