import pytest
from support.sdf import save

from swarm_planner import load_world
from swarm_planner.formats.sdf.model_path import VARIABLES


@pytest.fixture(autouse=True)
def empty_model_path(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for name in (*VARIABLES, "AMENT_PREFIX_PATH", "GZ_FUEL_CACHE_PATH"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def load(tmp_path):
    """Loads text or bytes as a world file."""
    return lambda text: load_world(save(tmp_path / "worlds" / "test.sdf", text))
