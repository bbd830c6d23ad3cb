"""Runs netladder and its peers as whole processes, and keeps what each run cost."""

import json
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEERS = ROOT / "tools/peers"


class Failure(Exception):
    """A program is missing, or ended badly."""


@dataclass
class Run:
    """What one process cost and gave. Zero stands for what the program does not report."""

    wall_s: float
    cpu_s: float
    memory_bytes: float = 0
    packet_hops: int = 0
    goodput_bps: float = 0
    setup_s: float = 0


@dataclass
class Job:
    name: str
    run: Callable[[], Run]


@dataclass
class Timing:
    """The repeats of one job."""

    name: str
    runs: list[Run] = field(default_factory=list)

    @property
    def wall_s(self) -> float:
        return statistics.median(run.wall_s for run in self.runs)

    @property
    def setup_s(self) -> float:
        return statistics.median(run.setup_s for run in self.runs)

    @property
    def megabytes(self) -> float:
        return max(run.memory_bytes for run in self.runs) / 1e6

    @property
    def hops_a_second(self) -> float:
        return self.runs[0].packet_hops / self.wall_s

    @property
    def goodput_bps(self) -> float:
        return self.runs[0].goodput_bps

    def cells(self) -> list[str]:
        walls = [run.wall_s for run in self.runs]
        return [
            self.name,
            f"{self.wall_s:.3g} s ({min(walls):.3g} to {max(walls):.3g})",
            f"{statistics.median(run.cpu_s for run in self.runs):.3g} s",
            f"{self.hops_a_second / 1e6:.1f} M/s" if self.hops_a_second else "",
            f"{self.megabytes:.1f} MB" if self.megabytes else "",
        ]


def scenario(case: str) -> Path:
    """A file of bench/, or else a built-in example."""
    own = ROOT / "bench" / f"{case}.toml"
    return own if own.exists() else ROOT / "scenarios" / own.name


def duration_s(case: str) -> int:
    return int(tomllib.loads(scenario(case).read_text())["duration"].removesuffix("s"))


def timed(*command: str | Path) -> tuple[Run, str]:
    """Runs a command to its end; gives its times and its output."""

    def cpu_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    cpu_before, started = cpu_s(), time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        raise Failure(str(error)) from error
    run = Run(time.perf_counter() - started, cpu_s() - cpu_before)
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))} ended with status {done.returncode}: {done.stderr.strip()}")
    return run, done.stdout


class Bench:
    """Makes jobs, and races them."""

    def __init__(self, program: Path, repeats: int, att_map: Path | None = None) -> None:
        self.program, self.repeats, self.att_map = program, repeats, att_map
        self.log: list[Timing] = []
        self.scratch = tempfile.TemporaryDirectory()

    def race(self, *jobs: Job) -> list[Timing]:
        """Runs the jobs in turn, again and again, so that a slow spell of the machine falls on all alike."""
        timings = [Timing(job.name) for job in jobs]
        for _ in range(self.repeats):
            for job, timing in zip(jobs, timings, strict=True):
                timing.runs.append(job.run())
                print(f"{job.name}: {timing.runs[-1].wall_s:.3g} s", file=sys.stderr)
        self.log += timings
        return timings

    def netladder(self, case: str, *options: str, threads: int = 1) -> Job:
        arguments = ["--threads", str(threads), *options]

        def run() -> Run:
            cost, output = timed(self.program, "run", scenario(case), "--json", *arguments)
            summary = json.loads(output)
            # The system's figure for a child is never below this interpreter's own memory.
            memory, totals = summary["run"]["peak_memory_bytes"], summary["totals"]
            hops = summary["mesonet"]["router_visits"] if "mesonet" in summary else totals.get("packet_hops", 0)
            return Run(cost.wall_s, cost.cpu_s, memory, hops, totals["goodput_bps"], summary["run"]["setup_s"])

        return Job(f"netladder {case} {' '.join(arguments)}", run)

    def ns2(self, case: str) -> Job:
        """Counts the process of `ns` alone, without link monitors, and not the script that drives it."""
        if not shutil.which("ns"):
            raise Failure("ns-2 is missing; on Debian: apt-get install --no-install-recommends ns2")

        def run() -> Run:
            summary = json.loads(timed(sys.executable, PEERS / "run.py", "ns2", scenario(case), "--timing")[1])
            cost, goodput = summary["run"], summary["totals"]["goodput_bps"]
            return Run(cost["wall_s"], cost["cpu_s"], cost["peak_memory_bytes"], goodput_bps=goodput)

        return Job(f"ns-2 {case}", run)

    def prototype(self, case: str) -> Job:
        """ceiling.rs in `time` mode, on the dumbbell or a tree."""
        binary = Path(self.scratch.name, "ceiling")
        if not binary.exists():
            timed("rustc", "-O", "-C", "target-cpu=native", PEERS / "ceiling.rs", "-o", binary)

        def run() -> Run:
            cost, output = timed(binary, case.removeprefix("tree-"), str(duration_s(case)), "time")
            return Run(cost.wall_s, cost.cpu_s, packet_hops=int(re.findall(r"(\d+) hops,", output)[0]))

        return Job(f"prototype {case}", run)
