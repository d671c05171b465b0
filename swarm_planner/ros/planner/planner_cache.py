"""The prepared world that every worker plans on."""

from __future__ import annotations

import math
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

    def planner(self, world: World, keywords: dict[str, Any], patience: float = math.inf) -> Planner | None:
        """None if another thread is still preparing a world after so many seconds."""
        if not self._lock.acquire(timeout=min(max(patience, 0.0), threading.TIMEOUT_MAX)):
            return None
        try:
            if self._planner is None or self._planner.world is not world:
                self._planner = None  # free the last world's arrays before taking the next one's
                self._planner = Planner(world, **keywords)
                self.count += 1
            elif keywords != self._keywords:
                self._planner = self._planner.replace(**keywords)
            self._keywords = keywords
            return self._planner
        finally:
            self._lock.release()
