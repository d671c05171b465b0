"""A disc's cubic B-spline: laying it on a guide, resampling it, and repairing it where it grazes."""
