#!/usr/bin/env python3
"""Holds the window engine against the packet engine on random scenarios of several kinds.

Prints the table of docs/engines/window.md. A figure is the mean over three seeds; an error is a group's goodput, or a
busy link's mean queue, against the packet engine's.
"""

import argparse
import json
import random
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Table = dict[str, Any]
Kind = Callable[[random.Random], Table]
SEEDS = "123"


def link(a: str, b: str, mbps: float, ms: float, **more: Any) -> Table:
    return {"from": a, "to": b, "rate": f"{mbps}Mbps", "delay": f"{ms}ms", "buffer": "5000p", **more}


def flow(a: str, b: str, count: int, **more: Any) -> Table:
    return {"from": a, "to": b, "count": count, "start_spread": "2s", **more}


def scenario(links: list[Table], flows: list[Table], **tcp: Any) -> Table:
    tcp = {"cc": "newreno", "sack": True, "mss": 960, "initial_window": 2, **tcp}
    return {"duration": "100s", "warmup": "20s", "link": links, "flow": flows, "tcp": tcp}


def red(draw: random.Random, **more: Any) -> Table:
    least = draw.randint(8, 40)
    queue = {"kind": "red", "min": least, "max": 3 * least, "max_p": draw.choice([0.02, 0.05, 0.1]), "gentle": True}
    return {"buffer": f"{10 * least}p", "queue": queue | more}


