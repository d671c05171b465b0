"""The settings of a team's coordinator."""

from __future__ import annotations

from dataclasses import dataclass

from swarm_planner.settings import SettingsGroup, setting

TEAM_MARGIN = 0.1  # what to plan a team with, in metres. Two robots then pass with twice that between them


@dataclass(frozen=True)
class TeamSettings(SettingsGroup):
    release_horizon: float = setting(
        3.0,
        "Seconds of its path that a robot is given at a time. It drives on for this long while the team replans.",
        minimum=0.5,
        maximum=600,
    )
    patience: float = setting(
        3.0,
        "Seconds without progress or without a pose, after which the others replan round a robot.",
        minimum=0.5,
        maximum=3600,
    )
    max_stray: float = setting(
        0.15,
        "A robot that is further than this from its path is stopped and replanned, in metres.",
        minimum=0.01,
        maximum=100,
    )
