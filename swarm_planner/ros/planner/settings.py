"""The node's own settings, and the `Planner` keywords that all its parameters add up to."""

from __future__ import annotations

import dataclasses
from typing import Any

from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.optimizers.core.choice import optimizer_for
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.pipeline.needs import Needs, needs_of
from swarm_planner.planning.settings import DEFAULT_ROBOT_RADIUS, PlannerSettings
from swarm_planner.ros.common.parameters import Live, Parameters
from swarm_planner.settings import SettingsGroup, setting

# A map that comes as a message suggests no radius, so here the radius always has a value.
PLANNER_DEFAULTS = PlannerSettings(robot_radius=DEFAULT_ROBOT_RADIUS)
_PRESETS = {name: Optimizer(name).presets for name in ALGORITHMS}
_NO_PRESET = "default"


@dataclasses.dataclass(frozen=True)
class StartupSettings(SettingsGroup):
    autostart: bool = setting(True, "Whether the node configures and activates itself, or waits for a manager to.")
    costmap_topic: str = setting(
        "", "A Nav2 costmap to follow, with its updates, in place of map, goal_pose and initialpose. Empty: none."
    )


@dataclasses.dataclass(frozen=True)
class RequestSettings(SettingsGroup):
    preset: str = setting(
        _NO_PRESET,
        "Named settings that stand in for an optimiser's own parameters, if it has a preset of that name.",
        choices=(_NO_PRESET, *sorted({name for presets in _PRESETS.values() for name in presets})),
    )
    seed: int | None = setting(None, "Seed of every plan. Unset: a new one each time.", minimum=0, maximum=2**32 - 1)
    warm_start: bool = setting(True, "Whether a replan toward the same goal starts from the last path.")
    reached_distance: float = setting(
        0.1,
        "How near its path's end a robot with no drive_status is done with goal_pose, in metres. 0: none ever is.",
        minimum=0,
        maximum=100,
    )
    costmap_timeout: float = setting(
        5.0, "Seconds of silence after which the costmap is too old to plan on; 0 for never.", minimum=0, maximum=86_400
    )
    map_wait: float = setting(
        2.0,
        "Seconds that a request waits for a grid, if there is none, it is too old, or this goal just failed on it.",
        minimum=0,
        maximum=3600,
    )
    transform_tolerance: float = setting(0.3, "Seconds that a request waits for a transform.", minimum=0, maximum=60)
    reached_angle: float = setting(
        0.3, "How near the heading there, in radians, if that was planned for.", minimum=0, maximum=3.2
    )
    pose_spacing: float = setting(
        0.5,
        "The most cells between the poses that Nav2 gets. MPPI counts poses, and is tuned for NavFn's half a cell.",
        minimum=0.1,
        maximum=1,
    )
    replaced_plugins: str = setting(
        "", "Names of planner_server's plugins, with spaces between, whose goals we serve as we do GridBased's."
    )
    request_folder: str = setting("", "Where each refused request is saved, for swarm-planner replay. Empty: nowhere.")
    request_folder_size: float = setting(
        100.0, "The most megabytes of saved requests to keep. The oldest go first.", minimum=0.001, maximum=1_000_000
    )


@dataclasses.dataclass(frozen=True)
class PredictionSettings(SettingsGroup):
    prediction_horizon: float = setting(
        0.0, "Seconds ahead that moving markers are predicted; with 0, each is where it is.", minimum=0, maximum=60
    )
    prediction_growth: float = setting(
        0.1, "How fast a predicted circle's radius grows with the time ahead, in m/s.", minimum=0, maximum=100
    )
    replan_distance: float = setting(
        0.15,
        "How far the robot may be from its schedule, or a circle from its prediction, in metres.",
        minimum=0.001,
        maximum=1000,
    )


def needs_for(keywords: dict[str, Any], moving: bool) -> Needs:
    """Of a request under these keywords of `Planner`, among moving circles or not."""
    settings = {name: value for name, value in keywords.items() if name != "algorithm_settings"}
    return needs_of(PlannerSettings(**settings), moving=moving)


class LiveSettings:
    """The parameters that can change while the node runs."""

    def __init__(self, parameters: Parameters) -> None:
        self.robot_fault = ""
        """Why the robot's shape cannot be known, if it cannot. No request is served meanwhile."""
        self._planner = parameters.declare(PLANNER_DEFAULTS)
        self._requests = parameters.declare(RequestSettings())
        self._prediction = parameters.declare(PredictionSettings())
        self._optimizers: dict[str | OwnCode, Live] = {
            name: parameters.declare(Optimizer(name).settings, f"{name}.") for name in ALGORITHMS
        }
        self._presets: dict[str | OwnCode, dict[str, SettingsGroup]] = dict(_PRESETS.items())
        if isinstance(own := self.planner.algorithm, OwnCode):
            optimizer = optimizer_for(own)
            self._optimizers[own] = parameters.declare(optimizer.settings, "own.")
            self._presets[own] = optimizer.presets

    @property
    def planner(self) -> PlannerSettings:
        return self._planner.value

    @property
    def requests(self) -> RequestSettings:
        return self._requests.value

    @property
    def prediction(self) -> PredictionSettings:
        return self._prediction.value

    @property
    def predicts(self) -> bool:
        return self.prediction.prediction_horizon > 0

    def keywords(self, **changes: Any) -> dict[str, Any]:
        """For `Planner`: the parameters, with one request's changes, and the chosen optimiser's own settings."""
        settings = self._planner.value.changed(changes)
        return {**dataclasses.asdict(settings), "algorithm_settings": self.optimizer_settings(settings.algorithm)}

    def optimizer_settings(self, algorithm: str | OwnCode) -> dict[str, Any] | None:
        if algorithm not in self._optimizers:
            return None
        return dataclasses.asdict(self._presets[algorithm].get(self.requests.preset, self._optimizers[algorithm].value))