def two_round_trips(draw: random.Random, queue: Table, most: int = 6, **tcp: Any) -> Table:
    links = [
        link("near", "r", 400, draw.randint(1, 5)),
        link("far", "r", 400, draw.randint(15, 50)),
        link("r", "z", draw.randint(8, 40), draw.randint(5, 25), **queue),
    ]
    return scenario(links, [flow(sender, "z", draw.randint(most // 3, most)) for sender in ("near", "far")], **tcp)


def parking_lot(draw: random.Random) -> Table:
    hops, mbps, ms, queue = draw.randint(2, 4), draw.randint(15, 60), draw.randint(8, 20), red(draw)
    links = [link(f"r{hop}", f"r{hop + 1}", mbps, ms, **queue) for hop in range(hops)]
    cross = [flow(f"r{hop}", f"r{hop + 1}", draw.randint(2, 4)) for hop in range(hops)]
    return scenario(links, [flow("r0", f"r{hops}", draw.randint(2, 6)), *cross])


def dumbbell(draw: random.Random, queue: Table, share_of_udp: float = 0, **tcp: Any) -> Table:
    mbps = draw.randint(8, 30)
    links = [link("a", "r", 10 * mbps, 1), link("r", "z", mbps, draw.randint(10, 40), **queue)]
    udp = [flow("a", "z", 1, rate=f"{share_of_udp * mbps}Mbps")] if share_of_udp else []
    return scenario(links, [flow("a", "z", draw.randint(1, 12)), *udp], **tcp)


def starts_and_stops(draw: random.Random) -> Table:
    made = two_round_trips(draw, red(draw))
    made["flow"][0] |= {"start": f"{draw.randint(30, 50)}s", "stop": f"{draw.randint(70, 90)}s"}
    return made


def mesh(draw: random.Random, is_two_way: bool, flows: int, queue: Callable[[], Table], **tcp: Any) -> Table:
    """A random tree. Flows that all head for its root, or part of the way, never meet their own ACKs."""
    parents = {node: draw.randrange(max(0, node - 3), node) for node in range(1, 12)}
    links = [link(f"n{a}", f"n{b}", draw.randint(8, 40), draw.randint(2, 15), **queue()) for a, b in parents.items()]
    groups = []
    for _ in range(flows):
        a, b = draw.sample(range(12), 2)
        if not is_two_way:
            a = b = max(a, b)
            for _ in range(draw.randint(1, 4)):
                b = parents.get(b, b)
        window = {} if queue() else {"max_window": draw.randint(10, 60), "mss": draw.choice([500, 960, 1460])}
        groups.append(flow(f"n{a}", f"n{b}", draw.randint(1, 4), **window))
    return scenario(links, groups, **tcp)


def slow_line(draw: random.Random) -> Table:
    hops = draw.randint(2, 6)
    links = [link(f"n{hop}", f"n{hop + 1}", draw.uniform(1, 8), draw.randint(2, 10)) for hop in range(hops)]
    ends = [sorted(draw.sample(range(hops + 1), 2)) for _ in range(draw.randint(2, 6))]
    sizes = [{"max_window": draw.randint(4, 20), "mss": draw.choice([500, 960, 1460])} for _ in ends]
    return scenario(links, [flow(f"n{a}", f"n{b}", 1, **size) for (a, b), size in zip(ends, sizes, strict=True)])


def drop_tail(draw: random.Random) -> Table:
    return {"buffer": f"{draw.choice([0.25, 0.5, 1, 2])}bdp"}


KINDS: dict[str, Kind] = {
    "fixed windows, mixed packet sizes": lambda d: mesh(d, False, 10, dict),
    "the same, with data both ways": lambda d: mesh(d, True, 10, dict),
    "fixed windows of 4 to 20, on slow links": slow_line,
    "RED, two round trips": lambda d: two_round_trips(d, red(d)),
    "RED with ECN": lambda d: dumbbell(d, red(d, ecn=True), ecn=True),
    "RED, not gentle": lambda d: two_round_trips(d, red(d, gentle=False)),
    "RED, parking lot": parking_lot,
    "RED, UDP at 20 to 70%": lambda d: dumbbell(d, red(d), d.uniform(0.2, 0.7)),
    "RED, flows that start and stop": starts_and_stops,
    "RED, delayed ACKs": lambda d: two_round_trips(d, red(d), delayed_ack=True),
    "RED, without SACK": lambda d: two_round_trips(d, red(d), sack=False, cc=d.choice(["tahoe", "reno", "newreno"])),
    "RED, 40 to 120 flows": lambda d: two_round_trips(d, red(d), most=60),
    "RED, a tree with data both ways": lambda d: mesh(d, True, 15, lambda: red(d)),
    "drop-tail, one round trip": lambda d: dumbbell(d, drop_tail(d)),
    "drop-tail, two round trips": lambda d: two_round_trips(d, drop_tail(d)),
    "the same, with jitter": lambda d: two_round_trips(d, drop_tail(d), jitter="1ms"),
    "random loss of 0.1 to 3%": lambda d: dumbbell(d, {"buffer": "1bdp", "loss": 10 ** d.uniform(-3, -1.5)}),
}


@dataclass
class Answer:
    """Means over the seeds."""

    goodputs: list[float]
    queues: dict[tuple[str, str], float]
    cpu_s: float


def answer(program: Path, path: Path, *options: str) -> Answer:
    commands = [[str(program), "run", str(path), "--json", "--threads=1", f"--seed={seed}", *options] for seed in SEEDS]
    runs = [json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for command in commands]
    queues: dict[tuple[str, str], float] = {}
    for row in (row for run in runs for row in run["links"]):
        key = row["from"], row["to"]
        queues[key] = queues.get(key, 0) + row["queue_mean_packets"] / len(runs)
    groups = zip(*(run["flows"] for run in runs), strict=True)
    goodputs = [statistics.mean(row["goodput_bps"] for row in rows) for rows in groups]
    return Answer(goodputs, queues, sum(run["run"]["cpu_s"] for run in runs))


@dataclass
class Errors:
    goodputs: list[float] = field(default_factory=list)
    queues: list[float] = field(default_factory=list)
    speeds: list[float] = field(default_factory=list)

    def add(self, ours: Answer, truth: Answer) -> None:
        self.goodputs += [abs(a / b - 1) for a, b in zip(ours.goodputs, truth.goodputs, strict=True)]
        self.queues += [abs(ours.queues[port] / queue - 1) for port, queue in truth.queues.items() if queue >= 5]
        self.speeds.append(truth.cpu_s / ours.cpu_s)

    def cells(self) -> list[str]:
        median = statistics.median
        queue = f"{median(self.queues):.0%}" if self.queues else ""
        return [f"{median(self.goodputs):.1%}", f"{max(self.goodputs):.1%}", queue, f"{median(self.speeds):.1f}×"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the netladder binary")
    parser.add_argument("--mode", default="auto", help="the window engine's mode (default: auto)")
    parser.add_argument("--cases", type=int, default=10, help="scenarios of each kind (default: 10)")
    options = parser.parse_args()
    print("| scenarios | goodput, median | worst | queue, median | speed |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.json")
        for name, kind in KINDS.items():
            errors = Errors()
            for case in range(options.cases):
                path.write_text(json.dumps(kind(random.Random(f"{name} {case}"))))
                ours = answer(options.program, path, "--engine=window", f"--set=window.mode={options.mode}")
                errors.add(ours, answer(options.program, path))
            print(f"| {' | '.join([name, *errors.cells()])} |", flush=True)


if __name__ == "__main__":
    main()
