"""Time Warp beside one thread, and beside conservative windows."""

import json
from collections.abc import Iterator
from functools import partial

from figures import Figure, at_least, plain
from timing import Bench, scenario, timed

OPTIMISTIC = ("--sync", "optimistic")


def time_warp(case: str, target: float | None, bench: Bench) -> Iterator[Figure]:
    one, windows, warp = bench.race(
        bench.netladder(case), bench.netladder(case, threads=2), bench.netladder(case, *OPTIMISTIC, threads=2)
    )
    run = json.loads(timed(bench.program, "run", scenario(case), "--json", "--threads", "2", *OPTIMISTIC)[1])["run"]
    kept, speed = 1 - run["rolled_back"] / run["events"], one.wall_s / warp.wall_s
    yield plain(case, "conservative, two threads over one", one.wall_s / windows.wall_s, "{:.2f}×")
    what = "Time Warp, two threads over one"
    yield at_least(case, what, speed, target, "{:.2f}×") if target else plain(case, what, speed, "{:.2f}×")
    yield at_least(case, "events kept by Time Warp", kept, 0.97, "{:.2%}")


SECTIONS = {
    "time-warp-tree-16": partial(time_warp, "tree-16", 1.3),
    "time-warp-tree-4": partial(time_warp, "tree-4", None),
    "time-warp-dumbbell": partial(time_warp, "dumbbell", None),
}
