"""Polylines and splines: laying control points on a guide, resampling, and repair where the exact check fails.

Of `planning`, it imports only `costs`.
"""
