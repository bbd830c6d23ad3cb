//! How far each router of a map is from its backbone.

use netladder_model::{Link, NodeId};

use crate::error::Result;
use crate::graph::Graph;
use crate::reader::Field;

/// Hops to the nearest router of the backbone, by node.
pub struct Distances(Vec<u32>);

const UNREACHED: u32 = u32::MAX;

impl Distances {
    /// None if the backbone is empty.
    pub fn new(graph: &Graph, backbone: &[NodeId]) -> Option<Distances> {
        if backbone.is_empty() {
            return None;
        }
        let mut neighbours = vec![Vec::new(); graph.nodes.count()];
        for link in &graph.links {
            neighbours[link.from.index()].push(link.to);
            neighbours[link.to.index()].push(link.from);
        }
        let mut hops = vec![UNREACHED; graph.nodes.count()];
        let (mut front, mut distance) = (backbone.to_vec(), 0);
        while !front.is_empty() {
            let mut next = Vec::new();
            for node in front {
                if hops[node.index()] == UNREACHED {
                    hops[node.index()] = distance;
                    next.append(&mut neighbours[node.index()]);
                }
            }
            (front, distance) = (next, distance + 1);
        }
        Some(Distances(hops))
    }

    /// That of its farther end. What the backbone does not reach is farther than all else.
    pub fn of_link(&self, link: Link) -> usize {
        self.0[link.from.index()].max(self.0[link.to.index()]) as usize
    }

    /// Whether the backbone reaches `node`, which is not part of it.
    pub fn is_below(&self, node: NodeId) -> bool {
        (1..UNREACHED).contains(&self.0[node.index()])
    }
}

/// The nodes that a list names, in the graph's order; at least one.
pub fn named(list: Field, graph: &mut Graph) -> Result<Vec<NodeId>> {
    let mut nodes = list.list("\"a\", \"b\"")?.map(|name| graph.node(name?)).collect::<Result<Vec<_>>>()?;
    if nodes.is_empty() {
        return Err(list.error("the list is empty").cure("name at least one node of the map"));
    }
    nodes.sort_unstable();
    nodes.dedup();
    Ok(nodes)
}
