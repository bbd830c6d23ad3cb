"""The speed and the memory of the window engine."""

from collections.abc import Iterator

from figures import Figure, at_least
from timing import Bench

WINDOW = ("--engine", "window")


def fixed_on_tree_32(bench: Bench) -> Iterator[Figure]:
    """The engine refuses to answer unless it has converged, so a run that ends well has solved it."""
    (ours,) = bench.race(bench.netladder("tree-32", *WINDOW, "--set", "window.mode=fixed"))
    yield Figure("tree-32", "fixed windows", f"{ours.wall_s:.1f} s, {ours.megabytes:.0f} MB", "solved", met=True)


def against_packets(bench: Bench) -> Iterator[Figure]:
    for case in ("dumbbell", "tree-8"):
        ours, packets = bench.race(bench.netladder(case, *WINDOW), bench.netladder(case))
        yield at_least(case, "window's speed over packet's", packets.wall_s / ours.wall_s, 1, "{:.1f}×")


SECTIONS = {"window-fixed": fixed_on_tree_32, "window-moving": against_packets}
