#!/usr/bin/env python3
"""Repeats figures 11, 12, 17 and 18 of Dutta, Goel and Heidemann, "Faster Network Design with Scenario Pre-filtering".

Prints the rate of one bulk flow in kB/s. The paper leaves out the delays, the window, the buffers and the control: its
figures imply 50 ms a link and 20 packets, and ns-2's defaults give Tahoe and a limit of 50.
"""

import argparse
from collections.abc import Callable

from runs import PAPER, Table, print_heading, print_row, run

Pairs = list[tuple[str, str]]
RED = {"kind": "red", "min": 5, "max": 15, "max_p": 0.1}


def line() -> tuple[Pairs, Pairs]:
    """The links, and the ends of the flows."""
    return [("a", "b")], [("a", "b")]


def tree(height: int) -> tuple[Pairs, Pairs]:
    links, leaves = [("n", "root")], ["n"]
    for _ in range(height):
        leaves = [parent + side for parent in leaves for side in "lr"]
        links += [(leaf, leaf[:-1]) for leaf in leaves]
    return links, [(leaf, "root") for leaf in leaves]


def ring() -> tuple[Pairs, Pairs]:
    return [(f"n{n}", f"n{(n + 1) % 5}") for n in range(5)], [(f"n{n}", f"n{(n + 2) % 5}") for n in range(5)]


SHAPES: dict[str, Callable[[], tuple[Pairs, Pairs]]] = {
    "line": line,
    "tree of height 1": lambda: tree(1),
    "tree of height 2": lambda: tree(2),
    "ring": ring,
}

# Figure, shape, Mb/s, bulk flows, short flows a second, their kB, and the paper's rates from ns-2 and its solver.
ROWS = [
    (11, "line", 1, 4, 2, 10, 27, 29),
    (11, "line", 1, 4, 2, 20, 22, 24),
    (11, "line", 10, 4, 2, 20, 199, 200),
    (11, "line", 45, 16, 2, 20, 197, 200),
    (12, "tree of height 1", 1, 4, 2, 10, 11.653, 11),
    (12, "tree of height 2", 1, 4, 2, 5, 6.3, 6.01),
    (12, "tree of height 2", 1, 4, 2, 10, 4.25, 3.25),
    (17, "ring", 45, 16, 20, 10, 98.13, 100),
    (17, "ring", 45, 16, 20, 20, 97.98, 100),
    (17, "ring", 45, 16, 20, 40, 97.57, 100),
    (17, "ring", 45, 32, 20, 10, 81.79, 86.1),
    (17, "ring", 45, 32, 20, 20, 78, 79.86),
    (17, "ring", 45, 32, 20, 30, 73.68, 73.61),
    (18, "line", 1, 4, 2, 10, 22, 23.56),
    (18, "line", 45, 4, 2, 10, 199.9, 200),
    (18, "line", 45, 16, 2, 10, 199, 200),
    (18, "ring", 45, 16, 20, 10, 97, 100),
    (18, "ring", 45, 32, 20, 10, 68.3, 81),
]


def scenario(shape: str, mbps: int, bulk: int, arrivals: int, kilobytes: int, is_red: bool) -> Table:
    links, pairs = SHAPES[shape]()
    each = {"rate": f"{mbps}Mbps", "delay": "50ms", "buffer": "49p", "queue": RED if is_red else "droptail"}
    kinds: list[Table] = [
        {"count": bulk, "start_spread": "2s"},
        {"arrivals": f"{arrivals}/s", "size": f"{kilobytes * 960}B"},
    ]
    return {
        "duration": "200s",
        "warmup": "20s",
        "link": [{"from": start, "to": end, **each} for start, end in links],
        "flow": [{"from": start, "to": end, **kind} for start, end in pairs for kind in kinds],
        "tcp": {"cc": "tahoe", "mss": 960, "max_window": 20, "initial_window": 1},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the netladder binary")
    program = parser.parse_args().program
    theirs, ours = ["their ns-2", "their solver"], ["`packet`", "`estimate`", "with the paper's models"]
    print_heading("figure", "network", "bulk flows", "short flows", *theirs, *ours)
    for figure, shape, mbps, bulk, arrivals, kilobytes, *published in ROWS:
        case = scenario(shape, mbps, bulk, arrivals, kilobytes, is_red=figure == 18)
        cells = []
        for engine, settings in [("packet", {}), ("estimate", {}), ("estimate", PAPER)]:
            groups = run(program, {**case, "estimate": settings}, engine)["flows"][::2]
            packets = sum(group["goodput_bps"] for group in groups) / (8 * 960 * bulk * len(groups))
            cells.append(f"{packets:.3g}")
        print_row(figure, f"{shape}, {mbps} Mb/s", bulk, f"{arrivals}/s of {kilobytes} kB", *published, *cells)


if __name__ == "__main__":
    main()
