//! What any topology file holds, and how it is tidied: names made unique, and edges merged.

use std::collections::{HashMap, HashSet};

use netladder_model::{NodeId, NodeNames, Rate, Time};

use crate::error::{counted, grouped, is_unprintable, printable, quoted};
use crate::graph::{Components, unordered};
use crate::{Checked, limits};

const EARTH_RADIUS_KM: f64 = 6371.0;
/// Light in fibre, at two thirds of its speed in a vacuum.
const FIBRE_KM_PER_SECOND: f64 = 200_000.0;

/// A file's nodes and edges, as it lists them.
#[derive(Default)]
pub struct Map {
    pub sites: Vec<Site>,
    pub edges: Vec<Edge>,
    /// The nodes that it marks as such.
    pub backbone: Vec<NodeId>,
}

pub struct Site {
    pub id: String,
    /// May be empty, or repeated.
    pub label: String,
    pub place: Option<Place>,
}

/// In degrees.
#[derive(Clone, Copy)]
pub struct Place {
    pub latitude: f64,
    pub longitude: f64,
}

pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub rate: Option<Rate>,
    pub directed: bool,
}

/// A map with unique names, and at most one line between two nodes.
pub struct Tidy {
    pub nodes: NodeNames,
    pub lines: Vec<Line>,
    pub backbone: Vec<NodeId>,
    components: usize,
    pub warnings: Vec<String>,
}

pub struct Line {
    pub from: NodeId,
    pub to: NodeId,
    /// The sum of the known rates of its edges, forward and back.
    bps: [u64; 2],
    pub delay: Option<Time>,
}

impl Line {
    pub fn rate(&self) -> Option<Rate> {
        Some(self.bps[0].max(self.bps[1]).min(limits::RATE_BPS as u64)).filter(|&bps| bps > 0).map(Rate)
    }
}

impl Place {
    /// Along the great circle, by the haversine formula.
    fn delay_to(self, other: Place) -> Time {
        let haversine = |degrees: f64| (1.0 - libm::cos(degrees.to_radians())) / 2.0;
        let cosines = libm::cos(self.latitude.to_radians()) * libm::cos(other.latitude.to_radians());
        let h = haversine(other.latitude - self.latitude) + cosines * haversine(other.longitude - self.longitude);
        Time::from_seconds(2.0 * EARTH_RADIUS_KM * libm::asin(h.clamp(0.0, 1.0).sqrt()) / FIBRE_KM_PER_SECOND)
    }
}

impl Map {
    pub fn tidy(self) -> Tidy {
        let mut warnings = Vec::new();
        let nodes = self.names(&mut warnings);
        let lines = self.lines(&mut warnings);
        let components = Components::new(nodes.count(), lines.iter().map(|line| (line.from, line.to))).count();
        if components > 1 {
            warnings.push(format!("the map falls into {components} parts that no link joins"));
        }
        Tidy { nodes, lines, backbone: self.backbone, components, warnings }
    }

    /// A node is called by its label, by its id if it has none, and by `label#id` if others have the same.
    fn names(&self, warnings: &mut Vec<String>) -> NodeNames {
        let clean = |text: &str| -> String {
            text.trim().chars().take(limits::NAME_CHARS / 3).map(|c| if is_unprintable(c) { ' ' } else { c }).collect()
        };
        let label = |site: &Site| clean(if site.label.is_empty() { &site.id } else { &site.label });
        let labels: Vec<_> = self.sites.iter().map(label).collect();
        let mut uses = HashMap::new();
        labels.iter().for_each(|label| *uses.entry(label).or_insert(0) += 1);
        let is_own = |label: &String| uses[label] == 1 && !label.trim().is_empty();
        let mut taken: HashSet<String> = labels.iter().filter(|label| is_own(label)).cloned().collect();
        let (mut nodes, mut renamed) = (NodeNames::default(), Vec::new());
        for (site, label) in self.sites.iter().zip(&labels) {
            if is_own(label) {
                nodes.push(label);
                continue;
            }
            let mut name = format!("{label}#{}", clean(&site.id));
            while !taken.insert(name.clone()) {
                name = format!("{name}#{}", nodes.count());
            }
            renamed.push(nodes.push(name));
        }
        if let Some(&first) = renamed.first() {
            let (count, example) = (counted(renamed.len(), "node"), printable(&quoted(nodes.name(first))));
            warnings.push(format!("{count} share labels, so their names include their ids, as in {example}"));
        }
        nodes
    }

    fn lines(&self, warnings: &mut Vec<String>) -> Vec<Line> {
        let (mut lines, mut line_of_pair, mut loops) = (Vec::new(), HashMap::new(), 0);
        for &Edge { from, to, rate, directed } in &self.edges {
            if from == to {
                loops += 1;
                continue;
            }
            let number = *line_of_pair.entry(unordered(from, to)).or_insert_with(|| {
                let places = self.sites[from.index()].place.zip(self.sites[to.index()].place);
                lines.push(Line { from, to, bps: [0; 2], delay: places.map(|(from, to)| from.delay_to(to)) });
                lines.len() - 1
            });
            let line = &mut lines[number];
            for (bps, sender) in line.bps.iter_mut().zip([line.from, line.to]) {
                if !directed || sender == from {
                    *bps = bps.saturating_add(rate.map_or(0, |rate| rate.0));
                }
            }
        }
        if let merged @ 1.. = self.edges.len() - loops - lines.len() {
            let merged = counted(merged, "parallel edge");
            warnings.push(format!("merged {merged} into the others between the same nodes, adding any known rates"));
        }
        if loops > 0 {
            warnings.push(format!("left out {} from a node to itself", counted(loops, "edge")));
        }
        lines
    }
}

impl Tidy {
    pub fn checked(self) -> Checked {
        let mut warnings = self.warnings.clone();
        for (key, unknown) in [("rate", self.without(Line::rate)), ("delay", self.without(|line| line.delay))] {
            if unknown > 0 {
                warnings.push(format!("{}: give `{key}` under [topology]", lacks(key, unknown, self.lines.len())));
            }
        }
        Checked { nodes: self.nodes.count(), links: self.lines.len(), components: self.components, warnings }
    }

    fn without<T>(&self, known: impl Fn(&Line) -> Option<T>) -> usize {
        self.lines.iter().filter(|line| known(line).is_none()).count()
    }
}

/// Says that the file has no `key` for some of its links.
pub fn lacks(key: &str, unknown: usize, links: usize) -> String {
    let what = if key == "delay" { "coordinates" } else { key };
    format!("the file has no {what} for {} of its {}", grouped(unknown as u64), counted(links, "link"))
}
