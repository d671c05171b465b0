"""The forms that a path can take. Each is a module with `guide` and `improve`, as `pipeline/form.py` describes.

`disc` is a B-spline for a holonomic disc, `random_start` the same with no guide, and `se2` a spline of arcs with yaws.
`own_objective` bends a disc's curve for a user's function.
"""
