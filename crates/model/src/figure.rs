//! The numbers of a summary, by name.

use std::fmt::{self, Display};

use crate::{FlowSummary, LinkSummary, Summary, Totals};

/// A figure's name, and how to read it from its part of a summary.
pub type Reading<T> = (&'static str, fn(&T) -> Option<f64>);

/// The figures of `totals`.
pub const TOTAL_FIGURES: &[Reading<Totals>] = &[
    ("goodput_bps", |totals| Some(totals.goodput_bps)),
    ("max_utilization", |totals| Some(totals.max_utilization)),
    ("max_drop_ratio", |totals| Some(totals.max_drop_ratio)),
    ("packet_hops", |totals| totals.packet_hops.map(|count| count as f64)),
];

/// The figures of a group.
pub const FLOW_FIGURES: &[Reading<FlowSummary>] = &[
    ("goodput_bps", |flow| Some(flow.goodput_bps)),
    ("completed", |flow| flow.completed.map(|count| count as f64)),
    ("fct_mean_s", |flow| flow.fct_mean_s),
    ("fct_p50_s", |flow| flow.fct_p50_s),
    ("fct_p99_s", |flow| flow.fct_p99_s),
    ("rtt_mean_s", |flow| flow.rtt_mean_s),
    ("retransmissions", |flow| flow.retransmissions.map(|count| count as f64)),
    ("timeouts", |flow| flow.timeouts.map(|count| count as f64)),
    ("fairness", |flow| flow.fairness),
    ("convergence_s", |flow| flow.convergence_s),
];

/// The figures of a link.
pub const LINK_FIGURES: &[Reading<LinkSummary>] = &[
    ("utilization", |link| Some(link.utilization)),
    ("queue_mean_packets", |link| Some(link.queue_mean_packets)),
    ("drop_ratio", |link| Some(link.drop_ratio)),
    ("mark_ratio", |link| link.mark_ratio),
];

/// One number of a summary. Each kind holds a place in its table of readings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Figure {
    /// Of the whole network.
    Total(usize),
    /// Of the group of this name.
    Flow(String, usize),
    /// Of the link from the first node to the second.
    Link([String; 2], usize),
}

impl Figure {
    /// None where the engine does not know it.
    pub fn read(&self, summary: &Summary) -> Option<f64> {
        match self {
            Figure::Total(figure) => TOTAL_FIGURES[*figure].1(&summary.totals),
            Figure::Flow(name, figure) => {
                FLOW_FIGURES[*figure].1(summary.flows.iter().find(|flow| flow.name == *name)?)
            }
            Figure::Link([from, to], figure) => {
                match summary.links.iter().find(|link| link.from == *from && link.to == *to) {
                    Some(link) => LINK_FIGURES[*figure].1(link),
                    // A link is missing because it is idle, unless the list is full.
                    None => (summary.links.len() < Summary::LINK_ROWS).then_some(0.0),
                }
            }
        }
    }
}

/// As a sweep's conditions spell it.
impl Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Figure::Total(figure) => write!(f, "totals.{}", TOTAL_FIGURES[*figure].0),
            Figure::Flow(name, figure) => write!(f, "flow.{name}.{}", FLOW_FIGURES[*figure].0),
            Figure::Link([from, to], figure) => write!(f, "link[\"{from}>{to}\"].{}", LINK_FIGURES[*figure].0),
        }
    }
}
