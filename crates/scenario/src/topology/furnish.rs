//! What `[topology]` adds to a map: the settings that the file lacks, settings by level, and hosts.

use netladder_model::{Link, Rate, Stream, Time};

use super::Topology;
use super::backbone::{self, Distances};
use super::hosts::Hosts;
use super::level::{self, Level, Spread};
use super::map::{Line, Tidy, lacks};
use crate::error::Result;
use crate::graph::Graph;
use crate::reader::{Field, Table};
use crate::settings::link::Draft;

/// A rate or a delay, as the file and the scenario may give it.
struct Setting {
    key: &'static str,
    read: fn(Field) -> Result<Spread>,
    of_file: fn(&Line) -> Option<u64>,
}

const RATE: Setting = Setting { key: "rate", read: Spread::rate, of_file: |line| Some(line.rate()?.0) };
const DELAY: Setting = Setting { key: "delay", read: Spread::delay, of_file: |line| Some(line.delay?.0) };

pub fn topology<'a>(map: Tidy, table: Table<'a>, stream: Stream) -> Result<Topology<'a>> {
    let Tidy { nodes, lines, backbone, warnings, .. } = map;
    warnings.iter().for_each(|warning| table.whole.warn(warning));
    let mut routers = Graph::default();
    routers.nodes = nodes;
    routers.links = lines.iter().map(|line| Link { from: line.from, to: line.to, spec: 0 }).collect();

    let named = table.optional("backbone", |list| backbone::named(list, &mut routers))?;
    let distances = Distances::new(&routers, &named.unwrap_or(backbone));
    Levels::read(table, &lines, &routers, distances.as_ref())?.apply(&mut routers, stream)?;
    let hosts = table.optional("hosts", |field| Hosts::read(field, &mut routers, distances.as_ref()))?;
    if let (Some(backbone), None, None) = (table.get("backbone")?, table.get("levels")?, &hosts) {
        backbone.warn("it has no effect without `levels` or `hosts`");
    }
    Ok(Topology {
        hosts: hosts.as_ref().map_or(routers.nodes.count() as u64, Hosts::count),
        make: Box::new(move |graph| {
            *graph = routers;
            if let Some(hosts) = hosts {
                hosts.attach(graph, stream);
            }
        }),
    })
}

/// A map's lines, sorted into levels. A level's settings come before the file's, and those before the table's.
struct Levels<'a, 'm> {
    table: Table<'a>,
    lines: &'m [Line],
    /// Empty if the scenario has none; all lines are then of one level.
    own: Vec<Table<'a>>,
    level_of_line: Vec<usize>,
}

impl<'a, 'm> Levels<'a, 'm> {
    fn read(table: Table<'a>, lines: &'m [Line], graph: &Graph, distances: Option<&Distances>) -> Result<Self> {
        let Some(list) = table.get("levels")? else {
            return Ok(Levels { table, lines, own: Vec::new(), level_of_line: vec![0; lines.len()] });
        };
        let own = level::tables(list)?;
        let distances = distances.ok_or_else(|| {
            list.error("levels count from the backbone, and the file marks none")
                .cure("name its nodes under [topology], as in backbone = [\"a\", \"b\"]")
        })?;
        let level_of_line: Vec<_> =
            graph.links.iter().map(|&link| distances.of_link(link).min(own.len() - 1)).collect();
        if let Some(idle) = level_of_line.iter().max().and_then(|deepest| own.get(deepest + 1)) {
            idle.whole.warn("this level and any after it have no effect: no link is so far from the backbone");
        }
        Ok(Levels { table, lines, own, level_of_line })
    }

    fn apply(&self, graph: &mut Graph<'a>, stream: Stream) -> Result<()> {
        let (rates, delays) = (self.values(&RATE, None)?, self.values(&DELAY, self.median_delay())?);
        let shared = Draft::with(self.table, Rate(1), Time::ZERO)?;
        let drafts = self.own.iter().map(|&level| shared.with_queueing_of(level)).collect::<Result<Vec<_>>>()?;
        // The audit takes neighbouring drafts of one table together.
        let mut numbers: Vec<_> = (0..self.lines.len()).collect();
        numbers.sort_by_key(|&number| self.level_of_line[number]);
        for number in numbers {
            let rest = drafts.get(self.level_of_line[number]).unwrap_or(&shared).clone();
            Level { rest, rate: rates[number], delay: delays[number] }.apply(graph, number..number + 1, stream);
        }
        Ok(())
    }

    /// For each line. Where nothing gives one, it is the `guess`, which comes with its words.
    fn values(&self, setting: &Setting, guess: Option<(Spread, String)>) -> Result<Vec<Spread>> {
        let (table, &Setting { key, read, of_file }) = (self.table, setting);
        let of_level = self.own.iter().map(|level| level.optional(key, read)).collect::<Result<Vec<_>>>()?;
        let given = |(line, &level): (&Line, &usize)| {
            of_level.get(level).copied().flatten().or_else(|| of_file(line).map(Spread::exactly))
        };
        let given: Vec<_> = self.lines.iter().zip(&self.level_of_line).map(given).collect();
        let unknown = given.iter().filter(|value| value.is_none()).count();
        let (givers, nor) = match of_level.iter().any(Option::is_some) {
            true => ("the file or a level", ", nor have their levels"),
            false => ("the file", ""),
        };
        let lacks = lacks(key, unknown, given.len()) + nor;
        let fallback = match (table.get(key)?, guess) {
            (Some(field), _) => {
                if unknown == 0 {
                    field.warn(format_args!("it has no effect: {givers} gives the {key} of every link"));
                } else if self.lines.iter().any(|line| of_file(line).is_some()) {
                    field.warn(format_args!("{lacks}; it applies to those alone"));
                }
                read(field)?
            }
            (None, _) if unknown == 0 => Spread::default(),
            (None, Some((value, words))) => {
                table.whole.warn(format_args!("{lacks}; assumed {words}. Give `{key}` to choose another"));
                value
            }
            (None, None) => return Err(table.missing(key).note(lacks)),
        };
        Ok(given.into_iter().map(|value| value.unwrap_or(fallback)).collect())
    }

    fn median_delay(&self) -> Option<(Spread, String)> {
        let mut known: Vec<Time> = self.lines.iter().filter_map(|line| line.delay).collect();
        known.sort_unstable();
        let median = *known.get(known.len() / 2)?;
        Some((Spread::exactly(median.0), format!("{:.3} ms, the median of the others", median.seconds() * 1e3)))
    }
}
