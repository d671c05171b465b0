"""What a timed plan starts from: a moment, the robot's speed, and where the moving circles are going."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from swarm_planner.errors import PlanningError
from swarm_planner.planning.plan import Plan
from swarm_planner.ros.planner.settings import PredictionSettings
from swarm_planner.world.prediction import Forecast

_SHARES_OF_HORIZON_AND_GROWTH = ((1.0, 1.0), (0.6, 0.5))
_LAST_SHARE_OF_HORIZON = 0.4


class Departure(NamedTuple):
    time: float
    speed: float
    forecast: Forecast
    settings: PredictionSettings

    def plan(self, plan_with: Callable[..., Plan]) -> Plan:
        """Where the grown circles leave no way, less caution is better than standing in theirs."""
        horizon, growth = self.settings.prediction_horizon, self.settings.prediction_growth
        if not horizon or not len(self.forecast):
            return plan_with(speed=self.speed)

        def plan_among(horizon: float, growth: float) -> Plan:
            return plan_with(speed=self.speed, moving=self.forecast.moving_circles(self.time, horizon, growth))

        for of_horizon, of_growth in _SHARES_OF_HORIZON_AND_GROWTH:
            try:
                return plan_among(of_horizon * horizon, of_growth * growth)
            except PlanningError as error:
                if error.code != "no_path":
                    raise
        return plan_among(_LAST_SHARE_OF_HORIZON * horizon, 0.0)
