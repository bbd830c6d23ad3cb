//! `[topology]`: links in bulk, from a generator or a file.

mod graphml;
mod map;
mod tree;
mod xml;

use self::map::{Map, Tidy};
use crate::error::{Result, clip};
use crate::graph::Graph;
use crate::reader::{Field, Key, Table};
use crate::settings::link;
use crate::source::Source;

/// Links that are described and within the limits, but not yet made.
pub struct Topology<'a> {
    pub hosts: u64,
    /// Makes them, in an empty graph.
    pub make: Box<dyn FnOnce(&mut Graph<'a>) + 'a>,
}

struct Generator {
    name: &'static str,
    keys: &'static [Key],
    read: for<'a> fn(Table<'a>) -> Result<Topology<'a>>,
}

static GENERATORS: &[Generator] = &[Generator { name: "tree", keys: tree::KEYS, read: tree::read }];
const LATER_GENERATORS: &[&str] = &["fat_tree"];

/// A format of topology files.
pub struct Format {
    extension: &'static str,
    /// Whether a text is in this format.
    recognises: fn(&str) -> bool,
    parse: fn(&Source) -> Result<Map>,
}

static FORMATS: &[Format] = &[Format { extension: "graphml", recognises: graphml::recognises, parse: graphml::parse }];
const LATER_EXTENSIONS: &[&str] = &["gml", "cch", "intra", "brite", "alt", "xml", "csv", "tcl"];

static SOURCES: &[Key] = &[Key::new("file", "\"map.graphml\", or give a `generator`"), Key::new("generator", "")];

impl<'a> Topology<'a> {
    pub fn read(field: Field<'a>) -> Result<Topology<'a>> {
        let Some(name) = field.peek("generator")? else {
            return from_file(field.table_of_both(SOURCES, link::PROPERTIES)?);
        };
        if let Some(file) = field.peek("file")? {
            return Err(file.error("a topology comes from a `file` or from a `generator`").cure("keep one of them"));
        }
        let names = GENERATORS.iter().map(|generator| generator.name);
        let generator = &GENERATORS[name.choice("generator", names, LATER_GENERATORS)?];
        (generator.read)(field.table_of_both(&SOURCES[1..], generator.keys)?)
    }
}

fn from_file(table: Table) -> Result<Topology> {
    let field = table.field("file")?;
    let (path, bytes) = field.read_file("a GraphML file")?;
    let fault = |cause: &str| field.error(format_args!("{}: {cause}", clip(&path.to_string_lossy(), 300)));
    let source = Source::decode(&path, &bytes)?;
    let format = format_of(&source)?.ok_or_else(|| fault("its format is not known").cure("name a GraphML file"))?;
    field.keep_file(format!("topology.{}", format.extension), bytes);
    format.read(&source)?.topology(table)
}

/// The format of `source`, if it is a topology file.
pub fn format_of(source: &Source) -> Result<Option<&'static Format>> {
    let by_content = FORMATS.iter().find(|format| (format.recognises)(&source.text));
    let format = by_content.or_else(|| FORMATS.iter().find(|format| source.has_extension(format.extension)));
    match LATER_EXTENSIONS.iter().find(|extension| format.is_none() && source.has_extension(extension)) {
        Some(extension) => Err(source
            .error(format_args!("reading this kind of .{extension} file is not available in this version of netladder"))
            .cure("give a scenario in TOML or JSON, or a topology in GraphML")),
        None => Ok(format),
    }
}

impl Format {
    pub fn read(&self, source: &Source) -> Result<Tidy> {
        let mut tidy = (self.parse)(source)?.tidy();
        tidy.warnings.extend(source.warning("topology file"));
        Ok(tidy)
    }
}
