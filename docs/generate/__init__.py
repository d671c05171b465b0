"""Writes the reference from the code. Each module here fills the page of its own name in `docs/reference/`.

A module offers `paragraphs()`, which yields the Markdown that goes between the page's two markers.
"""
