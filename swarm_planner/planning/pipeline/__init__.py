"""The five steps in their order, in `run.py`, and what stands round them: needs, fallbacks and the gate."""
