//! The answers of several engines to one scenario, side by side.

use std::collections::HashMap;

use netladder_model::{FlowSummary, LinkSummary, Network, Summary};

use crate::Disagreement;

/// What several engines made of one scenario.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// Of the engines that answered, from the least detailed to the most.
    pub summaries: Vec<Summary>,
    /// The engines that did not.
    pub declined: Vec<Declined>,
    /// Where engines are far from the most detailed one, the farthest first.
    pub disagreements: Vec<Disagreement>,
}

/// An engine that cannot model the scenario.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declined {
    /// Its name.
    pub engine: String,
    /// Why not.
    pub reason: String,
}

/// A kind of figure that engines are compared on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    /// Of a group, in bits a second.
    Goodput,
    /// Of a group, in seconds.
    RoundTrip,
    /// Of a group's transfers, in seconds.
    CompletionTime,
    /// Of a link, as a share.
    Utilization,
    /// Of a link, in packets.
    Queue,
    /// Of a link, as a share.
    DropRatio,
}

/// One figure of one group or link, by every engine.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The group's name, or the link as `a>b`.
    pub subject: String,
    /// What is measured.
    pub figure: Figure,
    /// In the order of the summaries.
    pub values: Vec<Option<f64>>,
}

impl Figure {
    /// The least value from which a relative distance means anything.
    fn floor(self) -> f64 {
        match self {
            Figure::Goodput | Figure::RoundTrip | Figure::CompletionTime => f64::MIN_POSITIVE,
            Figure::Utilization => 0.01,
            Figure::Queue => 0.5,
            Figure::DropRatio => 1e-5,
        }
    }
}

impl Row {
    /// How far summary number `engine` is from the most detailed one, as a share of the latter's value.
    pub fn distance(&self, engine: usize) -> Option<f64> {
        let (reference, others) = self.values.split_last()?;
        let reference = reference.filter(|&reference| reference >= self.figure.floor())?;
        Some((*others.get(engine)?)? / reference - 1.0)
    }
}

impl Comparison {
    /// `summaries` go from the least detailed engine to the most.
    pub fn new(network: &Network, summaries: Vec<Summary>, declined: Vec<Declined>) -> Comparison {
        let mut comparison = Comparison { summaries, declined, disagreements: Vec::new() };
        comparison.disagreements = Disagreement::find(network, &comparison);
        comparison
    }

    /// The figures of group number `group` that some engine knows.
    pub fn group_rows(&self, group: usize) -> Vec<Row> {
        let flows: Vec<_> = self.summaries.iter().map(|summary| summary.flows.get(group)).collect();
        let figures: [(Figure, Reading<FlowSummary>); 3] = [
            (Figure::Goodput, |flow| Some(flow.goodput_bps)),
            (Figure::RoundTrip, |flow| flow.rtt_mean_s),
            (Figure::CompletionTime, |flow| flow.fct_mean_s),
        ];
        rows(flows.iter().flatten().next().map_or("", |flow| &flow.name), &flows, figures)
    }

    /// The figures of the links that are busiest by the most detailed engine: at most `most` of them, and only those
    /// with at least half the load of the first.
    pub fn link_rows(&self, most: usize) -> Vec<Row> {
        fn ends(link: &LinkSummary) -> (&str, &str) {
            (&link.from, &link.to)
        }
        let Some(reference) = self.summaries.last() else { return Vec::new() };
        let is_busy = |link: &&LinkSummary| link.utilization >= reference.totals.max_utilization / 2.0;
        let mut busiest: Vec<_> = reference.links.iter().filter(is_busy).collect();
        busiest.sort_by(|a, b| b.utilization.total_cmp(&a.utilization));
        let by_ends: Vec<HashMap<_, _>> = self
            .summaries
            .iter()
            .map(|summary| summary.links.iter().map(|link| (ends(link), link)).collect())
            .collect();
        let figures: [(Figure, Reading<LinkSummary>); 3] = [
            (Figure::Utilization, |link| Some(link.utilization)),
            (Figure::Queue, |link| Some(link.queue_mean_packets)),
            (Figure::DropRatio, |link| Some(link.drop_ratio)),
        ];
        let of_link = |link: &LinkSummary| {
            let links: Vec<_> = by_ends.iter().map(|links| links.get(&ends(link)).copied()).collect();
            rows(&format!("{}>{}", link.from, link.to), &links, figures)
        };
        busiest.into_iter().take(most).flat_map(of_link).collect()
    }
}

type Reading<T> = fn(&T) -> Option<f64>;

fn rows<T>(subject: &str, by_engine: &[Option<&T>], figures: [(Figure, Reading<T>); 3]) -> Vec<Row> {
    let row = |(figure, read): (Figure, Reading<T>)| Row {
        subject: subject.into(),
        figure,
        values: by_engine.iter().map(|row| row.and_then(read)).collect(),
    };
    figures.into_iter().map(row).filter(|row| row.values.iter().any(Option::is_some)).collect()
}
