"""The meso engine on MesoNet's worked example, against the packet engine on a tree."""

from collections.abc import Iterator
from pathlib import Path

from figures import Figure, at_least, at_most, plain
from timing import Bench

INTERVALS = 600


def speed(bench: Bench) -> Iterator[Figure]:
    """The first two minutes, with every measure written."""
    out = str(Path(bench.scratch.name, "mesonet"))
    meso, packet = bench.race(
        bench.netladder("mesonet", "--set", f"mesonet.MI={INTERVALS}", "--out", out), bench.netladder("tree-8")
    )
    ratio = meso.hops_a_second / packet.hops_a_second
    yield at_least("mesonet", "router visits a second over packet-hops a second on tree-8", ratio, 2, "{:.1f}×")
    yield at_most("mesonet", "memory with all measures written", meso.megabytes, 60, "{:.0f} MB")


def whole(bench: Bench) -> Iterator[Figure]:
    (timing,) = bench.race(bench.netladder("mesonet"))
    yield plain("mesonet", "time for all 20 minutes", timing.wall_s, "{:.0f} s")


SECTIONS = {"meso": speed, "meso-whole": whole}
