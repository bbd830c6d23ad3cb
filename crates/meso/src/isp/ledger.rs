//! Counts what flows and routers did, over the run and over each measurement interval.

use netladder_model::{ClassSummary, Router};

use super::clock::Tick;
use super::domain::Domains;
use super::flow::{Flow, Incidents, Notice, Phase, Transfer};
use super::plan::Plan;
use super::queue::Counts;

/// Zero where there is nothing to divide by.
pub(super) fn ratio(sum: f64, count: u64) -> f64 {
    if count == 0 { 0.0 } else { sum / count as f64 }
}

/// What the routers and hosts have carried so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Traffic {
    pub data_in: u64,
    pub data_out: u64,
    data_out_by_class: [u64; 6],
    /// By the place of a router.
    pub routers: Vec<Counts>,
    waiting: Vec<usize>,
    /// On the monitored link of each tier.
    monitored: [Option<u64>; 3],
}

impl Traffic {
    pub fn of(plan: &Plan, domains: &Domains) -> Traffic {
        let count = plan.buffers.len();
        let mut traffic =
            Traffic { routers: vec![Counts::default(); count], waiting: vec![0; count], ..Traffic::default() };
        let watched = [plan.watch.pop_link.map(Router::Pop), plan.watch.access_link.map(Router::Access)];
        traffic.monitored[0] =
            plan.watch.backbone_link.map(|link| domains[plan.mesonet.tiers.links[link].from].fabric.sent_on(link));
        for domain in domains {
            traffic.data_in += domain.hosts.data_in;
            traffic.data_out += domain.hosts.data_out;
            traffic.data_out_by_class.iter_mut().zip(domain.hosts.data_out_by_class).for_each(|(sum, out)| *sum += out);
            for (router, reading) in domain.fabric.readings() {
                let place = plan.place(router);
                (traffic.routers[place], traffic.waiting[place]) = (reading.counts, reading.waiting);
                if let Some(tier) = watched.iter().position(|&watched| watched == Some(router)) {
                    traffic.monitored[1 + tier] = Some(reading.from_parent);
                }
            }
        }
        traffic
    }
}

/// The flows of one class, or of all, in an interval.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FlowSample {
    pub active: u64,
    pub connecting: u64,
    pub in_slow_start: u64,
    pub alternate: u64,
    pub completed: u64,
    pub failed: u64,
    pub data_out: u64,
    pub incidents: Incidents,
    /// Summed over the active flows.
    pub windows: f64,
    pub round_trips: f64,
    /// Summed over the completed flows.
    pub retransmission_rates: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RouterSample {
    pub active: u64,
    pub dropped: u64,
    pub fullness: f64,
    pub utilization: f64,
    /// These three, of access routers alone.
    pub failed: u64,
    pub no_receivers: u64,
    pub incidents: Incidents,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LongLivedSample {
    /// None before it starts.
    pub mode: Option<&'static str>,
    pub control: Option<u8>,
    pub window: f64,
    pub round_trip: f64,
    pub received: u64,
    pub incidents: Incidents,
}

/// One measurement interval.
#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    pub all: FlowSample,
    pub classes: [FlowSample; 6],
    pub routers: Vec<RouterSample>,
    pub long_lived: Vec<LongLivedSample>,
    pub data_in: u64,
    pub monitored: [Option<u64>; 3],
    /// The observation point, the access router and the packets, where there were any.
    pub matrix: Vec<[u64; 3]>,
}

impl Sample {
    fn new(plan: &Plan) -> Sample {
        let routers = vec![RouterSample::default(); plan.buffers.len()];
        Sample {
            routers,
            long_lived: vec![LongLivedSample::default(); plan.mesonet.long_lived.len()],
            ..Sample::default()
        }
    }

    /// Changes the figures of a flow's class, and of all flows.
    fn count(&mut self, transfer: &Transfer, change: impl Fn(&mut FlowSample)) {
        change(&mut self.all);
        change(&mut self.classes[usize::from(transfer.class)]);
    }

    fn add_incidents(&mut self, plan: &Plan, transfer: &Transfer, incidents: &Incidents) {
        self.count(transfer, |flows| flows.incidents.add(incidents));
        ends(plan, transfer).into_iter().for_each(|place| self.routers[place].incidents.add(incidents));
    }
}

/// The places of a flow's access routers.
fn ends(plan: &Plan, transfer: &Transfer) -> [usize; 2] {
    [transfer.from, transfer.to].map(|access| plan.place(Router::Access(access.into())))
}

/// Handshakes and completed flows, over the run so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outcomes {
    pub completed: u64,
    pub failed: u64,
    /// Of a class, those that succeeded; of an access router, all that ended.
    pub handshakes: u64,
    pub syns: u64,
    /// Summed over the completed flows.
    pub throughputs: f64,
}

pub(super) struct Ledger<'a> {
    pub plan: &'a Plan<'a>,
    pub started: u64,
    pub classes: [Outcomes; 6],
    /// By the place of a router, in a run that is recorded.
    pub routers: Vec<Outcomes>,
    sample: Sample,
    /// When the interval began, and the traffic until then.
    since: Tick,
    before: Traffic,
}

