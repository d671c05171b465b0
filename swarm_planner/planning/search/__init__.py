"""The guide search: which way round the obstacles. Start at `guide_search.py`.

Of `planning`, it imports only `costs`. A search over other states than cells gets a folder beside this one.
"""
