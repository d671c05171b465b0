"""Where the metaheuristics meet a path: what they move, and how they spend their budget.

Of `planning`, it imports only `curves` and `costs`. Nothing else here calls an optimiser.
"""
