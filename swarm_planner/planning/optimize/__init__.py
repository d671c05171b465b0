"""Step 4, where the metaheuristics meet a path: what they move, and how they spend their budget."""
