"""Runs a scenario on an engine, and measures the estimate's errors."""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

Table = dict[str, Any]

# The [estimate] table that selects the models of Dutta, Goel and Heidemann.
PAPER = {"droptail": "poisson", "red": "poisson", "tcp": "padhye"}


def run(program: str, scenario: Table, engine: str, out: Path | None = None) -> Table:
    """The summary. A run that fails ends the script."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scenario.json")
        file.write_text(json.dumps(scenario))
        options = ["--engine", engine, "--threads", "1", "--json", *(["--out", str(out)] if out else [])]
        done = subprocess.run([program, "run", file, *options], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{engine} ended with status {done.returncode}: {done.stderr.strip()}\n{json.dumps(scenario)}")
    summary: Table = json.loads(done.stdout)
    return summary


def error(estimate: float, truth: float) -> float:
    return abs(estimate / truth - 1) if truth else float("inf") if estimate else 0.0


def spread(errors: list[float]) -> str:
    """The median and the 90th percentile."""
    if not errors:
        return ""
    return f"{statistics.median(errors):.1%} / {sorted(errors)[int(0.9 * len(errors))]:.0%}"


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print("|" + "---|" * len(cells))
