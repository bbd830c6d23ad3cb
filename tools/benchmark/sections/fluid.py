"""The solvers of the fluid engine against one another."""

from collections.abc import Iterator
from functools import partial

from figures import Figure, at_least, at_most, plain
from timing import Bench, Job

SPEEDUPS = {"cubic": 100, "highspeed": 100, "newreno": 20, "htcp": 20, "scalable": 10}
CONTROLS = [*SPEEDUPS, "bic", "compound", "fast", "reno", "tahoe"]


def fluid(bench: Bench, *settings: str) -> Job:
    options = [word for setting in settings for word in ("--set", setting)]
    return bench.netladder("fluid", "--engine", "fluid", *options)


def against_fixed_steps(cc: str, bench: Bench) -> Iterator[Figure]:
    for rate in ("1Gbps", "10Gbps"):
        case, settings = f"{cc} at {rate}", (f"tcp.cc={cc}", f"params.rate={rate}", "duration=200000s")
        adaptive, fixed = bench.race(fluid(bench, *settings), fluid(bench, *settings, "fluid.step=1ms"))
        distance = abs(adaptive.goodput_bps / fixed.goodput_bps - 1)
        yield at_most(case, "goodput's distance from that of 1 ms steps", distance, 0.02, "{:.2%}")
        yield at_least(case, "speed over 1 ms steps", fixed.wall_s / adaptive.wall_s, SPEEDUPS.get(cc, 1), "{:.0f}×")


def bandwidth(bench: Bench) -> Iterator[Figure]:
    for cc in CONTROLS:
        jobs = (
            fluid(bench, f"tcp.cc={cc}", f"params.rate={rate}", "duration=200000s") for rate in ("1Gbps", "400Gbps")
        )
        slow, fast = bench.race(*jobs)
        yield at_most(cc, "cost at 400 Gb/s over that at 1 Gb/s", fast.wall_s / slow.wall_s, 1.5, "{:.2f}×")


def paper(bench: Bench) -> Iterator[Figure]:
    """The paper's two speeds against steps of one packet time throughout."""
    for rate, packet_time, duration in (("500Mbps", "16us", 2000), ("2Gbps", "4us", 500), ("10Gbps", "0.8us", 200)):
        settings = ("tcp.cc=highspeed", f"params.rate={rate}", f"duration={duration}s", "warmup=0s")
        two_speeds, packets = bench.race(
            fluid(bench, *settings, "fluid.step=paper"), fluid(bench, *settings, f"fluid.step={packet_time}")
        )
        yield at_least(rate, "the paper's method over packet times", packets.wall_s / two_speeds.wall_s, 5, "{:.0f}×")


def loss(bench: Bench) -> Iterator[Figure]:
    for probability in ("0", "1e-8", "1e-6", "1e-4", "1e-2"):
        (timing,) = bench.race(fluid(bench, f"link.1.loss={probability}"))
        yield plain(f"loss {probability}", "time for 20,000 s", timing.wall_s, "{:.3f} s")


def flows(bench: Bench) -> Iterator[Figure]:
    for count in (10, 100, 1000, 10_000):
        (timing,) = bench.race(fluid(bench, f"flow.first.count={count - 1}", "duration=200s", "warmup=20s"))
        yield plain(f"{count} flows", "time for 200 s", timing.wall_s, "{:.3f} s")


SECTIONS = {
    **{f"fluid-{cc}": partial(against_fixed_steps, cc) for cc in CONTROLS},
    "fluid-bandwidth": bandwidth,
    "fluid-paper": paper,
    "fluid-loss": loss,
    "fluid-flows": flows,
}
