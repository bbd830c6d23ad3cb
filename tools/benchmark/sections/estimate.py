"""The speed of the estimate engine, and how it grows with the network."""

from collections.abc import Iterator

from figures import Figure, at_least, at_most
from timing import Bench

ENGINE = ("--engine", "estimate")


def against_ns2(bench: Bench) -> Iterator[Figure]:
    ours, theirs = bench.race(bench.netladder("dumbbell", *ENGINE), bench.ns2("dumbbell"))
    yield at_least("dumbbell", "estimate: speed over ns-2's", theirs.wall_s / ours.wall_s, 1000, "{:,.0f}×")


def growth(bench: Bench) -> Iterator[Figure]:
    small, large = bench.race(bench.netladder("tree-16", *ENGINE), bench.netladder("tree-32", *ENGINE))
    yield at_most("tree-32", "estimate: cost over tree-16's", large.wall_s / small.wall_s, 32, "{:.1f}×")


SECTIONS = {"estimate-dumbbell": against_ns2, "estimate-trees": growth}
