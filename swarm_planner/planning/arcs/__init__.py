"""Curves of straights and arcs, whose curvature is known exactly: routes, shortest curves, and the arc spline.

Of `planning`, it imports only `costs`.
"""
