"""The shipped studies, from the descriptions in their files."""

from collections.abc import Iterator
from pathlib import Path

import yaml

from .markdown import prose

STUDIES = Path(__file__).parents[2] / "config" / "studies"


def paragraphs() -> Iterator[str]:
    for file in sorted(STUDIES.glob("*.yaml")):
        study = yaml.safe_load(file.read_text(encoding="utf-8"))
        yield f"## {file.stem}"
        yield f"[{study['name']}](../../config/studies/{file.name}). {prose(study['description'])}"
