"""Runs bulk flows along a chain of drop-tail links on this machine's own TCP, in real time. Needs root.

The two ends live in network namespaces made for the run; linux_path.c plays the links between them.
"""

import contextlib
import ctypes
import fcntl
import os
import socket
import struct
import subprocess
import threading
import time
from collections.abc import Iterator

from build import built
from scenario import HEADER_BYTES, Flow, Rows, Scenario, Unsupported

ALGORITHMS = {"newreno": "reno", "cubic": "cubic", "bbr": "bbr"}
ADDRESSES = ("192.0.2.1", "192.0.2.2")
CLONE_NEWNET, TUNSETIFF, IFF_TUN_NO_PI = 0x40000000, 0x400454CA, 0x1001


@contextlib.contextmanager
def new_namespace() -> Iterator[None]:
    """Whatever this thread opens inside the block belongs to a namespace that ends with it."""
    libc = ctypes.CDLL(None, use_errno=True)
    with open("/proc/thread-self/ns/net") as home:
        if libc.unshare(CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), "cannot make a network namespace")
        try:
            yield
        finally:
            libc.setns(home.fileno(), CLONE_NEWNET)


def open_host(side: int, scenario: Scenario) -> tuple[int, list[socket.socket]]:
    tcp = scenario.flows[0].tcp
    with new_namespace():
        tun = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(tun, TUNSETIFF, struct.pack("16sH", b"path", IFF_TUN_NO_PI))
        for command in (
            f"ip link set path up mtu {tcp['mss'] + HEADER_BYTES} txqueuelen 10000",
            f"ip address add {ADDRESSES[side]} dev path",
            f"ip route add {ADDRESSES[1 - side]} dev path initcwnd {tcp['initial_window']} quickack {int(not tcp['delayed_ack'])}",
            "sysctl -q net.ipv4.tcp_timestamps=0 net.ipv4.tcp_comp_sack_nr=0",
        ):
            subprocess.run(command.split(), check=True)
        for name in ("tcp_rmem", "tcp_wmem"):
            subprocess.run(["sysctl", "-q", f"net.ipv4.{name}=4096 8000000 32000000"], check=True)
        return tun, [socket.socket() for _ in scenario.flows]


def send(flow: Flow, sender: socket.socket, port: int) -> None:
    time.sleep(flow.start)
    sender.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, ALGORITHMS[flow.tcp["cc"]].encode())
    sender.connect((ADDRESSES[1], port))
    while True:
        sender.sendall(bytes(1 << 18))


def receive(listener: socket.socket, received: list[int], i: int) -> None:
    connection, _ = listener.accept()
    while data := connection.recv(1 << 20):
        received[i] += len(data)


def measure(scenario: Scenario) -> Rows:
    links, flows = scenario.links, scenario.flows
    is_chain = all((link.a, link.b, link.queue["kind"]) == (i, i + 1, "droptail") for i, link in enumerate(links))
    is_bulk = all((f.source, f.sink, f.segments, f.udp_rate) == (0, len(links), 0, 0) for f in flows)
    is_linux = all(f.tcp["sack"] and f.tcp["cc"] in ALGORITHMS and f.tcp["max_window"] >= 1_000_000 for f in flows)
    if not (is_chain and is_bulk and is_linux):
        raise Unsupported(
            "the Linux peer runs bulk SACK flows of Reno, CUBIC or BBR along one chain of drop-tail links"
        )
    (tun_a, senders), (tun_b, listeners) = open_host(0, scenario), open_host(1, scenario)
    words = [tun_a, tun_b] + [x for link in links for x in (link.rate, link.delay, link.buffer, link.loss)]
    command = [str(word) for word in (built("linux_path.c", "gcc"), *words)]
    received = [0] * len(flows)
    rows: Rows = {}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, pass_fds=(tun_a, tun_b)
    ) as path:
        assert path.stdout
        started = time.monotonic()
        for i, flow in enumerate(flows):
            listeners[i].bind((ADDRESSES[1], 5000 + i))
            listeners[i].listen()
            threading.Thread(target=receive, args=(listeners[i], received, i), daemon=True).start()
            threading.Thread(target=send, args=(flow, senders[i], 5000 + i), daemon=True).start()
        for tag, when in (("begin", scenario.warmup), ("end", scenario.duration)):
            time.sleep(started + when - time.monotonic())
            rows |= {(tag, "flow", i): [received[i] / flow.tcp["mss"], -1] for i, flow in enumerate(flows)}
            print(file=path.stdin, flush=True)
            rows |= {
                (tag, "link", i): [float(x) for x in path.stdout.readline().split()] for i in range(2 * len(links))
            }
    return rows
