"""No world file, saved request or saved plan makes us import anything. `test/ros` has the same for a running node."""

import json

import numpy as np
import pytest
from support.own_code import write_tripwire
from support.worlds import central_block

from swarm_planner import Plan, Planner, World
from swarm_planner.cli import main
from swarm_planner.planning.replay import SavedRequest

WORLD, TRIP = World.from_grid(central_block(), 0.1), np.array([(0.3, 2.0), (3.7, 2.0)])
CIRCLES = "bounds: [0, 0, 4, 4]\nstart: [0.3, 2]\ngoal: [3.7, 2]\ncircles: [[2, 2, 0.5]]\n"


@pytest.fixture
def tripwire(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    return write_tripwire(tmp_path)


@pytest.mark.parametrize("setting", ["algorithm", "objective"])
def test_a_world_file_cannot_name_code(tripwire, tmp_path, capsys, setting):
    mark, names = tripwire
    for name in names:
        for entry in (f'{setting}: "{name}"', f'robot: {{{setting}: "{name}"}}'):
            (tmp_path / "world.yaml").write_text(CIRCLES + entry)
            assert main(["plan", "world.yaml"]) == 2 and setting in capsys.readouterr().err
    assert not mark.exists()


@pytest.mark.parametrize("setting", ["algorithm", "objective"])
def test_a_saved_request_runs_only_what_the_command_line_names(tripwire, tmp_path, capsys, setting):
    mark, names = tripwire
    for name in [*names, "mealpy:OriginalWOA"]:
        (tmp_path / "request.json").write_text(SavedRequest(WORLD, {setting: name}, TRIP, 0, outcome="path").text())
        assert main(["replay", "request.json"]) == 2 and "would run code" in capsys.readouterr().err
    assert not mark.exists()
    own = names[0].replace("climb", "climb" if setting == "algorithm" else "northward")
    assert main(["replay", "request.json", f"--{setting}", own]) == 0 and mark.exists()


def test_a_saved_plans_algorithm_is_only_a_label(tripwire, tmp_path):
    mark, names = tripwire
    Planner(WORLD).plan(*TRIP).save("plan.json")
    fields = json.loads((tmp_path / "plan.json").read_text())
    (tmp_path / "plan.json").write_text(json.dumps(fields | {"algorithm": names[0]}))
    previous = Plan.load("plan.json")
    assert Planner(WORLD).plan(*TRIP, previous=previous).algorithm == "xcos_tanh" and not mark.exists()
