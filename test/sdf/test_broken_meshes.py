"""A mesh that is damaged or past a limit is an error that names its file."""

import contextlib
import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.damage import damaged
from support.files import run_command
from support.meshes import WRITERS, binary_stl, block, collada, glb, gltf, obj, text_stl
from support.sdf import link, mesh, model, save, world

from swarm_planner import InputError
from swarm_planner.formats.sdf.meshes import read_mesh
from swarm_planner.formats.sdf.meshes.parts import MAX_MESH_BYTES, MAX_TRIANGLES

BRICK = block((0, 0, 0), (1, 2, 0.5))
BROKEN = {
    "is not valid XML": ("a.dae", collada(BRICK)[:900]),
    "is not COLLADA": ("a.dae", "<html/>"),
    "has no <geometry> with the id 'shape'": ("a.dae", collada(BRICK).replace('id="shape"', 'id="other"')),
    "not all numbers": ("a.dae", collada(BRICK).replace(" 0.5 ", " 0,5 ")),
    "nodes form a cycle": ("a.dae", collada(BRICK, '<node id="loop"><instance_node url="#loop"/></node>')),
    "is not STL, or is cut short": ("a.stl", binary_stl(BRICK)[:-1]),
    "is cut short": ("a.stl", text_stl(BRICK)[:-100]),
    "not finite": ("a.stl", binary_stl(np.where(BRICK == 2, np.nan, BRICK))),
    "a vertex that does not exist": ("a.obj", obj(BRICK) + "f 1 2 99\n"),
    "line 3 is not a valid vertex": ("a.obj", obj(BRICK).replace("v 0 0 0", "v 0 0", 1)),
    "has no triangles": ("a.obj", ""),
    "absent.bin: no such file": ("a.gltf", gltf(BRICK, uri="absent.bin")),
    "is damaged": ("a.glb", glb(BRICK)[:-9]),
    "git lfs pull": ("a.dae", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n"),
    "export it as one of those": ("a.fbx", "Kaydara"),
}


@pytest.mark.parametrize(("cause", "file"), BROKEN.items(), ids=BROKEN)
def test_the_error_names_the_model_the_file_and_the_cause(load, tmp_path, cause, file):
    name, content = file
    save(tmp_path / "worlds" / name, content)
    with pytest.raises(InputError, match=f"thing::link::shape .*{name}: .*{cause}"):
        load(world(model(body=link(mesh(name)))))


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=100)
@given(st.data())
def test_any_damage_gives_triangles_or_our_own_error(tmp_path, name, data):
    whole = save(tmp_path / name, WRITERS[name](BRICK)).read_bytes()
    with contextlib.suppress(InputError):
        parts = read_mesh(save(tmp_path / name, data.draw(damaged(whole))))
        assert all(np.isfinite(part.triangles).all() for part in parts)


def multiplying_nodes():
    """Nine levels, of which each uses the next ten times."""
    uses = [f'<instance_node url="#{level + 1}"/>' * 10 for level in range(9)] + ['<instance_geometry url="#shape"/>']
    return "".join(f'<node id="{level}">{each}</node>' for level, each in enumerate(uses))


@pytest.mark.parametrize(
    ("name", "opening", "size"),
    [
        ("a.obj", b"", MAX_MESH_BYTES + 1),
        ("a.stl", bytes(80) + struct.pack("<I", MAX_TRIANGLES + 1), 84 + 50 * (MAX_TRIANGLES + 1)),
        ("a.dae", collada(BRICK, multiplying_nodes()), None),
    ],
    ids=["bytes", "triangles", "nodes"],
)
def test_limits_are_refused_under_a_cap_on_memory(tmp_path, name, opening, size):
    with save(tmp_path / name, opening).open("ab") as file:
        file.truncate(size)
    source = save(tmp_path / "test.sdf", world(model(body=link(mesh(name)))))
    result = run_command("convert", source, tmp_path / "out.yaml", max_memory=2_000_000_000)
    assert result.returncode == 2
    assert name in result.stderr
    assert "past the limit" in result.stderr
