"""The seam for the form of a path. Each form is a module of `forms/` with these two functions."""

from __future__ import annotations

import functools
from importlib import import_module
from typing import Any, Protocol, cast

from swarm_planner.planning.pipeline.request import Request, Solution


class PathForm(Protocol):
    def guide(self, request: Request) -> Any:
        """Step 2: the way round the obstacles, in whatever shape `improve` takes. If there is none, a PlanningError."""

    def improve(self, request: Request, guide: Any) -> Solution:
        """Steps 3 and 4: lay a spline on the guide, and let the metaheuristic move it.

        They are one call since, on a short trip, the Python between two kernels takes as long as they do. The result
        begins at the start and costs no more than its first spline.
        """


@functools.cache
def form_named(name: str) -> PathForm:
    """It is imported on first use, so that nobody waits for a form that they do not need."""
    return cast(PathForm, import_module(f"swarm_planner.planning.pipeline.forms.{name}"))
