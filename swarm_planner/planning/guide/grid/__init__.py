"""A* over cells, for a disc that turns on the spot. Start at `guide_search.py`."""
