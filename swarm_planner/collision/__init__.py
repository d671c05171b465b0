"""All that safety rests on: exact distances, the distance field, and the collision checks built on them.

Everything here is measured in cells, on plain arrays. It imports nothing of the package but `compiled` and `arrays`, so
no cost and no search can sway it. A new shape of robot gets its check here, beside the disc's in `checker.py`.
"""
