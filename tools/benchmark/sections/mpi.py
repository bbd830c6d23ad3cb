"""The packet engine in two MPI processes against one."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from figures import Figure, at_least, at_most
from timing import ROOT, Bench, Job, Run, Timing, scenario, timed

# On this machine alone.
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"


@cache
def with_mpi(program: Path) -> Path:
    """The program itself if it is linked with MPI, or else a release build that is."""
    if b"libmpi" in program.read_bytes():
        return program
    target = ROOT / "target/mpi"
    manifest = ROOT / "Cargo.toml"
    timed(
        "cargo", "build", "--release", "--locked", "--features=mpi", "--manifest-path", manifest, "--target-dir", target
    )
    return target / "release/netladder"


def one_and_two(bench: Bench, case: str) -> list[Timing]:
    """One thread a process. Two pay for the launcher and for MPI's start-up, and one does not."""
    program = with_mpi(bench.program)

    def job(name: str, *launcher: str) -> Job:
        def run() -> Run:
            cost, output = timed(*launcher, program, "run", scenario(case), "--json", "--threads", "1")
            summary = json.loads(output)
            return Run(cost.wall_s, cost.cpu_s, summary["run"]["peak_memory_bytes"], summary["totals"]["packet_hops"])

        return Job(f"netladder {case} in {name}", run)

    return bench.race(job("one process"), job("two processes", *MPIRUN.split(), "-n", "2"))


def speed(bench: Bench) -> Iterator[Figure]:
    one, two = one_and_two(bench, "tree-16")
    yield at_least("tree-16", "speed in two processes over one", one.wall_s / two.wall_s, 1.4, "{:.2f}×")


def memory(bench: Bench) -> Iterator[Figure]:
    one, two = one_and_two(bench, "tree-32")
    yield at_most(
        "tree-32", "memory of the larger of two processes, of one's", two.megabytes / one.megabytes, 0.7, "{:.0%}"
    )


SECTIONS = {"mpi-speed": speed, "mpi-memory": memory}
