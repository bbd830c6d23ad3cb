//! A scenario's `[mesonet]` table: the parameters of MesoNet (NIST SP 500-282, section 3.2), and what follows from them.
//!
//! Times are in steps, sizes in packets and speeds in packets a step. Routers and links are numbered from 0.

mod summary;
mod tiers;

pub use self::summary::{ClassSummary, MesonetSummary};
pub use self::tiers::{AccessClass, AccessRouter, BackboneLink, Domain, PopRouter, Tiers};
use crate::{ControlSpec, Time};

/// A provider's network and its users. If it has sources, at least two backbone routers have receivers under them.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesonet {
    /// The routers and routes.
    pub tiers: Tiers,
    /// `M`: the steps of a measurement interval; at least 1.
    pub interval_steps: u64,
    /// `MI`: the measurement intervals of the run; at least 1.
    pub intervals: u64,
    /// `MB`: totals are reported after every so many intervals, and at the end; at least 1.
    pub buffered_intervals: u64,
    /// `basicTimeUnit`: the length of a step. No router or host takes less than a tick for a packet.
    pub step: Time,
    /// `exID`: the number in the names of the files.
    pub run_number: u64,
    /// `RandOffset`: with the network's seed, the root of the random streams.
    pub random_offset: u64,
    /// What users do.
    pub users: Users,
    /// How fast routers are.
    pub speeds: Speeds,
    /// `deltaX`: multiplies each link's delay; above zero.
    pub delay_factor: f64,
    /// `EB_DELAY`: added to the round trip of propagation for a flow's first estimate.
    pub estimated_buffer_delay: f64,
    /// `QszAlg`.
    pub buffer_rule: BufferRule,
    /// `Qfactor`: multiplies each buffer.
    pub buffer_factor: f64,
    /// The sources and receivers.
    pub hosts: Hosts,
    /// In the order of [`Mesonet::CONTROLS`].
    pub controls: [ControlSpec; 7],
    /// `prTCP` and the others, in the same order. They sum to 1, but for rounding.
    pub control_shares: [f64; 7],
    /// How every flow begins.
    pub slow_start: SlowStart,
    /// `LL_FLOWS` of them.
    pub long_lived: Vec<LongLivedFlow>,
    /// What is recorded beyond the usual measures.
    pub watch: Watch,
}

/// Think times and file sizes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Users {
    /// `lambdaOFF`: the mean of the exponential time between files; above zero.
    pub think_steps: f64,
    /// `lambdaON`: the mean of the Pareto size of a file; at least 1.
    pub file_packets: f64,
    /// `alpha`: its shape; above 1.
    pub shape: f64,
    /// `Fp`: the probability of a linked file.
    pub linked_probability: f64,
    /// `Fx`: multiplies a linked file's size.
    pub linked_factor: f64,
    /// `Jon`: the share of the run after which DD flows are jumbo; never, from 1 up.
    pub jumbo_from: f64,
    /// `Joff`: the share of the run after which they no longer are.
    pub jumbo_until: f64,
    /// `Jx`: multiplies a jumbo file's size.
    pub jumbo_factor: f64,
    /// `prON`, `prONsecond` and `prONthird`: the shares of the first three waves. The rest are the fourth.
    pub waves: [f64; 3],
}

/// The parameters from which routers' speeds follow. Each is above zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speeds {
    /// `R1`.
    pub base: f64,
    /// `R2`.
    pub pop_divisor: f64,
    /// `R3`.
    pub access_divisor: f64,
    /// `BBspeedup`.
    pub backbone_factor: f64,
    /// `Bfast`.
    pub fast_factor: f64,
    /// `Bdirect`.
    pub direct_factor: f64,
}

/// How large a router's queues are, before `Qfactor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BufferRule {
    /// 1: the mean round trip times its speed.
    RoundTrip,
    /// 2: that, over the square root of half the hosts under it.
    SquareRoot,
    /// 3: the mean of those two.
    Between,
    /// Any higher number: so many packets.
    Packets(u64),
}

/// The number, place and speed of sources and receivers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hosts {
    /// `baseSources`.
    pub base_sources: f64,
    /// `deltaU`: multiplies it.
    pub scale: f64,
    /// `probNsd`, `probNsf` and `probNs`: by [`AccessClass`].
    pub source_shares: [f64; 3],
    /// `probNrd`, `probNrf` and `probNr`: by [`AccessClass`].
    pub receiver_shares: [f64; 3],
    /// `Hbase`.
    pub base_speed: f64,
    /// `Hfast`.
    pub fast_speed: f64,
    /// `FastHostProb`.
    pub fast_probability: f64,
}

/// Limited slow start, in packets. Each is at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlowStart {
    /// `INITIAL_TCP_CWND`.
    pub initial_window: u32,
    /// `INITIAL_TCP_SS_THRESHOLD`.
    pub initial_threshold: u32,
    /// `MAX_SS_THRESHOLD`: above it the window grows more slowly.
    pub limited_above: u32,
}

/// A flow that never ends, with a source and a receiver of its own, under different backbone routers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LongLivedFlow {
    /// The access router of its source.
    pub source: usize,
    /// The access router of its receiver.
    pub receiver: usize,
    /// `LLon`: the share of the run after which it starts; never, from 1 up.
    pub start: f64,
    /// `SOURCE_TYPE`, as an index into [`Mesonet::controls`]. Without one, it is drawn as any source's is.
    pub control: Option<usize>,
}

