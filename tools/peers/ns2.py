"""Writes a scenario as an ns-2 script that prints the rows which run.py reads."""

from scenario import HEADER_BYTES, Flow, Link, Scenario, Unsupported, quantity

CLASSIC = {"tahoe": "Agent/TCP", "reno": "Agent/TCP/Reno", "newreno": "Agent/TCP/Newreno"}
LINUX = {"cubic", "bic", "highspeed", "htcp", "scalable", "compound", "vegas"}
RED_QUEUE_SETTINGS = "bytes_ false queue_in_bytes_ false wait_ false use_mark_p_ false"
PROCEDURES = """
proc finished {i} { global ns done; set done($i) [$ns now] }
proc delivered {i} {
    global agent sink
    if {![info exists agent($i)]} { return 0 }
    if {[$agent($i) info class] == "Agent/UDP"} { return [$sink($i) set npkts_] }
    return [expr max(0, [$agent($i) set ack_])]
}
proc counters {m} {
    set area [$m get-pkts-integrator]
    $area newpoint [[Simulator instance] now] [$m set pkts_]
    return [list [$m set bdepartures_] [$m set parrivals_] [$m set pdrops_] [$area set sum_]]
}
proc report {tag} {
    global flows monitors monitor done
    for {set i 0} {$i < $flows} {incr i} {
        puts "$tag flow $i [delivered $i] [expr {[info exists done($i)] ? $done($i) : -1}]"
    }
    for {set i 0} {$i < $monitors} {incr i} { puts "$tag link $i [counters $monitor($i)]" }
}
"""


def link_lines(link: Link) -> list[str]:
    queue, lines = link.queue, []
    if queue["kind"] not in ("droptail", "red"):
        raise Unsupported(f"ns-2 has no {queue['kind']} queue")
    if queue["kind"] == "red":
        words = f"""{RED_QUEUE_SETTINGS} thresh_ {queue["min"]} maxthresh_ {queue["max"]} linterm_ {1 / queue["max_p"]}
            q_weight_ {queue.get("weight", 0.002)} gentle_ {queue.get("gentle", False)} setbit_ {queue.get("ecn", False)}"""
        lines.append(f"foreach {{k v}} {{{words.lower()}}} {{ Queue/RED set $k $v }}")
    kind = "RED" if queue["kind"] == "red" else "DropTail"
    a, b = f"$n({link.a})", f"$n({link.b})"
    lines.append(f"$ns duplex-link {a} {b} {link.rate:.0f} {link.delay} {kind}")
    # An ns-2 drop-tail queue holds one packet fewer than its limit.
    lines += [f"$ns queue-limit {x} {y} {link.buffer + 1}" for x, y in ((a, b), (b, a))]
    if link.loss:
        lines.append(f"set e [new ErrorModel]; $e unit pkt; $e set rate_ {link.loss}")
        lines.append(
            f"$e ranvar [new RandomVariable/Uniform]; $e drop-target [new Agent/Null]; $ns link-lossmodel $e {a} {b}"
        )
    return lines


def flow_lines(i: int, flow: Flow) -> list[str]:
    tcp, cc = flow.tcp, flow.tcp["cc"]
    size = tcp["mss"] + HEADER_BYTES
    connect = f"$ns attach-agent $n({flow.source}) $a; $ns attach-agent $n({flow.sink}) $s; $ns connect $a $s; set agent({i}) $a; set sink({i}) $s"
    if flow.udp_rate:
        return [
            f"set a [new Agent/UDP]; $a set packetSize_ {size}; set s [new Agent/LossMonitor]; {connect}",
            f"set c [new Application/Traffic/CBR]; $c set packetSize_ {size}; $c set rate_ {flow.udp_rate:.0f}",
            f'$c attach-agent $a; $ns at {flow.start} "$c start"',
        ]
    if cc not in CLASSIC and cc not in LINUX:
        raise Unsupported(f"ns-2 has no {cc}")
    sender = "Agent/TCP/Linux" if cc in LINUX else "Agent/TCP/Sack1" if tcp["sack"] else CLASSIC[cc]
    receiver = "Agent/TCPSink" + "/Sack1" * tcp["sack"] + "/DelAck" * tcp["delayed_ack"]
    lines = [
        f"set a [new {sender}]; set s [new {receiver}]; $s set interval_ 40ms",
        f"$a set packetSize_ {tcp['mss']}; $a set window_ {tcp['max_window']}; $a set windowInit_ {tcp['initial_window']}",
        f"$a set minrto_ {quantity(tcp['min_rto'])}; $a set rtxcur_init_ 1; $a set ecn_ {int(tcp['ecn'])}",
    ]
    if cc in LINUX:
        lines.append(f'$a set timestamps_ true; $s set ts_echo_rfc1323_ true; $ns at 0 "$a select_ca {cc}"')
    if flow.segments:
        lines.append(f"$a proc done {{}} {{ finished {i} }}")
    return lines + [connect, f'$ns at {flow.start} "$a advanceby {flow.segments or 2_000_000_000}"']


def script(scenario: Scenario, seed: int, watch_links: bool) -> str:
    lines = [
        "remove-all-packet-headers; add-packet-header IP TCP Flags RTP",
        f"set ns [new Simulator]; $defaultRNG seed {seed}",
        f"Queue/RED set mean_pktsize_ {scenario.flows[0].tcp['mss'] + HEADER_BYTES}",
        f"for {{set i 0}} {{$i < {len(scenario.nodes)}}} {{incr i}} {{ set n($i) [$ns node] }}",
        f"set flows {len(scenario.flows)}; set monitors {2 * len(scenario.links) * watch_links}",
        PROCEDURES,
    ]
    for i, link in enumerate(scenario.links):
        lines += link_lines(link)
        for side, (a, b) in enumerate(((link.a, link.b), (link.b, link.a)) if watch_links else ()):
            lines.append(f"set monitor({2 * i + side}) [$ns monitor-queue $n({a}) $n({b}) stdout 1e9]")
    for i, flow in enumerate(scenario.flows):
        lines += flow_lines(i, flow)
    lines.append('$ns at 0 {puts "setup [expr [clock milliseconds] / 1e3]"}')
    lines.append(f'$ns at {scenario.warmup} "report begin"; $ns at {scenario.duration} "report end; exit 0"; $ns run')
    return "\n".join(lines) + "\n"
