//! GraphML, as the Internet Topology Zoo writes it.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use netladder_model::{NodeId, Rate};
use roxmltree::Node;

use super::map::{Edge, Map, Place, Site};
use super::xml;
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::source::Source;

pub fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("<graphml")
}

pub fn parse(source: &Source) -> Result<Map> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let file =
        File { source, keys: children(root, "key").filter_map(|key| Some((key.attribute("id")?, key))).collect() };
    let elements = |name| root.descendants().filter(move |element| element.has_tag_name(name));
    if let Some(second) = children(root, "graph").nth(1) {
        return Err(file.error(second, "the file holds more than one graph").cure("keep one of them"));
    }
    if let Some(hyperedge) = elements("hyperedge").next() {
        return Err(file
            .error(hyperedge, "a link joins only two nodes")
            .cure("write it as a node with an edge to each"));
    }

    let mut map = Map::default();
    let mut ids = HashMap::new();
    let defaults = file.defaults("node");
    for node in elements("node") {
        let id = file.attribute(node, "id")?;
        if ids.insert(id, NodeId(map.sites.len() as u32)).is_some() {
            return Err(file.error(node, &format!("another node has the id {}", quoted(id))).cure("give each its own"));
        }
        map.sites.push(file.site(id, &file.data(node, defaults))?);
    }
    if map.sites.is_empty() {
        return Err(file
            .error(root, "the file has no nodes")
            .cure("a GraphML file lists <node> and <edge> in a <graph>"));
    }
    let defaults = file.defaults("edge");
    for edge in elements("edge") {
        let end = |name| {
            let id = file.attribute(edge, name)?;
            let cause = || format!("the edge's {name} is {}, which no node has as its id", quoted(id));
            ids.get(id).copied().ok_or_else(|| file.error(edge, &cause()).cure("add the node, or remove the edge"))
        };
        let graph_is_directed = edge.parent().and_then(|graph| graph.attribute("edgedefault")) == Some("directed");
        let directed = edge.attribute("directed").map_or(graph_is_directed, |directed| directed == "true");
        let rate = file.rate(&file.data(edge, defaults))?;
        map.edges.push(Edge { from: end("source")?, to: end("target")?, rate, directed });
    }
    Ok(map)
}

fn children<'a>(parent: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |child| child.has_tag_name(name))
}

fn text<'a>(element: Node<'a, 'a>) -> &'a str {
    element.text().unwrap_or_default().trim()
}

/// The elements that hold the data which is read.
#[derive(Clone, Copy, Default)]
struct Data<'a> {
    label: Option<Node<'a, 'a>>,
    latitude: Option<Node<'a, 'a>>,
    longitude: Option<Node<'a, 'a>>,
    raw_speed: Option<Node<'a, 'a>>,
    speed: Option<Node<'a, 'a>>,
    speed_units: Option<Node<'a, 'a>>,
}

impl<'a> Data<'a> {
    /// Keys have other ids in each file; only their names are stable.
    fn set(&mut self, key: Node, element: Node<'a, 'a>) {
        let slot = match key.attribute("attr.name").unwrap_or_default().trim().to_ascii_lowercase().as_str() {
            "label" => &mut self.label,
            "latitude" | "lat" => &mut self.latitude,
            "longitude" | "lon" => &mut self.longitude,
            "linkspeedraw" => &mut self.raw_speed,
            "linkspeed" => &mut self.speed,
            "linkspeedunits" => &mut self.speed_units,
            _ => return,
        };
        *slot = Some(element).filter(|&element| !text(element).is_empty());
    }
}

struct File<'a> {
    source: &'a Source,
    keys: BTreeMap<&'a str, Node<'a, 'a>>,
}

impl<'a> File<'a> {
    fn error(&self, element: Node, cause: &str) -> Error {
        self.source.error_at(element.range(), cause)
    }

    fn attribute(&self, element: Node<'a, 'a>, name: &str) -> Result<&'a str> {
        element.attribute(name).ok_or_else(|| {
            self.error(element, &format!("the {} has no `{name}`", element.tag_name().name())).cure("add it")
        })
    }

    fn defaults(&self, kind: &str) -> Data<'a> {
        let mut data = Data::default();
        for &key in self.keys.values().filter(|key| key.attribute("for").is_none_or(|own| own == kind || own == "all"))
        {
            children(key, "default").for_each(|default| data.set(key, default));
        }
        data
    }

    fn data(&self, owner: Node<'a, 'a>, mut data: Data<'a>) -> Data<'a> {
        for element in children(owner, "data") {
            if let Some(&key) = element.attribute("key").and_then(|id| self.keys.get(id)) {
                data.set(key, element);
            }
        }
        data
    }

    fn number(&self, element: Node, noun: &str, range: RangeInclusive<f64>) -> Result<f64> {
        text(element).parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
            let cure = format!("write a number from {} to {}, with a point for decimals", range.start(), range.end());
            self.error(element, &format!("{} is not a {noun}", quoted(text(element)))).cure(cure)
        })
    }

    fn site(&self, id: &str, data: &Data) -> Result<Site> {
        let latitude = data.latitude.map(|element| self.number(element, "latitude", -90.0..=90.0)).transpose()?;
        let longitude = data.longitude.map(|element| self.number(element, "longitude", -180.0..=360.0)).transpose()?;
        // The Zoo escapes some labels twice.
        let label = data.label.map_or("", text).replace("&quot;", "\"").replace("&amp;", "&");
        let place = latitude.zip(longitude).map(|(latitude, longitude)| Place { latitude, longitude });
        Ok(Site { id: id.into(), label, place })
    }

    /// A speed that is not a plain number with its unit, such as "<10", is free text, and says no rate.
    fn rate(&self, data: &Data) -> Result<Option<Rate>> {
        let range = 1.0..=limits::RATE_BPS;
        let raw = data.raw_speed.map(|element| self.number(element, "speed in bit/s", 0.0..=limits::RATE_BPS));
        let bps = raw.transpose()?.or_else(|| {
            let units = text(data.speed_units?);
            let scales = [("K", 1e3), ("M", 1e6), ("G", 1e9), ("T", 1e12)];
            let (_, scale) = scales.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(units))?;
            Some(text(data.speed?).parse::<f64>().ok()? * scale)
        });
        Ok(bps.filter(|bps| range.contains(bps)).map(|bps| Rate(bps.round() as u64)))
    }
}