impl<'a> Ledger<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let count = plan.buffers.len();
        let before = Traffic { routers: vec![Counts::default(); count], ..Traffic::default() };
        let routers = vec![Outcomes::default(); count];
        Ledger { plan, started: 0, classes: Default::default(), routers, sample: Sample::new(plan), since: 0, before }
    }

    pub fn note(&mut self, notice: &Notice) {
        let (plan, transfer) = (self.plan, &notice.transfer);
        let class = &mut self.classes[usize::from(transfer.class)];
        match notice.phase {
            _ if transfer.is_long_lived => return,
            Phase::Completed => {
                class.completed += 1;
                class.throughputs += transfer.packets as f64 / plan.clock.time(notice.at - notice.connected).seconds();
            }
            Phase::Failed => class.failed += 1,
            _ => (class.handshakes, class.syns) = (class.handshakes + 1, class.syns + u64::from(notice.syns)),
        }
        if plan.is_recorded {
            self.record(notice);
        }
    }

    fn record(&mut self, notice: &Notice) {
        let (plan, transfer) = (self.plan, &notice.transfer);
        if notice.phase == Phase::Completed {
            let rate = (notice.sent - transfer.packets) as f64 / transfer.packets as f64;
            self.sample.count(transfer, |flows| {
                flows.completed += 1;
                flows.retransmission_rates += rate;
            });
            self.sample.add_incidents(plan, transfer, &notice.incidents);
            return plan.path(transfer.from, transfer.to).for_each(|place| self.routers[place].completed += 1);
        }
        let failed = u64::from(notice.phase == Phase::Failed);
        self.sample.count(transfer, |flows| flows.failed += failed);
        for place in ends(plan, transfer) {
            self.routers[place].handshakes += 1;
            self.routers[place].syns += u64::from(notice.syns);
            self.sample.routers[place].failed += failed;
        }
    }

    pub fn note_no_receiver(&mut self, access: usize) {
        self.sample.routers[self.plan.place(Router::Access(access))].no_receivers += 1;
    }

    /// Ends a measurement interval, and begins the next.
    pub fn close_interval(&mut self, domains: &mut Domains) -> Sample {
        let (plan, first_long_lived) = (self.plan, self.plan.mesonet.sources());
        self.since += plan.clock.interval;
        for near in 0..domains.len() {
            for slot in 0..domains[near].hosts.flows.items.len() {
                let flow = &mut domains[near].hosts.flows.items[slot];
                let (transfer, receiver) = (flow.transfer, flow.receiver.slot as usize);
                if let Some(seen) = self.observe(flow).filter(|_| transfer.is_long_lived) {
                    let receiver = &mut domains[plan.domain_of(transfer.to)].hosts.receivers.items[receiver];
                    self.sample.long_lived[(u64::from(transfer.source) - first_long_lived) as usize] =
                        LongLivedSample { received: std::mem::take(&mut receiver.received), ..seen };
                }
            }
        }
        self.add_traffic(Traffic::of(plan, domains));
        for (row, point) in domains.iter_mut().flat_map(|domain| domain.fabric.matrix_rows()).zip(1..) {
            let cells = row.iter_mut().zip(1..).filter(|(packets, _)| **packets > 0);
            self.sample.matrix.extend(cells.map(|(packets, access)| [point, access, std::mem::take(packets)]));
        }
        std::mem::replace(&mut self.sample, Sample::new(plan))
    }

    /// Counts a flow in the sample, and returns its own figures if it is active.
    fn observe(&mut self, flow: &mut Flow) -> Option<LongLivedSample> {
        let (plan, transfer) = (self.plan, flow.transfer);
        self.sample.count(&transfer, |flows| flows.connecting += u64::from(flow.phase == Phase::Connecting));
        if flow.phase != Phase::Active {
            return None;
        }
        let (incidents, mode) = (std::mem::take(&mut flow.incidents), flow.alternate_mode(plan, self.since));
        let (window, round_trip) = (flow.sender.window.size, plan.clock.steps_in(flow.sender.rto.smoothed()));
        self.sample.count(&transfer, |flows| {
            flows.active += 1;
            flows.in_slow_start += u64::from(flow.sender.in_initial_slow_start());
            flows.alternate += u64::from(mode.is_some());
            flows.windows += window;
            flows.round_trips += round_trip;
        });
        self.sample.add_incidents(plan, &transfer, &incidents);
        plan.path(transfer.from, transfer.to).for_each(|place| self.sample.routers[place].active += 1);
        let (mode, control) = (mode.or(Some("NORMAL")), Some(transfer.control));
        Some(LongLivedSample { mode, control, window, round_trip, received: 0, incidents })
    }

    fn add_traffic(&mut self, now: Traffic) {
        let (mesonet, before, sample) = (self.plan.mesonet, &self.before, &mut self.sample);
        (sample.data_in, sample.all.data_out) = (now.data_in - before.data_in, now.data_out - before.data_out);
        for (class, flows) in sample.classes.iter_mut().enumerate() {
            flows.data_out = now.data_out_by_class[class] - before.data_out_by_class[class];
        }
        sample.monitored = [0, 1, 2].map(|tier| Some(now.monitored[tier]? - before.monitored[tier].unwrap_or(0)));
        for (place, (router, figures)) in mesonet.routers().zip(&mut sample.routers).enumerate() {
            let forwarded = now.routers[place].forwarded - before.routers[place].forwarded;
            let queues = if matches!(router, Router::Backbone(_)) { 1.0 } else { 2.0 };
            figures.dropped = now.routers[place].dropped - before.routers[place].dropped;
            figures.fullness = (now.waiting[place] as f64 / (queues * self.plan.buffers[place] as f64)).min(1.0);
            figures.utilization = (forwarded as f64 / (mesonet.speed(router) * mesonet.interval_steps as f64)).min(1.0);
        }
        self.before = now;
    }

    pub fn class_summaries(&self) -> [ClassSummary; 6] {
        self.classes.map(|class| {
            let mut summary = ClassSummary::default();
            (summary.flows, summary.connections_failed) = (class.completed, class.failed);
            summary.throughput_pps = (class.completed > 0).then(|| ratio(class.throughputs, class.completed));
            summary.syns_per_connection = (class.handshakes > 0).then(|| ratio(class.syns as f64, class.handshakes));
            summary
        })
    }
}
