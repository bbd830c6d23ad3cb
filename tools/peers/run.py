#!/usr/bin/env python3
"""Runs a scenario file in ns-2, in ns-3 or on Linux's own TCP, and prints a summary with netladder's field names."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import linux
import ns2
import ns3
from scenario import Rows, Scenario, Unsupported, load


def flow_summaries(scenario: Scenario, rows: Rows) -> list[dict[str, Any]]:
    summaries = []
    for number, group in enumerate(scenario.groups):
        members = [(i, flow) for i, flow in enumerate(scenario.flows) if flow.group == number]
        bits = sum((rows["end", "flow", i][0] - rows["begin", "flow", i][0]) * 8 * f.tcp["mss"] for i, f in members)
        summary = {"name": group["name"], "goodput_bps": bits / (scenario.duration - scenario.warmup)}
        times = [
            rows["end", "flow", i][1] - f.start
            for i, f in members
            if f.start >= scenario.warmup and rows["end", "flow", i][1] >= 0
        ]
        if times:
            summary |= {
                "completed": len(times),
                "fct_mean_s": statistics.mean(times),
                "fct_p50_s": statistics.median(times),
            }
        summaries.append(summary)
    return summaries


def link_summaries(scenario: Scenario, rows: Rows) -> list[dict[str, Any]]:
    span, summaries = scenario.duration - scenario.warmup, []
    for i, link in enumerate(scenario.links):
        for side, (a, b) in enumerate(((link.a, link.b), (link.b, link.a))):
            begin, end = (rows[tag, "link", 2 * i + side] for tag in ("begin", "end"))
            sent, arrivals, drops, area = (after - before for before, after in zip(begin, end, strict=True))
            summaries.append({
                "from": scenario.nodes[a], "to": scenario.nodes[b], "packets": arrivals - drops,
                "utilization": 8 * sent / link.rate / span, "queue_mean_packets": area / span,
                "drop_ratio": drops / max(arrivals, 1),
            })  # fmt: skip
    return summaries


def simulate(peer: str, scenario: Scenario, seed: int, watch_links: bool) -> tuple[Rows, dict[str, float]]:
    program, write = ("ns", ns2.script) if peer == "ns2" else (str(ns3.driver()), ns3.description)
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(write(scenario, seed, watch_links))
        file.flush()
        started = time.time()
        process = subprocess.Popen([program, file.name], stdout=subprocess.PIPE, text=True)
        assert process.stdout
        lines = [line.split() for line in process.stdout if line.strip()]
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.time() - started
    if status:
        raise Unsupported(f"{peer} ended with wait status {status}: {lines[-3:]}")
    rows = {(w[0], w[1], int(w[2])): [float(x) for x in w[3:]] for w in lines if w[0] in ("begin", "end")}
    setup = next(float(w[1]) for w in lines if w[0] == "setup") - started
    return rows, {
        "wall_s": wall,
        "cpu_s": usage.ru_utime + usage.ru_stime,
        "setup_s": setup,
        "peak_memory_bytes": usage.ru_maxrss * 1024,
    }


def run(peer: str, path: Path, seed: int = 1, watch_links: bool = True) -> dict[str, Any]:
    scenario = load(path, seed)
    rows, cost = (linux.measure(scenario), {}) if peer == "linux" else simulate(peer, scenario, seed, watch_links)
    flows = flow_summaries(scenario, rows)
    links = link_summaries(scenario, rows) if watch_links else []
    return {
        "engine": peer,
        "flows": flows,
        "links": links,
        "totals": {"goodput_bps": sum(f["goodput_bps"] for f in flows)},
        "run": cost,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=["ns2", "ns3", "linux"])
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timing", action="store_true", help="leave out the link monitors, which slow the peer")
    options = parser.parse_args()
    try:
        print(json.dumps(run(options.peer, options.scenario, options.seed, not options.timing), indent=1))
    except Unsupported as error:
        sys.exit(str(error))
