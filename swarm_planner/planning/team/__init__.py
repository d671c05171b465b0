"""Planning for several robots at once. Start reading at `plan_team.py`."""
