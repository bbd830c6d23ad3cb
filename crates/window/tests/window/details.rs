//! Rows, time series and interruption.

use std::ops::ControlFlow;

use netladder_model::{ConnectionRow, FlowSample, GroupSample, LinkSample, Observer, PortFigures, Time};

use crate::*;

const MODES: [&[&str]; 3] = [&["tcp.max_window=50"], &[RED, "window.mode=event"], &[RED, "window.mode=time"]];

#[derive(Default)]
struct Log {
    break_at: Option<f64>,
    connections: Vec<ConnectionRow>,
    ports: usize,
    groups: Vec<GroupSample>,
    flows: Vec<FlowSample>,
    links: Vec<LinkSample>,
}

impl Observer for Log {
    fn wants_details(&self) -> bool {
        true
    }
    fn progress(&mut self, done: f64) -> ControlFlow<()> {
        if self.break_at.is_some_and(|share| done >= share) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
    fn connection(&mut self, row: &ConnectionRow) {
        self.connections.push(*row);
    }
    fn port(&mut self, _: &PortFigures) {
        self.ports += 1;
    }
    fn group_sample(&mut self, sample: &GroupSample) {
        self.groups.push(*sample);
    }
    fn flow_sample(&mut self, sample: &FlowSample) {
        self.flows.push(*sample);
    }
    fn link_sample(&mut self, sample: &LinkSample) {
        self.links.push(*sample);
    }
}

fn watch(set: &[&str], break_at: Option<f64>) -> (Summary, Log) {
    let mut log = Log { break_at, ..Log::default() };
    (WindowEngine.run(&network(DUMBBELL, set), &RunOptions::default(), &mut log).unwrap(), log)
}

#[test]
fn details_add_up_to_the_summary_and_do_not_change_it() {
    for set in MODES {
        let (summary, log) = watch(set, None);
        assert_eq!(summary, window(DUMBBELL, set));
        assert_eq!(
            [log.connections.len(), log.ports, log.groups.len(), log.flows.len(), log.links.len()],
            [2, 4, 1000, 2000, 2000]
        );
        let (flow, warmup) = (&summary.flows[0], Time::SECOND * 20);
        assert_within(1e-9, log.connections.iter().map(|row| row.goodput_bps).sum(), flow.goodput_bps);
        assert_within(1e-9, log.groups[200..].iter().map(|sample| sample.goodput_bps / 800.0).sum(), flow.goodput_bps);
        let queues = log.links.iter().filter(|sample| sample.time > warmup).map(|sample| sample.queue_packets / 800.0);
        assert_within(0.05, queues.sum(), link(&summary, "r", "b").queue_mean_packets);
        // Little's law.
        let windows = log.flows[400..].iter().map(|sample| sample.window_packets.unwrap() / 800.0);
        assert_within(0.02, windows.sum(), flow.goodput_bps / 7680.0 * flow.rtt_mean_s.unwrap());
    }
}

#[test]
fn a_break_leaves_the_figures_so_far() {
    for set in MODES {
        for (share, from) in [(0.0, 0.0), (0.1, 0.0), (0.5, 20.0)] {
            let (summary, _) = watch(set, Some(share));
            assert!(summary.partial && summary.warmup_s == from && (summary.duration_s - 100.0 * share).abs() < 0.2);
            assert_within(0.2, summary.totals.goodput_bps, if share == 0.0 { 0.0 } else { 9.6e6 });
        }
    }
}
