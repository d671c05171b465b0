"""Driving a team: each robot is given only as much of its path as those before it have cleared."""
