"""Run the benchmarks, each in a process of its own, and print their tables as Markdown."""

import argparse
import os
import platform
import subprocess
import sys

PARTS = (
    "paths",
    "shapes",
    "in_time",
    "sampling",
    "gain",
    "finer_robots",
    "prices",
    "optimizer_speed",
    "loading",
    "preparation",
    "refusals",
    "waiting",
    "growth",
    "limits",
    "start_up",
    "node_path",
    "node",
    "node_load",
    "nav2_replans",
    "driving",
    "timed_driving",
    "pavement",
    "driving_shapes",
    "replanning",
    "teams",
    "team_driving",
)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n", flush=True)
    failed = [part for part in parts if subprocess.run([sys.executable, "-m", f"benchmarks.{part}"]).returncode]
    return f"failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
