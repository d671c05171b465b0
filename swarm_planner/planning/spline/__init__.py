"""Step 3: the control points that are laid on a guide, for the metaheuristic to move."""
