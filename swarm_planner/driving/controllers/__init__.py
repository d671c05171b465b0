"""The control laws: pure pursuit, pose tracking and trajectory tracking. `choice.py` picks among them."""
