"""A small study file, and what a study leaves in its folder."""

import base64
import csv
import io
import json
from html.parser import HTMLParser

from PIL import Image

STUDY_YAML = """name: Crème test
runs: 3
population: 6
max_evaluations: 60
optimizers:
  - bat
  - algorithm: bat
    label: quiet bat
    preset: published
    settings:
      loudness: 0.05
problems:
  - branin
  - function: sphere
    dimensions: 3
    tolerance: 0.5
    published:
      bat: {mean: 1.25}
"""


def rows_of(folder, without=("seconds",)):
    with (folder / "runs.csv").open(encoding="utf-8", newline="") as file:
        return [{name: cell for name, cell in row.items() if name not in without} for row in csv.DictReader(file)]


def saved_runs(folder):
    """The journal's whole lines, less its header."""
    journal = folder / "runs.jsonl"
    return [json.loads(line) for line in journal.read_text().split("\n")[1:-1]] if journal.exists() else []


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.texts, self.addresses = set(), [], []
        self.feed((folder / "report.html").read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href") and value[0] != "#"]

    def handle_data(self, data):
        self.texts.append(data)

    def pictures(self):
        encoded = (address.removeprefix("data:image/png;base64,") for address in self.addresses)
        return [Image.open(io.BytesIO(base64.b64decode(each, validate=True))) for each in encoded]


def tables_in(printed):
    """Each Markdown table, as a row of cells by heading for each first cell."""
    tables = []
    for block in (block for block in printed.split("\n\n") if block.startswith("|")):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in block.splitlines())
        tables.append({row[0]: dict(zip(header, row, strict=True)) for row in rows})
    return tables
