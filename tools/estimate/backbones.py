#!/usr/bin/env python3
"""Holds the estimate against the packet engine, flow by flow, on GraphML backbones with random flows through RED.

Exits 1 where the median goodput error is above 8%.
"""

import argparse
import csv
import statistics
import sys
import tempfile
from pathlib import Path

from runs import PAPER, Table, error, print_heading, print_row, run, spread

TARGET = 0.08


def goodputs(program: str, scenario: Table, engine: str) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        run(program, scenario, engine, Path(folder))
        with Path(folder, "flows.csv").open(encoding="utf-8") as file:
            rows = sorted(csv.DictReader(file), key=lambda row: int(row["member"]))
    return [float(row["goodput_bps"]) for row in rows]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the netladder binary")
    parser.add_argument("files", nargs="+", type=Path, help="GraphML files whose links have no rates of their own")
    parser.add_argument("--flows", type=int, default=300, help="(default: 300)")
    parser.add_argument("--rate", default="100Mbps", help="of every link (default: 100Mbps)")
    options = parser.parse_args()
    is_met = True
    print_heading("backbone", "control", "goodput of a flow", "of all flows", "of a flow, the paper's models")
    for file in options.files:
        for name, tcp in [("NewReno with SACK", {"cc": "newreno", "sack": True}), ("CUBIC", {"cc": "cubic"})]:
            queue = {"kind": "red", "min": 30, "max": 90, "gentle": True}
            links = {"rate": options.rate, "delay": "5ms", "buffer": "400p", "queue": queue}
            scenario = {
                "duration": "60s",
                "warmup": "15s",
                "topology": {"file": str(file.resolve()), **links},
                "flow": [{"pattern": "random", "count": options.flows, "start_spread": "2s"}],
                "tcp": tcp,
            }
            truth = goodputs(options.program, scenario, "packet")
            ours = goodputs(options.program, scenario, "estimate")
            papers = goodputs(options.program, {**scenario, "estimate": PAPER}, "estimate")
            errors = list(map(error, ours, truth))
            total = f"{error(sum(ours), sum(truth)):.1%}"
            print_row(file.stem, name, spread(errors), total, spread(list(map(error, papers, truth))))
            is_met &= statistics.median(errors) <= TARGET
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