/// The records that can be turned on and off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Watch {
    /// `BB_LINK_TO_MONITOR`: an index into [`Tiers::links`].
    pub backbone_link: Option<usize>,
    /// `POP_LINK_TO_MONITOR`: the POP whose link from its parent is counted.
    pub pop_link: Option<usize>,
    /// `ACCESS_LINK_TO_MONITOR`: the access router whose link from its parent is counted.
    pub access_link: Option<usize>,
    /// `FLOW_MATRIX`.
    pub flow_matrix: bool,
    /// `TRACE_TCP`: the states of one flow at a time.
    pub trace_states: bool,
    /// `TRACE_TCP`: its packets.
    pub trace_packets: bool,
    /// `WINDOW_CHECK`: its state at every ACK too.
    pub trace_window_checks: bool,
}

/// A router, by its tier and its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Router {
    /// Of [`Tiers::backbone`].
    Backbone(usize),
    /// Of [`Tiers::pops`].
    Pop(usize),
    /// Of [`Tiers::access`].
    Access(usize),
}

impl Mesonet {
    /// The only engine that takes it.
    pub const ENGINE: &str = "meso";
    /// The controls of `SOURCE_TYPE` 1 to 7, as `cc` spells them.
    pub const CONTROLS: [&str; 7] = ["reno", "highspeed", "compound", "scalable", "fast", "htcp", "bic"];

    /// The length of the run.
    pub fn duration(&self) -> Time {
        self.step * self.interval_steps * self.intervals
    }

    /// So many steps, to the nearest tick.
    pub fn time(&self, steps: f64) -> Time {
        Time((steps * self.step.0 as f64).round() as u64)
    }

    /// The sources under each access router of a class.
    pub fn sources_under(&self, class: AccessClass) -> u64 {
        self.hosts_under(self.hosts.source_shares[class as usize])
    }

    /// The receivers under each access router of a class.
    pub fn receivers_under(&self, class: AccessClass) -> u64 {
        self.hosts_under(4.0 * self.hosts.receiver_shares[class as usize])
    }

    fn hosts_under(&self, share: f64) -> u64 {
        (3.0 * self.hosts.scale * self.hosts.base_sources * share).round() as u64
    }

    /// All sources, without those of long-lived flows.
    pub fn sources(&self) -> u64 {
        self.tiers.access.iter().map(|router| self.sources_under(router.class)).sum()
    }

    /// All receivers, without those of long-lived flows.
    pub fn receivers(&self) -> u64 {
        self.tiers.access.iter().map(|router| self.receivers_under(router.class)).sum()
    }

    /// Every router: the backbone, the POPs, then the access routers.
    pub fn routers(&self) -> impl Iterator<Item = Router> + use<> {
        let backbone = (0..self.tiers.backbone.len()).map(Router::Backbone);
        let pops = (0..self.tiers.pops.len()).map(Router::Pop);
        backbone.chain(pops).chain((0..self.tiers.access.len()).map(Router::Access))
    }

    /// The packets that a router forwards in a step, over all its links.
    pub fn speed(&self, router: Router) -> f64 {
        let speeds = &self.speeds;
        let pop = speeds.base / speeds.pop_divisor;
        match router {
            Router::Backbone(_) => speeds.base * speeds.backbone_factor,
            Router::Pop(_) => pop,
            Router::Access(access) => {
                let factors = [speeds.direct_factor, speeds.fast_factor, 1.0];
                pop / speeds.access_divisor * factors[self.tiers.access[access].class as usize]
            }
        }
    }

    /// The packets that each queue of a router holds, at least 1, in the order of [`Mesonet::routers`].
    pub fn buffers(&self) -> Vec<u64> {
        let Tiers { backbone, pops, access, .. } = &self.tiers;
        let mut hosts = vec![0; backbone.len() + pops.len()];
        for router in access {
            let own = self.sources_under(router.class) + self.receivers_under(router.class);
            hosts.push(own);
            hosts[router.backbone] += own;
            if let Some(pop) = router.pop {
                hosts[backbone.len() + pop] += own;
            }
        }
        let round_trip = self.mean_round_trip();
        let buffer = |(router, hosts): (Router, u64)| {
            let full = round_trip * self.speed(router);
            let shared = full / (hosts as f64 / 2.0).max(1.0).sqrt();
            let packets = match self.buffer_rule {
                BufferRule::RoundTrip => full,
                BufferRule::SquareRoot => shared,
                BufferRule::Between => (full + shared) / 2.0,
                BufferRule::Packets(packets) => packets as f64,
            };
            ((packets * self.buffer_factor).round() as u64).max(1)
        };
        self.routers().zip(hosts).map(buffer).collect()
    }

    /// The propagation delay of a backbone link; at least a tick.
    pub fn link_delay(&self, link: usize) -> f64 {
        self.tiers.links[link].base_delay * self.delay_factor
    }

    /// The propagation between two backbone routers, there and back.
    pub fn round_trip(&self, from: usize, to: usize) -> f64 {
        self.tiers.route(from, to).iter().chain(self.tiers.route(to, from)).map(|&link| self.link_delay(link)).sum()
    }

    /// Its plain mean over the pairs of backbone routers.
    pub fn mean_round_trip(&self) -> f64 {
        let count = self.tiers.backbone.len();
        let sum: f64 = (0..count).flat_map(|from| (0..from).map(move |to| self.round_trip(from, to))).sum();
        sum / (count * (count - 1) / 2) as f64
    }
}
