"""One command gets from an SDF world to a path."""

import json

import pytest
from support.sdf import box, include, link, model, save, world

from swarm_planner.cli import main

ENDS = ["--start", "-2", "0", "--goal", "2", "0"]


@pytest.fixture
def lab(tmp_path):
    members = model("my robot", "-2 0 0.5 0 0 0"), model("shelf", "2 0 1.5 0 0 0", link(box())), include("model://gone")
    return str(save(tmp_path / "lab.world", world(*members)))


@pytest.mark.parametrize("command", ["plan", "drive"])
def test_the_flags_that_errors_name_lead_to_a_path(lab, capsys, command):
    words = [command, lab, *ENDS, "--json"]
    assert main(words) == 2
    assert "--skip-unsupported" in capsys.readouterr().err

    words.append("--skip-unsupported")
    assert main(words) == 1
    remedy = "my robot::link::shape is in the way. To go without it, use --leave-out 'my robot'"
    assert remedy in capsys.readouterr().err.partition("start_blocked")[2]

    words += ["--leave-out", "my robot"]
    assert main(words) == 1
    failure = json.loads(capsys.readouterr().out)
    assert failure["error"] == "goal_blocked"
    assert "shelf::link::shape is in the way" in failure["message"]

    assert main([*words, "--robot-height", "0.9"]) == 0
    assert json.loads(capsys.readouterr().out)["length"] == pytest.approx(4)


@pytest.mark.parametrize("flag", ["--leave-out", "--robot-height", "--resolution"])
def test_a_map_refuses_them(capsys, flag):
    assert main(["plan", "office", flag, "1"]) == 2
    assert flag in capsys.readouterr().err
