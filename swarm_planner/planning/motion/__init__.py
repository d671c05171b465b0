"""What a base can do: its kinematics, routes of straights and arcs, shortest curves, and speeds."""
