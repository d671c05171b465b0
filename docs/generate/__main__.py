"""Rewrite the generated part of each page in docs/reference, or only say which pages are out of date."""

import argparse
import importlib
import sys
from pathlib import Path

REFERENCE = Path(__file__).parents[1] / "reference"
BEGIN, END = "<!-- generated -->", "<!-- end -->"


def refreshed(page: Path) -> str:
    before, rest = page.read_text(encoding="utf-8").split(BEGIN)
    _, after = rest.split(END)
    generator = importlib.import_module(f"{__package__}.{page.stem}")
    return before + "\n\n".join([BEGIN, *filter(None, generator.paragraphs()), END]) + after


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m docs.generate", description=__doc__)
    parser.add_argument("--check", action="store_true", help="Change nothing, and fail if a page is out of date.")
    only_check = parser.parse_args().check
    texts = {page: refreshed(page) for page in sorted(REFERENCE.glob("*.md"))}
    outdated = [page for page, text in texts.items() if text != page.read_text(encoding="utf-8")]
    for page in outdated:
        if only_check:
            print(f"docs/reference/{page.name} is out of date: run make reference")
        else:
            page.write_text(texts[page], encoding="utf-8")
            print(f"Rewrote docs/reference/{page.name}")
    return 1 if only_check and outdated else 0


if __name__ == "__main__":
    sys.exit(main())
