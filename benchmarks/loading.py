"""Loading a furnished house from SDF, beside trimesh reading its mesh files alone. Name more worlds as arguments."""

import contextlib
import logging
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import trimesh
from support.meshes import WRITERS, block, collada, hut
from support.sdf import include, link, mesh, model, save, sdf, world

from benchmarks.measure import print_table
from swarm_planner import load_world
from swarm_planner.files import files_read

_ROOMS = [(x, y) for x in (0, 4, 8, 12) for y in (0, 4, 8)]
_KINDS, _PIECES_IN_A_ROOM = 40, 8


def furnished_house(folder):
    """Twelve rooms in one mesh, and 96 armchairs of 40 kinds, in every format, with 5,000 triangles each."""

    def add_model(name, file, content):
        save(folder / "models" / name / file, content)
        save(
            folder / "models" / name / "model.sdf",
            sdf(model(name, "0 0 0 0 0 0", link(mesh(f"model://{name}/{file}")))),
        )

    chance, formats = np.random.default_rng(0), list(WRITERS.items())
    add_model("walls", "walls.dae", collada(np.vstack([np.add(hut(), (x, y, 0)) for x, y in _ROOMS])))
    for kind in range(_KINDS):
        cushion = trimesh.creation.icosphere(4).triangles * chance.uniform(0.2, 0.4, 3) + (0, 0, 0.5)
        file, write = formats[kind % len(formats)]
        add_model(f"chair{kind}", file, write(np.vstack([cushion, block((-0.2, -0.2, 0), (0.2, 0.2, 0.4))])))
    members = [include("model://ground_plane"), include("model://walls")]
    for number, room in enumerate(_ROOMS * _PIECES_IN_A_ROOM):
        x, y, yaw = np.add((*room, 0), chance.uniform(-1.4, 1.4, 3))
        place = f"<name>piece{number}</name><pose>{x} {y} 0 0 0 {yaw}</pose>"
        members.append(include(f"model://chair{number % _KINDS}", place))
    return save(folder / "house.world", world(*members))


def processor_seconds(function):
    began = time.process_time()
    function()
    return time.process_time() - began


def compare(file):
    with files_read() as inputs:
        first = processor_seconds(lambda: load_world(file))
    meshes = [each for each in set(inputs) if each.suffix.lower() not in (".sdf", ".world", ".config")]

    def read_with_trimesh():
        for each in meshes:
            with contextlib.suppress(Exception):  # it wants textures that a world may lack
                trimesh.load(each, process=False)

    rounds = [(processor_seconds(lambda: load_world(file)), processor_seconds(read_with_trimesh)) for _ in range(3)]
    ours, theirs = np.min(rounds, axis=0)
    return file.name, len(meshes), sum(each.stat().st_size for each in meshes) / 1e6, first, ours, ours / theirs


def main():
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        rows = [compare(file) for file in (furnished_house(Path(folder)), *map(Path, sys.argv[1:]))]
    print_table("Loading an SDF world", ["world", "mesh files", "MB", "first, s", "again, s", "ours / trimesh"], rows)


if __name__ == "__main__":
    main()
