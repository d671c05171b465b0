"""Slips that Gazebo Classic let pass, and for which Harmonic refuses a whole world. None moves an obstacle."""

from __future__ import annotations

import logging
from xml.etree.ElementTree import Element

import numpy as np

_INERTIA = (("ixx", "ixy", "ixz"), ("ixy", "iyy", "iyz"), ("ixz", "iyz", "izz"))
_log = logging.getLogger("swarm_planner")


def mend(part: Element, name: str) -> None:
    """A part of a link."""
    if part.tag == "inertial" and not _is_physical(part):
        _log.warning("%s is not physical, which Harmonic refuses, so it is given Gazebo's default", name)
        part[:] = part.findall("pose")
    for material in part.findall("material"):
        material[:] = [each for each in material if each.tag != "script" or _names_a_script(each)]


def _is_physical(inertial: Element) -> bool:
    try:
        mass = float(inertial.findtext("mass") or 1)
        inertia = [[float(inertial.findtext(f"inertia/{tag}") or tag[1] == tag[2]) for tag in row] for row in _INERTIA]
        least, middle, greatest = np.linalg.eigvalsh(inertia)
    except ValueError:
        return False
    return bool(mass >= 0 and least >= 0 and least + middle >= greatest * (1 - 1e-9))


def _names_a_script(script: Element) -> bool:
    return all(script.findtext(tag, "").strip() not in ("", "__default__") for tag in ("name", "uri"))
