"""Reads the part of the scenario format that the peers can be given (see docs/scenario.md)."""

import random
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

UNITS = {
    "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "/s": 1,
    "bps": 1, "kbps": 1e3, "Mbps": 1e6, "Gbps": 1e9,
    "B": 1, "kB": 1e3, "MB": 1e6, "GB": 1e9,
}  # fmt: skip
TCP_DEFAULTS = {
    "cc": "cubic", "mss": 1460, "initial_window": 10, "max_window": 1_000_000,
    "delayed_ack": False, "ecn": False, "min_rto": "200ms",
}  # fmt: skip
HEADER_BYTES = 40

# A peer's raw counters, by ("begin" or "end", "flow" or "link", index).
Rows = dict[tuple[str, str, int], list[float]]


class Unsupported(Exception):
    """The peer cannot run this scenario."""


@dataclass
class Link:
    a: int
    b: int
    rate: float
    delay: float
    buffer: int
    queue: dict[str, Any]
    loss: float


@dataclass
class Flow:
    group: int
    source: int
    sink: int
    start: float
    segments: int  # 0: never ends
    udp_rate: float  # 0: TCP
    tcp: dict[str, Any]


@dataclass
class Scenario:
    duration: float
    warmup: float
    nodes: list[str]
    links: list[Link]
    groups: list[dict[str, Any]]
    flows: list[Flow]


def quantity(text: str) -> float:
    match = re.fullmatch(r"([\d.e+-]+)\s*(\S+)", text)
    if not match or match[2] not in UNITS:
        raise Unsupported(f"the peers cannot read the quantity {text!r}")
    number, unit = match.groups()
    return float(number) * UNITS[unit]


def packets(size: str, packet_bytes: int) -> int:
    return int(size[:-1]) if size.endswith("p") else int(quantity(size) // packet_bytes)


def tree(spec: dict[str, Any]) -> tuple[list[dict[str, Any]], list[str]]:
    """A full mesh of `fanout` routers, each the root of a tree; gives its links and its leaves."""
    core, *lower = spec["levels"]
    level = [f"n{i}" for i in range(spec["fanout"])]
    links = [{"from": a, "to": b, **core} for i, a in enumerate(level) for b in level[i + 1 :]]
    for properties in lower:
        children = [(p, f"{p}.{i}") for p in level for i in range(spec["fanout"])]
        links += [{"from": p, "to": c, **properties} for p, c in children]
        level = [c for _, c in children]
    return links, level


def endpoints(group: dict[str, Any], hosts: list[str], rng: random.Random) -> list[tuple[str, str]]:
    if group.get("pattern") != "halves":
        return [(group["from"], group["to"])] * group.get("count", 1)
    half = len(hosts) // 2
    return list(zip(hosts[:half], rng.sample(hosts[half:], half), strict=True))


def start_times(group: dict[str, Any], duration: float, rng: random.Random) -> list[float]:
    time = quantity(group.get("start", "0s"))
    if "arrivals" not in group:
        return [time + rng.random() * quantity(group.get("start_spread", "0s"))]
    times = []
    while (time := time + rng.expovariate(quantity(group["arrivals"]))) < duration:
        times.append(time)
    return times


def load(path: Path, seed: int) -> Scenario:
    spec = tomllib.loads(path.read_text())
    rng = random.Random(seed)
    duration = quantity(spec["duration"])
    defaults: dict[str, Any] = TCP_DEFAULTS | spec.get("tcp", {})
    raw_links, hosts = tree(spec["topology"]) if "topology" in spec else ([], [])
    index: dict[str, int] = {}
    links = []
    for link in raw_links + spec.get("link", []):
        a, b = (index.setdefault(link[end], len(index)) for end in ("from", "to"))
        buffer = packets(link["buffer"], defaults["mss"] + HEADER_BYTES)
        queue = link.get("queue", "droptail")
        queue = {"kind": queue} if isinstance(queue, str) else queue
        links.append(Link(a, b, quantity(link["rate"]), quantity(link["delay"]), buffer, queue, link.get("loss", 0)))
    flows = []
    for number, group in enumerate(spec["flow"]):
        tcp = defaults | {key: group[key] for key in ("cc", "max_window", "sack") if key in group}
        tcp.setdefault("sack", tcp["cc"] not in ("tahoe", "reno", "newreno"))
        segments = -int(-quantity(group.get("size", "0B")) // tcp["mss"])
        udp_rate = quantity(group.get("rate", "0bps"))
        for source, sink in endpoints(group, hosts, rng):
            for start in start_times(group, duration, rng):
                flows.append(Flow(number, index[source], index[sink], start, segments, udp_rate, tcp))
    return Scenario(duration, quantity(spec.get("warmup", "0s")), list(index), links, spec["flow"], flows)
