"""Small SDF files, put together from text."""

import numpy as np


def cylinder(radius=0.5, length=1):
    return f"<cylinder><radius>{radius}</radius><length>{length}</length></cylinder>"


def box(size="1 1 1"):
    return f"<box><size>{size}</size></box>"


def polyline(points, height=1):
    return f"<polyline><height>{height}</height>{''.join(f'<point>{x} {y}</point>' for x, y in points)}</polyline>"


def mesh(uri, more="", optimization=""):
    attribute = optimization and f' optimization="{optimization}"'
    return f"<mesh{attribute}><uri>{uri}</uri>{more}</mesh>"


def link(shape=None, name="link", pose="", collision_pose=""):
    collision = f'<collision name="shape">{collision_pose}<geometry>{shape or cylinder()}</geometry></collision>'
    return f'<link name="{name}">{pose}{collision}</link>'


def model(name="thing", pose="0 0 0.5 0 0 0", body=None, attributes=""):
    return f'<model name="{name}"><pose {attributes}>{pose}</pose>{link() if body is None else body}</model>'


def include(uri, more=""):
    return f"<include><uri>{uri}</uri>{more}</include>"


def sdf(content):
    return f'<?xml version="1.0"?>\n<sdf version="1.9">\n{content}\n</sdf>\n'


def world(*members):
    return sdf('<world name="test">\n' + "\n".join(members) + "\n</world>")


def blocked_bounds(world):
    """xmin, ymin, xmax and ymax of the blocked cells."""
    cells = np.argwhere(world.blocked())[:, ::-1]
    return tuple(world.frame.to_metres([cells.min(axis=0), cells.max(axis=0) + 1]).ravel())


def save(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path
