"""The prepared world that every worker plans on."""

from __future__ import annotations

import threading
from typing import Any

from swarm_planner.planning.planner import Planner
from swarm_planner.world.world import World


class PlannerCache:
    """Keeps the last Planner, so that a world is prepared once however many requests it serves. Any thread may ask."""

    def __init__(self) -> None:
        self.count = 0
        """How many worlds have been prepared."""
        self._lock = threading.Lock()
        self._planner: Planner | None = None
        self._keywords: dict[str, Any] = {}

    def holds(self, world: World) -> bool:
        """Whether this world is ready. It does not wait for one that is being prepared."""
        planner = self._planner
        return planner is not None and planner.world is world

    def planner(self, world: World, keywords: dict[str, Any]) -> Planner:
        with self._lock:
            if self._planner is None or self._planner.world is not world:
                self._planner = None  # free the last world's arrays before taking the next one's
                self._planner = Planner(world, **keywords)
                self.count += 1
            elif keywords != self._keywords:
                self._planner = self._planner.replace(**keywords)
            self._keywords = keywords
            return self._planner
