"""The form where headings count, in SE(2): a route of straights and arcs, and an arc spline on each of its legs."""

from swarm_planner.planning.pipeline.forms.se2.legs import guide
from swarm_planner.planning.pipeline.forms.se2.splines import improve

__all__ = ["guide", "improve"]
