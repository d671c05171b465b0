"""How a plan or a refusal is shown: as a summary or as JSON, and drawn if asked."""

from __future__ import annotations

import argparse
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError, PlanningError

if TYPE_CHECKING:
    from swarm_planner.planning.plan import Plan
    from swarm_planner.planning.planner import Planner


_PICTURE_SUFFIXES = {"plot": (".png", ".svg", ".pdf", ".jpg", ".jpeg"), "animate": (".gif",)}
_FIGURES = ("length", "clearance", "initial_cost", "cost", "evaluations", "seconds", "escape_length", "shortfall")


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="Print one JSON object, with the points, not a summary.")
    output.add_argument(
        "--plot", metavar="FILE", help="Draw the path and its cost, or why there is none: PNG, SVG, PDF or JPEG."
    )
    shown = "Show the population converging or, if the plan has yaws or times, the robot following it."
    output.add_argument("--animate", metavar="FILE.gif", help=shown)


def show_plan(arguments: argparse.Namespace, planner: Planner, plan: Plan) -> None:
    print(json.dumps(as_json(plan)) if arguments.json else _summary(plan, bool(planner.world.moving)), flush=True)
    if arguments.plot or arguments.animate:
        from swarm_planner.plots.animation import animate_plan
        from swarm_planner.plots.plan import plot_plan
        from swarm_planner.plots.robot import DrawnBody

        world = planner.world.with_threshold(planner.settings.occupied_threshold)
        body = DrawnBody(planner.robot_radius, planner.settings.footprint)
        if arguments.plot:
            plot_plan(world, plan, body, arguments.plot, planner.prices())
        if arguments.animate:
            animate_plan(world, plan, body, arguments.animate)


def show_refusal(arguments: argparse.Namespace, error: PlanningError) -> None:
    """Its sentence is printed by whoever catches it."""
    if arguments.json:
        print(json.dumps({"error": error.code, "message": error.message, **error.findings}), flush=True)
    if getattr(arguments, "plot", None):
        from swarm_planner.plots.refusal import plot_refusal

        plot_refusal(error, arguments.plot)


def check_pictures(arguments: argparse.Namespace, inputs: list[Path]) -> None:
    from swarm_planner.files import refuse_overwrite

    for flag, suffixes in _PICTURE_SUFFIXES.items():
        if (path := getattr(arguments, flag, None)) is not None:
            refuse_overwrite(path, *inputs)
            if Path(path).suffix.lower() not in suffixes:
                raise InputError(f"--{flag} {path}: the name must end in {' or '.join(suffixes)}")


def as_json(plan: Plan) -> dict[str, Any]:
    figures = {name: getattr(plan, name) for name in _FIGURES}
    return {
        "algorithm": plan.algorithm,
        **{name: value if math.isfinite(value) else None for name, value in figures.items()},  # JSON has no infinity
        "timed_out": plan.timed_out,
        "fallbacks": list(plan.fallbacks),
        "points": plan.points.tolist(),
        **{
            name: values.tolist() for name in ("yaws", "times", "speeds") if (values := getattr(plan, name)) is not None
        },
    }


def _summary(plan: Plan, among_moving: bool) -> str:
    clearance = f"{plan.clearance:.3f} m" if math.isfinite(plan.clearance) else "no obstacles"
    rows = {
        "length": f"{plan.length:.3f} m, {len(plan.points):,} points",
        "clearance": clearance + ", not counting the moving circles" * among_moving,
        "cost": f"{plan.initial_cost:.6g} -> {plan.cost:.6g} by {plan.algorithm}, in {plan.evaluations:,} evaluations",
        "time": f"{1000 * plan.seconds:.1f} ms" + (", cut short by the time limit" if plan.timed_out else ""),
    }
    if plan.yaws is not None:
        rows["yaw"] = _steering(plan, plan.yaws)
    if plan.times is not None and plan.speeds is not None:
        rows["arrival"] = _schedule(plan, plan.times, plan.speeds)
    if plan.escape_length:
        rows["way out"] = f"the start is too near an obstacle; the clearance holds after {plan.escape_length:.3f} m"
    if plan.fallbacks:
        rows["fallbacks"] = ", ".join(plan.fallbacks)
    if plan.squeezed:
        rows["squeezed"] = "the radius had to give way at lethal cells that the costmap does not inflate"
    if plan.shortfall:
        rows["shortfall"] = f"the goal cannot be reached; the path ends {plan.shortfall:.3f} m from it"
    return "\n".join(f"{label:<10} {text}" for label, text in rows.items())


def _steering(plan: Plan, yaws: Floats) -> str:
    gears, text = plan.gears, f"from {yaws[0]:.3f} to {yaws[-1]:.3f} rad"
    if backwards := np.hypot(*np.diff(plan.points, axis=0).T)[gears < 0].sum():
        cusps = np.count_nonzero(np.diff(gears[gears != 0]))
        text += f"; {backwards:.3f} m in reverse, with {cusps} cusp{'' if cusps == 1 else 's'}"
    return text


def _schedule(plan: Plan, times: Floats, speeds: Floats) -> str:
    waiting = np.diff(times)[~np.diff(plan.poses, axis=0).any(axis=1)].sum()
    text = f"after {times[-1]:.2f} s, at up to {np.abs(speeds).max():.2f} m/s"
    return text + (f", with {waiting:.2f} s of waiting" if waiting else "")
