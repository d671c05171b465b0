"""The guide search over cells and headings, for a footprint or a turning radius. Start at `guide_search.py`.

Of `planning`, it imports only `arcs`, `costs` and the heap of `search`.
"""
