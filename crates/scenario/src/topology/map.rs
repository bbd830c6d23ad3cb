//! What any topology file holds, and how it becomes links: names made unique, edges merged, gaps filled.

use std::collections::{HashMap, HashSet};

use netladder_model::{Link, NodeId, NodeNames, Rate, Time};

use super::Topology;
use crate::error::{Result, counted, is_unprintable, printable, quoted};
use crate::graph::{Components, unordered};
use crate::reader::{Field, Table};
use crate::settings::link::{self, Draft};
use crate::{Checked, limits};

const EARTH_RADIUS_KM: f64 = 6371.0;
/// Light in fibre, at two thirds of its speed in a vacuum.
const FIBRE_KM_PER_SECOND: f64 = 200_000.0;

/// A file's nodes and edges, as it lists them.
#[derive(Default)]
pub struct Map {
    pub sites: Vec<Site>,
    pub edges: Vec<Edge>,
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
    nodes: NodeNames,
    lines: Vec<Line>,
    components: usize,
    pub warnings: Vec<String>,
}

struct Line {
    from: NodeId,
    to: NodeId,
    /// The sum of the known rates of its edges, forward and back.
    bps: [u64; 2],
    delay: Option<Time>,
}

impl Line {
    fn rate(&self) -> Option<Rate> {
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
        Tidy { nodes, lines, components, warnings }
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
                warnings.push(format!("{}: give `{key}` under [topology]", self.lacks(key, unknown)));
            }
        }
        Checked { nodes: self.nodes.count(), links: self.lines.len(), components: self.components, warnings }
    }

    /// `table` says what the file does not.
    pub fn topology(self, table: Table) -> Result<Topology> {
        self.warnings.iter().for_each(|warning| table.whole.warn(warning));
        let rate = self.fallback(table, "rate", Field::rate, self.without(Line::rate), None)?;
        let delay = self.fallback(table, "delay", link::delay, self.without(|line| line.delay), self.median_delay())?;
        let shared = Draft::with(table, rate.unwrap_or(Rate(1)), delay.unwrap_or_default())?;
        Ok(Topology {
            hosts: self.nodes.count() as u64,
            make: Box::new(move |graph| {
                graph.nodes = self.nodes;
                for line in self.lines {
                    let (rate, delay) = (line.rate().unwrap_or(shared.rate), line.delay.unwrap_or(shared.delay));
                    let spec = graph.add_draft(Draft { rate, delay, ..shared.clone() });
                    graph.links.push(Link { from: line.from, to: line.to, spec });
                }
            }),
        })
    }

    /// The value of `key` for the `unknown` lines that have none: the table's, or else a `guess` with its words.
    fn fallback<'a, T>(
        &self,
        table: Table<'a>,
        key: &str,
        read: fn(Field<'a>) -> Result<T>,
        unknown: usize,
        guess: Option<(T, String)>,
    ) -> Result<Option<T>> {
        let lacks = self.lacks(key, unknown);
        match (table.get(key)?, guess) {
            (Some(field), _) => {
                if unknown == 0 {
                    field.warn(format_args!("it has no effect: the file gives the {key} of every link"));
                } else if unknown < self.lines.len() {
                    field.warn(format_args!("{lacks}; it applies to those alone"));
                }
                read(field).map(Some)
            }
            (None, _) if unknown == 0 => Ok(None),
            (None, Some((value, words))) => {
                table.whole.warn(format_args!("{lacks}; assumed {words}. Give `{key}` to choose another"));
                Ok(Some(value))
            }
            (None, None) => Err(table.missing(key).note(lacks)),
        }
    }

    fn median_delay(&self) -> Option<(Time, String)> {
        let mut known: Vec<Time> = self.lines.iter().filter_map(|line| line.delay).collect();
        known.sort_unstable();
        let median = *known.get(known.len() / 2)?;
        Some((median, format!("{:.3} ms, the median of the others", median.seconds() * 1e3)))
    }

    fn without<T>(&self, known: impl Fn(&Line) -> Option<T>) -> usize {
        self.lines.iter().filter(|line| known(line).is_none()).count()
    }

    fn lacks(&self, key: &str, unknown: usize) -> String {
        let what = if key == "delay" { "coordinates" } else { key };
        format!("the file has no {what} for {unknown} of its {}", counted(self.lines.len(), "link"))
    }
}
