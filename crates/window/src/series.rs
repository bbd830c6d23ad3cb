//! Samples the time series. It only reads, so watching a run does not change it.

use netladder_model::{FlowSample, GroupId, GroupSample, LinkSample, Observer, Time};

use crate::ledger::{Ledger, PortSums};
use crate::system::System;

/// What is watched, each with its sums at the last sample.
pub(crate) struct Sampler {
    due: Time,
    /// Packets.
    groups: Vec<f64>,
    demands: Vec<(usize, f64)>,
    rows: Vec<(usize, PortSums)>,
}

impl Sampler {
    pub fn new(system: &System, observer: &dyn Observer) -> Sampler {
        if !observer.wants_details() {
            return Sampler { due: Time::NEVER, groups: Vec::new(), demands: Vec::new(), rows: Vec::new() };
        }
        let network = system.network;
        let rows = network.watched_ports().into_iter().filter_map(|port| system.row_of(port));
        Sampler {
            due: network.series.interval,
            groups: vec![0.0; network.groups.len()],
            demands: network.watched_demands().into_iter().map(|demand| (demand, 0.0)).collect(),
            rows: rows.map(|row| (row, PortSums::default())).collect(),
        }
    }

    /// Takes the samples that are due by `until`, as long as the present solution holds. Returns how far it got, which
    /// is less if the observer breaks.
    pub fn sample(&mut self, until: Time, system: &System, ledger: &Ledger, observer: &mut dyn Observer) -> Time {
        let network = system.network;
        while self.due <= until {
            let time = self.due;
            self.due = time.saturating_add(network.series.interval);
            self.sample_at(time, system, ledger, observer);
            if observer.progress(time.seconds() / network.duration.seconds()).is_break() {
                return time;
            }
        }
        until
    }

    fn sample_at(&mut self, time: Time, system: &System, ledger: &Ledger, observer: &mut dyn Observer) {
        let (network, seconds) = (system.network, (time - ledger.sums.time).seconds());
        let interval = network.series.interval;
        let packets = |index: usize| ledger.sums.flows[index].after(seconds, &ledger.accounts[index], system).packets;
        let goodput = |mss: u16, packets: f64, before: &mut f64| {
            (packets - std::mem::replace(before, packets)).max(0.0) * 8.0 * f64::from(mss) / interval.seconds()
        };

        let mut totals = vec![(0.0, 0); network.groups.len()];
        for (index, account) in ledger.accounts.iter().enumerate() {
            let (delivered, open) = &mut totals[network.demands[account.demands.start].group.index()];
            *delivered += packets(index) * account.demands.len() as f64;
            *open += account.window.map_or(0, |_| account.demands.len() as u64);
        }
        for (number, (delivered, connections)) in totals.into_iter().enumerate() {
            let goodput_bps = goodput(network.groups[number].mss, delivered, &mut self.groups[number]);
            observer.group_sample(&GroupSample { time, group: GroupId(number as u32), goodput_bps, connections });
        }
        for (demand, before) in &mut self.demands {
            let index = ledger.account_of(*demand);
            let account = &ledger.accounts[index];
            let group = system.group(account.class);
            let window_packets = group.tcp().and(account.window);
            let rtt_s = window_packets.map(|_| system.pipes[account.class].rtt);
            let goodput_bps = goodput(group.mss, packets(index), before);
            observer.flow_sample(&FlowSample { time, demand: *demand, goodput_bps, window_packets, rtt_s });
        }
        for (index, before) in &mut self.rows {
            let row = &system.rows[*index];
            let sums = ledger.sums.ports[*index].after(seconds, row);
            let figures = sums.figures(std::mem::replace(before, sums), interval, network, row.port);
            observer.link_sample(&LinkSample { time, queue_packets: row.queue(), figures });
        }
    }
}
