"""Small world files, and the command run as a user runs it."""

import resource
import subprocess
import sys

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image

MAP_YAML = """image: map.pgm
mode: trinary
resolution: 0.05
origin: [-1.5, 2.0, 0.25]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
GREYS = np.array([[0, 205, 254], [254, 254, 0]], np.uint8)
VALUES = [[0, 0, 100], [100, -1, 0]]  # of GREYS, whose first row is the top one

CIRCLES_YAML = """name: yard
bounds: [-1, 0, 10, 5.5]
start: [0, 1]
goal: [9, 4.5]
robot_radius: 0.05
circles:
  - x: 2
    y: 1.5
    radius: 0.5
  - {x: 6.25, y: 3, radius: 1}
"""
COMMAND = (sys.executable, "-m", "swarm_planner")


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def save_map(folder, text=MAP_YAML, greys=GREYS):
    Image.fromarray(np.asarray(greys, np.uint8)).save(folder / "map.pgm")
    return save(folder / "map.yaml", text)


def save_graded_map(folder, values, resolution):
    """A map file that holds these values exactly."""
    placement = f"image: map.pgm\nmode: raw\nresolution: {resolution}\norigin: [0, 0, 0]\n"
    return save_map(folder, placement + "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n", values[::-1])


def facts(world):
    """All that a file says of a world, in a form that compares with ==."""
    values = None if world.values is None else world.values.tolist()
    problem = (world.name, world.start, world.goal, world.robot_radius)
    return values, world.resolution, world.origin, world.shape, world.circles.tolist(), problem


def pixels_of(image, colour):
    return np.count_nonzero(np.abs(np.asarray(image.convert("RGB")) / 255 - to_rgb(colour)).max(axis=2) < 0.1)


def run_command(*words, max_memory=None, **options):
    def cap_memory():
        resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))

    command = [*COMMAND, *map(str, words)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=600, preexec_fn=max_memory and cap_memory, **options
    )
