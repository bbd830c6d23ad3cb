//! What held a connection back: first what it saw itself, then what the links on its path went through.

use netladder_model::{Demand, Limit, Network, PortFigures, PortId};
use serde::{Deserialize, Serialize};

use crate::lane::Record;

/// Round trips this much above the base show a standing queue.
const QUEUED: f64 = 1.5;

/// What a connection's own figures show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symptom {
    FullWindow,
    FullPath,
    OverBeforeFull,
    Unclear,
}

impl Symptom {
    pub const ALL: [Symptom; 4] = [Symptom::FullWindow, Symptom::FullPath, Symptom::OverBeforeFull, Symptom::Unclear];

    pub fn of(network: &Network, record: &Record, goodput_bps: f64) -> Symptom {
        let demand = network.demands[record.demand as usize];
        let (group, rtt) = (network.group(demand), record.counters.rtt_mean().unwrap_or(0.0));
        let packets_a_second = goodput_bps / (8.0 * f64::from(group.mss));
        let wire_bps = packets_a_second * 8.0 * f64::from(group.packet_bytes());
        let max_window = group.tcp().and_then(|tcp| tcp.max_window).map_or(f64::INFINITY, f64::from);
        if network.path(demand).iter().any(|&port| wire_bps > Limit::SATURATED * network.spec(port).rate.bps()) {
            Symptom::FullPath
        } else if packets_a_second * rtt > Limit::NEAR_CEILING * max_window {
            Symptom::FullWindow
        } else if rtt > QUEUED * network.base_round_trip(demand).seconds() {
            Symptom::FullPath
        } else if record.size.is_some() && record.never_left_slow_start {
            Symptom::OverBeforeFull
        } else {
            Symptom::Unclear
        }
    }
}

/// What the links of a demand's path went through.
pub(crate) struct PathReading {
    /// The port that signalled congestion most, or else the busiest.
    worst: PortId,
    is_saturated: bool,
    /// The share of its packets that it dropped or marked.
    signal: f64,
    /// The share of packets lost on the wire.
    loss: f64,
}

/// The port that most held a demand back, among those seen so far.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Suspect {
    figures: PortFigures,
    /// Its place among the demand's ports, which settles a tie.
    place: usize,
}

impl Suspect {
    /// The worst of the demand's ports that have `figures`.
    pub fn find(network: &Network, demand: Demand, figures: impl Fn(PortId) -> Option<PortFigures>) -> Option<Suspect> {
        let back = network.return_path(demand).map(|port| (port, true));
        let ports = back.chain(network.path(demand).iter().map(|&port| (port, false)));
        let suspects = ports.enumerate().filter_map(|(place, (port, is_back))| {
            // An ACK's way back counts only where it is saturated.
            Some(Suspect { figures: figures(port)?, place }).filter(|suspect| !is_back || suspect.is_saturated())
        });
        suspects.reduce(Suspect::worse)
    }

    pub fn worse(self, other: Suspect) -> Suspect {
        let rank = |suspect: Suspect| {
            let PortFigures { utilization, queue_mean_packets, .. } = suspect.figures;
            (suspect.is_saturated(), suspect.signal(), queue_mean_packets * utilization, utilization, suspect.place)
        };
        if rank(other) > rank(self) { other } else { self }
    }

    fn is_saturated(&self) -> bool {
        self.figures.utilization >= Limit::SATURATED
    }

    fn signal(&self) -> f64 {
        self.figures.drop_ratio + self.figures.mark_ratio.unwrap_or(0.0)
    }
}

impl PathReading {
    pub fn new(network: &Network, demand: Demand, worst: Suspect) -> PathReading {
        let path = network.path(demand);
        let listed =
            |port: PortId| if port.is_forward() && !network.spec(port).drop.is_empty() { f64::EPSILON } else { 0.0 };
        PathReading {
            worst: worst.figures.port,
            is_saturated: worst.is_saturated(),
            signal: worst.signal(),
            loss: path.iter().map(|&port| network.loss(port) + listed(port)).sum(),
        }
    }

    pub fn tcp_limit(&self, symptom: Symptom, is_sized: bool) -> Limit {
        match symptom {
            Symptom::OverBeforeFull => Limit::Size,
            Symptom::FullPath => Limit::Link(self.worst),
            _ if self.is_saturated => Limit::Link(self.worst),
            Symptom::FullWindow => Limit::Window,
            Symptom::Unclear if self.signal > self.loss => Limit::Link(self.worst),
            Symptom::Unclear if self.loss > 0.0 => Limit::Loss,
            Symptom::Unclear if is_sized => Limit::Size,
            Symptom::Unclear => Limit::Duration,
        }
    }

    /// A stream that loses under a twentieth of its packets gets the rate that it asked for.
    pub fn udp_limit(&self) -> Limit {
        if self.signal.max(self.loss) < 1.0 - Limit::SATURATED {
            Limit::Rate
        } else if self.signal > self.loss {
            Limit::Link(self.worst)
        } else {
            Limit::Loss
        }
    }
}
