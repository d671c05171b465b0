"""Driving to a schedule: keeping it, telling when it no longer holds, and meeting moving circles."""
