"""All that the tests use of the planner's insides: its seams, and the kernels that are held to a plain version.

Tests import these from here, so that moving one of the planner's files changes one line.
"""

import pkgutil

from swarm_planner.collision.body import body_of
from swarm_planner.collision.checker import fits_at, segment_clearances
from swarm_planner.collision.field import clearance_field
from swarm_planner.collision.moving import Outline, Tracks, Trajectory, first_contact
from swarm_planner.collision.overlap import TightStart
from swarm_planner.collision.pairs import first_meeting
from swarm_planner.collision.poses import advance, advance_skewed
from swarm_planner.collision.sweep import last_valid_fraction, pose_clearance, stands_clear, sweeps_clear
from swarm_planner.planning.costs.hysteresis import NO_HYSTERESIS
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.costs.objective import LegEnds, cost_of
from swarm_planner.planning.costs.objectives import OBJECTIVES, objective_named
from swarm_planner.planning.costs.slices import Slicing, slice_tracks
from swarm_planner.planning.costs.vehicle import Steering
from swarm_planner.planning.guide import heap
from swarm_planner.planning.guide.grid.astar import Query, find_route
from swarm_planner.planning.guide.grid.endpoints import links_of
from swarm_planner.planning.guide.grid.shortcut import shortcut
from swarm_planner.planning.guide.hybrid import guide_search as hybrid_guide
from swarm_planner.planning.guide.hybrid.analytic_expansion import new_expander, write_joins
from swarm_planner.planning.guide.space_time.waiting import wait_along
from swarm_planner.planning.motion.bases import BASES, base_for
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.motion.reeds_shepp import MOST_WORDS, WORD_LENGTH, dubins_words, reeds_shepp_words
from swarm_planner.planning.motion.route import sample_route
from swarm_planner.planning.motion.speed_profile import fastest_trajectory
from swarm_planner.planning.pipeline import forms as _forms
from swarm_planner.planning.pipeline import other_ways
from swarm_planner.planning.pipeline import run as pipeline
from swarm_planner.planning.pipeline.fallbacks import FALLBACKS
from swarm_planner.planning.pipeline.form import form_named
from swarm_planner.planning.pipeline.needs import needs_of
from swarm_planner.planning.pipeline.run import prepare
from swarm_planner.planning.prepared.drawn_costs import drawn_costs
from swarm_planner.planning.prepared.inflation import uninflated_lethal
from swarm_planner.planning.prepared.robot import prepared_robot
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.spline.bspline.spline import Spline, resample, trace
from swarm_planner.planning.spline.offsets import lateral_offsets, offset_poses
from swarm_planner.planning.team.bookings import Bookings

__all__ = [
    "BASES",
    "FALLBACKS",
    "MOST_WORDS",
    "NO_HYSTERESIS",
    "OBJECTIVES",
    "WORD_LENGTH",
    "Bookings",
    "CostWeights",
    "LegEnds",
    "MotionLimits",
    "Outline",
    "PreparedWorld",
    "Query",
    "Slicing",
    "Spline",
    "TightStart",
    "Tracks",
    "Trajectory",
    "advance",
    "advance_skewed",
    "base_for",
    "body_of",
    "clearance_field",
    "cost_of",
    "drawn_costs",
    "dubins_words",
    "fastest_trajectory",
    "find_route",
    "first_contact",
    "first_meeting",
    "fits_at",
    "form_named",
    "forms",
    "heap",
    "hybrid_guide",
    "joins_of",
    "last_valid_fraction",
    "lateral_offsets",
    "links_of",
    "needs_of",
    "objective_named",
    "offset_poses",
    "other_ways",
    "pipeline",
    "polyline_cost",
    "pose_clearance",
    "prepare",
    "prepared_robot",
    "reeds_shepp_words",
    "resample",
    "sample_route",
    "segment_clearances",
    "shortcut",
    "slice_tracks",
    "stands_clear",
    "sweeps_clear",
    "trace",
    "uninflated_lethal",
    "wait_along",
]


def forms():
    return pkgutil.iter_modules(_forms.__path__)


def joins_of(base, start, goal):
    """A base's ways between two poses, each as rows of length, turn and skew."""
    expander, steering = new_expander(base), Steering(base.min_radius, base.reverses, base.turns_on_the_spot, 2.0)
    return expander.words[: write_joins(expander, steering, start, goal, base.reverses)]
