"""The speed and the memory of the packet engine."""

from collections.abc import Iterator
from functools import partial

from figures import Figure, at_least, at_most
from timing import Bench, Timing, duration_s


def against_ns2(case: str, times: float, bench: Bench) -> Iterator[Figure]:
    ours, theirs = bench.race(bench.netladder(case), bench.ns2(case))
    yield at_least(case, "speed over ns-2's", theirs.wall_s / ours.wall_s, times, "{:.1f}×")
    yield at_most(
        case, "goodput's distance from ns-2's", abs(ours.goodput_bps / theirs.goodput_bps - 1), 0.07, "{:.1%}"
    )


def share_of_prototype(case: str, ours: Timing, prototype: Timing) -> Figure:
    share = ours.hops_a_second / prototype.hops_a_second
    return at_least(case, "packet-hops a second, of the prototype's", share, 0.40, "{:.0%}")


def tree_8(bench: Bench) -> Iterator[Figure]:
    yield share_of_prototype("tree-8", *bench.race(bench.netladder("tree-8"), bench.prototype("tree-8")))


def tree_16(bench: Bench) -> Iterator[Figure]:
    case = "tree-16"
    one, two, prototype = bench.race(bench.netladder(case), bench.netladder(case, threads=2), bench.prototype(case))
    yield share_of_prototype(case, one, prototype)
    yield at_least(case, "speed on two threads over one", one.wall_s / two.wall_s, 1.6, "{:.2f}×")
    yield at_most(case, "memory, the more of one thread and two", max(one.megabytes, two.megabytes), 80, "{:.1f} MB")


def long_fat(bench: Bench) -> Iterator[Figure]:
    ours, dumbbell = bench.race(bench.netladder("long-fat"), bench.netladder("dumbbell"))
    share = ours.hops_a_second / dumbbell.hops_a_second
    yield at_least("long-fat", "packet-hops a second, of our own on dumbbell", share, 0.5, "{:.0%}")


def churn_memory(bench: Bench) -> Iterator[Figure]:
    ten_times = f"duration={10 * duration_s('churn')}s"
    short, long = bench.race(bench.netladder("churn"), bench.netladder("churn", "--set", ten_times))
    yield at_most("churn", "more memory for ten times as long", long.megabytes - short.megabytes, 2, "{:.1f} MB")


SECTIONS = {
    "dumbbell": partial(against_ns2, "dumbbell", 5),
    "churn": partial(against_ns2, "churn", 5),
    "tree-4": partial(against_ns2, "tree-4", 7),
    "tree-8": tree_8,
    "tree-16": tree_16,
    "long-fat": long_fat,
    "churn-memory": churn_memory,
}
