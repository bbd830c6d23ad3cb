"""The largest networks of Yaun, Carothers and Kalyanaraman."""

import sys
from collections.abc import Iterator

from figures import Figure, at_most, plain
from timing import Bench, Timing


def costs(case: str, timing: Timing) -> Iterator[Figure]:
    yield plain(case, "memory", timing.megabytes, "{:.0f} MB")
    yield plain(case, "set-up", timing.setup_s, "{:.2f} s")
    yield plain(case, "million packet-hops a second", timing.hops_a_second / 1e6, "{:.1f}")


def tree_32(bench: Bench) -> Iterator[Figure]:
    case = "tree-32"
    large, small = bench.race(bench.netladder(case, threads=2), bench.netladder("tree-16", threads=2))
    yield at_most(case, "memory on two threads", large.megabytes, 1000, "{:.0f} MB")
    yield at_most(case, "set-up, of the run", large.setup_s / large.wall_s, 0.1, "{:.1%}")
    yield at_most(case, "cost of a packet-hop over tree-16's", small.hops_a_second / large.hops_a_second, 2, "{:.2f}×")


def tree_32_high(bench: Bench) -> Iterator[Figure]:
    job = bench.netladder("tree-high", "--set", "topology.fanout=32", "--set", "duration=3s", threads=2)
    yield from costs("tree-32-high", *bench.race(job))


def att(bench: Bench) -> Iterator[Figure]:
    if not bench.att_map:
        print("att: skipped; name your copy of Rocketfuel's 7018.cch with --att-map", file=sys.stderr)
        return
    for hosts in (10, 30):
        changes = ["--set", f"topology.file={bench.att_map.resolve()}", "--set", f"params.hosts={hosts}"]
        yield from costs(f"att-{hosts}", *bench.race(bench.netladder("att", *changes, threads=2)))


SECTIONS = {"tree-32": tree_32, "tree-32-high": tree_32_high, "att": att}
