"""All that touches numba's private names. `names.py` lists them, and `tuned.py` is the backend that they make."""
