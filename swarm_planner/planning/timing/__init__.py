"""Paths in time: the fastest speeds along one, waiting along one, and swerving from one among moving circles.

Of `planning`, it imports only `costs`.
"""
