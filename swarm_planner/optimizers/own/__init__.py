"""Optimisers that are not ours: a user's plain function, and mealpy's and SciPy's. None of this loads unasked."""
