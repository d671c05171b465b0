"""The prepared world that every worker plans on."""

from __future__ import annotations

import math
import threading
from typing import Any

from swarm_planner.planning.planner import Planner
from swarm_planner.world.world import World


class PlannerCache:
    """Keeps the last Planner, so that a world is prepared once, and only where it is new. Any thread may ask."""

    def __init__(self) -> None:
        self.count = 0
        """How many worlds have been prepared."""
        self._lock = threading.Lock()
        self._planner: Planner | None = None
        self._keywords: dict[str, Any] = {}

    def planner(self, world: World, keywords: dict[str, Any], patience: float = math.inf) -> Planner | None:
        """None if another thread is still preparing a world after so many seconds."""
        if not self._lock.acquire(timeout=min(max(patience, 0.0), threading.TIMEOUT_MAX)):
            return None
        try:
            if self._planner is None:
                self._planner, self._keywords = Planner(world, **keywords), keywords
                self.count += 1
            elif self._planner.world is not world:
                self._planner = self._planner.with_world(world)
                self.count += 1
            if keywords != self._keywords:
                self._planner, self._keywords = self._planner.replace(**keywords), keywords
            return self._planner
        finally:
            self._lock.release()
