"""Sphinx's settings for `make docs`. The site is made of the repository's own Markdown, with the README in front."""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

project = html_title = "swarm_planner"
root_doc = "README"
include_patterns = ["README.md", "docs/**.md", "examples/README.md"]
exclude_patterns = [".*", "build", "install", "log", "out", "results"]

extensions = ["myst_parser"]
myst_heading_anchors = 3
smartquotes = False  # they would make a dash of a flag's two hyphens

html_theme = "furo"
html_static_path = ["style"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """The README's list of pages is the sidebar too. A page that it does not list fails the build."""
    if page != root_doc:
        return
    manual = source[0].partition("\n## Manual\n")[2]
    for group in manual.split("\n### ")[1:]:
        caption, _, rows = group.partition("\n")
        pages = "\n".join(re.findall(r"\]\((\S+)\.md\)", rows))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def add_index(app: Sphinx, error: Exception | None) -> None:
    """A web server looks for index.html."""
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
    app.connect("build-finished", add_index)
