"""What a path costs. Costs steer the search, and never declare a path safe. `objective.py` is the seam."""
