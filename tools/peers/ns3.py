"""Builds ns3_driver.cc against Debian's ns-3, and writes a scenario in the flat form that it reads."""

from pathlib import Path

from build import built
from scenario import Scenario, Unsupported, quantity

ALGORITHMS = {
    "newreno": "TcpLinuxReno", "cubic": "TcpCubic", "bic": "TcpBic", "highspeed": "TcpHighSpeed",
    "htcp": "TcpHtcp", "scalable": "TcpScalable", "vegas": "TcpVegas", "dctcp": "TcpDctcp", "bbr": "TcpBbr",
}  # fmt: skip
QUEUES = {"codel": "ns3::CoDelQueueDisc", "fq_codel": "ns3::FqCoDelQueueDisc", "pie": "ns3::PieQueueDisc"}
LIBRARIES = "core network internet applications point-to-point traffic-control nix-vector-routing".split()
LARGEST_WINDOW = 8_000  # ns-3 fills a send buffer of twice the window, packet by packet


def driver() -> Path:
    return built("ns3_driver.cc", "g++", "-std=c++17", *(f"-lns3-{name}" for name in LIBRARIES))


def description(scenario: Scenario, seed: int, watch_links: bool) -> str:
    tcp = scenario.flows[0].tcp
    sack = any(flow.tcp["sack"] for flow in scenario.flows if not flow.udp_rate)
    rows: list[list[object]] = [
        [
            seed,
            scenario.warmup,
            scenario.duration,
            watch_links,
            len(scenario.nodes),
            len(scenario.links),
            len(scenario.flows),
        ],
        [tcp["mss"], tcp["initial_window"], quantity(tcp["min_rto"]), sack, tcp["delayed_ack"], tcp["ecn"]],
    ]
    for link in scenario.links:
        queue = link.queue
        red = [queue.get(key, default) for key, default in (("min", 0), ("max", 0), ("max_p", 1), ("weight", 0.002))]
        kind = QUEUES.get(queue["kind"], queue["kind"])
        rows.append(
            [
                link.a,
                link.b,
                link.rate,
                link.delay,
                link.buffer,
                link.loss,
                kind,
                *red,
                queue.get("gentle", False),
                queue.get("ecn", False),
            ]
        )
    for flow in scenario.flows:
        cc = flow.tcp["cc"]
        if cc not in ALGORITHMS:
            raise Unsupported(f"ns-3 has no {cc}")
        recovery = "ns3::TcpPrrRecovery" if sack else "ns3::TcpClassicRecovery"
        window = min(flow.tcp["max_window"], LARGEST_WINDOW)
        rows.append(
            [
                flow.source,
                flow.sink,
                flow.start,
                flow.segments,
                flow.udp_rate,
                window,
                f"ns3::{ALGORITHMS[cc]}",
                recovery,
            ]
        )
    return "".join(" ".join(str(int(v) if isinstance(v, bool) else v) for v in row) + "\n" for row in rows)
