"""From a request to a certified path. Everything below `Planner` is measured in cells.

`planner`, `plan` and `settings` are what users meet. Start at `pipeline/run.py`, which reads as the five steps. Imports
point down this list: replay, planner, pipeline, plan, diagnosis, prepared, settings, optimize, guide, spline, costs,
motion.
"""
