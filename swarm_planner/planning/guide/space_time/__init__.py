"""The guides among things that move: waiting along a path, and a search over places and times."""
