"""The guide among moving circles: where and when to wait along a path."""
