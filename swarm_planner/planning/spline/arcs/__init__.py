"""A spline of straights and arcs, whose curvature is known exactly, for a robot with a heading."""
