"""What a path costs, one objective a file. Costs steer the search, and never declare a path safe.

It imports `collision`, and nothing else of `planning`.
"""
