"""Hybrid A* over cells and headings, for a footprint or a turning radius. Start at `guide_search.py`."""
