import pytest
from support.ros_plugin import loopback, pytest_collection_finish  # noqa: F401
from support.studies import tables_in

from swarm_planner.cli import main


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command into `tmp_path`, and gives the tables that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        assert main([*map(str, words), "--workers", "1", "--output", str(tmp_path)]) == 0
        return tables_in(capsys.readouterr().out)

    return run
