"""The planner's settings. `Planner` keywords, command flags and ROS parameters all come from here."""

from __future__ import annotations

from dataclasses import dataclass

from swarm_planner import robot
from swarm_planner.errors import InputError
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.costs.objectives import OBJECTIVES
from swarm_planner.settings import SettingsGroup, setting

DEFAULT_ROBOT_RADIUS = 0.22  # in metres: Nav2's default
DEFAULT_OBJECTIVE = "length"
NO_OPTIMIZER = "none"


@dataclass(frozen=True)
class PlannerSettings(SettingsGroup):
    algorithm: str | OwnCode = setting(
        "xcos_tanh",
        "The metaheuristic that moves the control points; none leaves them where they start.",
        choices=(*ALGORITHMS, NO_OPTIMIZER),
        takes_own_code=True,
    )
    robot_radius: float | None = setting(
        None,
        f"Radius of the robot's disc, in metres. Unset: the world file's, else {DEFAULT_ROBOT_RADIUS}.",
        minimum=0,
        maximum=1_000_000,
    )
    allow_unknown: bool = setting(False, "Whether the path may cross unknown cells.")
    goal_tolerance: float = setting(
        0.0, "How far short of an unreachable goal the path may end, in metres.", minimum=0, maximum=1_000_000
    )
    tracking_margin: float = setting(
        0.0,
        "Room to keep for a follower's error, in metres. It gives way only where a gap or an end leaves less.",
        minimum=0,
        maximum=1000,
    )
    clearance_weight: float = setting(
        1.7, "Price of passing near obstacles or through graded costs, against length.", minimum=0, maximum=1000
    )
    smoothness_weight: float = setting(2.0, "Price of bending, against length.", minimum=0, maximum=1000)
    switch_margin: float = setting(
        0.15,
        "A replan leaves the previous route only where that route is dearer than another by this share.",
        minimum=0,
        maximum=1,
    )
    initialization: str = setting(
        "guided",
        "Where the control points start: on a graph search's route, or anywhere on the map.",
        choices=("guided", "random"),
    )
    control_points: int | None = setting(
        None, "Free points of the spline. Unset: as many as the route needs, or 4 if random.", minimum=1, maximum=1000
    )
    population: int | None = setting(
        None, "Members of the optimiser's population. Unset: 8, or 20 if random.", minimum=2, maximum=10_000
    )
    iterations: int | None = setting(
        None,
        "Iterations of the optimiser, for each window if guided. Unset: a fixed number of evaluations.",
        minimum=0,
        maximum=1_000_000_000,
    )
    max_evaluations: int | None = setting(
        None,
        "Cost evaluations for one plan to spend at most. Unset: 40,000 if random, else by the route.",
        minimum=1,
        maximum=10**15,
    )
    time_limit: float | None = setting(
        None,
        "Seconds after which a plan returns its best certified path, or times out. Unset: no limit.",
        minimum=1e-6,
        maximum=1_000_000,
    )
    occupied_threshold: int = setting(
        65, "A map's cells are obstacles from this value up. A costmap's always are from 99.", minimum=1, maximum=100
    )
    footprint: str | None = robot.footprint()
    min_turning_radius: float = robot.min_turning_radius()
    allow_reverse: bool = setting(False, "Whether the robot may drive backwards, where that saves enough.")
    goal_heading: str = setting(
        "given",
        "Whether a goal's yaw is met as given, either way round, or not at all.",
        choices=("given", "either", "free"),
    )
    objective: str | OwnCode = setting(
        DEFAULT_OBJECTIVE,
        "What to make least: length with its two weights, or time within the limits.",
        choices=OBJECTIVES,
        takes_own_code=True,
    )
    max_speed: float = robot.max_speed()
    max_acceleration: float = robot.max_acceleration()
    max_turn_rate: float = robot.max_turn_rate()
    max_lateral_acceleration: float | None = robot.max_lateral_acceleration()
    slow_clearance: float = robot.slow_clearance()
    max_tracking_error: float = setting(
        0.25,
        "Where headings count, a replan goes on along the previous path from this near it, in metres; 0 for never.",
        minimum=0,
        maximum=1000,
    )
    max_turn_acceleration: float = robot.max_turn_acceleration()
    preferred_clearance: float = setting(
        0.0,
        "Room beside a disc that is worth a detour, in metres, where that is more than its usual 1.65 radii.",
        minimum=0,
        maximum=1,
    )
    keep_side: str | None = setting(
        None, "The side to keep to in a corridor with room for two. Unset: neither.", choices=("right", "left")
    )
    grade_weight: float = setting(
        0.0,
        "What a plain map's graded cells add to the price of a metre: this much at a value of 100.",
        minimum=0,
        maximum=1000,
    )
    overshoot_tolerance: float = setting(
        0.1,
        "How far past its goal in a one-way zone a robot may stay, in metres, and not be sent round the block.",
        minimum=0,
        maximum=100,
    )
    drive: str = robot.drive()
    max_sideways_speed: float | None = robot.max_sideways_speed()
    sideways_weight: float | None = robot.sideways_weight()
    max_reverse_speed: float | None = robot.max_reverse_speed()
    reverse_weight: float | None = robot.reverse_weight()
    max_curvature_rate: float | None = robot.max_curvature_rate()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._refuse_contradictions()
        if isinstance(self.objective, OwnCode):
            self.require_a_disc(f"the objective {self.objective}")
        elif (self.heading_matters or self.objective != DEFAULT_OBJECTIVE) and self.initialization != "guided":
            raise InputError(
                f"a footprint, min_turning_radius, allow_reverse and any objective but {DEFAULT_OBJECTIVE!r} "
                "need initialization 'guided'"
            )

    def _refuse_contradictions(self) -> None:
        if self.is_holonomic and self.min_turning_radius:
            raise InputError("drive 'holonomic' excludes a min_turning_radius; set that to 0, or change the drive")
        for names, is_met, need in (
            (("max_sideways_speed", "sideways_weight"), self.is_holonomic, "drive 'holonomic'"),
            (("max_reverse_speed", "reverse_weight"), self.allow_reverse or self.is_holonomic, "allow_reverse"),
            (("max_curvature_rate",), self.min_turning_radius > 0, "a min_turning_radius"),
        ):
            for name in names:
                if getattr(self, name) is not None and not is_met:
                    raise InputError(f"{name} needs {need}")

    @property
    def is_holonomic(self) -> bool:
        return self.drive == robot.HOLONOMIC

    def require_a_disc(self, subject: str) -> None:
        """Refuse, by name, the setting that makes the robot more than a disc."""
        for name in ("footprint", "min_turning_radius", "allow_reverse", "drive"):
            if self.is_holonomic if name == "drive" else getattr(self, name):
                raise InputError(f"{subject} is for a disc that turns on the spot, and cannot be had with {name}")

    @property
    def heading_matters(self) -> bool:
        """Whether the robot is more than a disc that drives forwards and turns on the spot."""
        has_a_free_yaw = self.is_holonomic and self.initialization == "guided"  # else it gets a path with no yaws
        return self.footprint is not None or self.min_turning_radius > 0 or self.allow_reverse or has_a_free_yaw

    @property
    def fits_at_any_yaw(self) -> bool:
        """Whether it is a disc that turns on the spot, for which a search over cells misses no way."""
        return self.footprint is None and self.min_turning_radius == 0

    @property
    def has_prices(self) -> bool:
        """Whether one metre may cost more than another, even in a world with no zones."""
        return self.keep_side is not None or self.grade_weight > 0

    def radius_or(self, suggested: float | None) -> float:
        """The robot's radius: this one, else the one that a world suggests, else the default."""
        if self.robot_radius is not None:
            return self.robot_radius
        return DEFAULT_ROBOT_RADIUS if suggested is None else suggested
