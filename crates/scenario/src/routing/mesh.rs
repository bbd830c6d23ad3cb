//! Breadth-first search in what is left when the trees are peeled off.

use netladder_model::{NodeId, PortId, Time};

use super::fringe::Fringe;
use crate::graph::Graph;

/// Here a node is known by its place in `nodes`.
pub struct Mesh {
    /// Ascending.
    nodes: Vec<NodeId>,
    /// In order of sender, then of port.
    hops: Vec<Hop>,
    /// Where each node's hops begin, and where the last one's end.
    firsts: Vec<u32>,
    reached: Vec<Option<Reached>>,
    /// The nodes that the search has reached, of which the first `expanded` have been searched from.
    queue: Vec<u32>,
    expanded: usize,
}

#[derive(Clone, Copy)]
struct Hop {
    from: u32,
    to: u32,
    port: PortId,
    delay: Time,
}

#[derive(Clone, Copy)]
struct Reached {
    /// Hops and delay from the source.
    cost: (u32, Time),
    /// The last hop, as an index into `hops`.
    via: u32,
}

impl Mesh {
    pub fn new(graph: &Graph, fringe: &Fringe) -> Mesh {
        let in_mesh = |node: NodeId| fringe.root(node) == node;
        let nodes: Vec<_> = (0..graph.nodes.count() as u32).map(NodeId).filter(|&node| in_mesh(node)).collect();
        let mut hops = Vec::new();
        for (number, &link) in graph.links.iter().enumerate().filter(|(_, l)| in_mesh(l.from) && in_mesh(l.to)) {
            let (from, to) = (place(&nodes, link.from), place(&nodes, link.to));
            let (port, delay) = (PortId::forward(number), graph.draft(link).delay);
            hops.extend([Hop { from, to, port, delay }, Hop { from: to, to: from, port: port.reverse(), delay }]);
        }
        hops.sort_unstable_by_key(|hop| (hop.from, hop.port));
        let firsts = (0..=nodes.len() as u32).map(|node| hops.partition_point(|hop| hop.from < node) as u32).collect();
        Mesh { reached: vec![None; nodes.len()], nodes, hops, firsts, queue: Vec::new(), expanded: 0 }
    }

    pub fn links(&self) -> u64 {
        self.hops.len() as u64 / 2
    }

    pub fn start_search(&mut self, source: NodeId) {
        for node in self.queue.drain(..) {
            self.reached[node as usize] = None;
        }
        let source = place(&self.nodes, source);
        self.reached[source as usize] = Some(Reached { cost: (0, Time::ZERO), via: 0 });
        self.queue.push(source);
        self.expanded = 0;
    }

    /// Adds the ports that lead from `target` back to the source, along the source's best way to it. The search
    /// goes only as far as it must, and on from there for the next target.
    pub fn way_back(&mut self, target: NodeId, ports: &mut Vec<PortId>) {
        let mut node = place(&self.nodes, target) as usize;
        while self.reached[node].is_none() && self.expanded < self.queue.len() {
            self.search_one_hop_further();
        }
        while let Some(Reached { cost: (1.., _), via }) = self.reached[node] {
            let hop = self.hops[via as usize];
            ports.push(hop.port.reverse());
            node = hop.from as usize;
        }
    }

    /// Of equal ways, the first found stays.
    fn search_one_hop_further(&mut self) {
        for next in std::mem::replace(&mut self.expanded, self.queue.len())..self.queue.len() {
            let node = self.queue[next] as usize;
            let Some(Reached { cost: (hops, delay), .. }) = self.reached[node] else { continue };
            for via in self.firsts[node]..self.firsts[node + 1] {
                let hop = self.hops[via as usize];
                let cost = (hops + 1, delay.saturating_add(hop.delay));
                let known = &mut self.reached[hop.to as usize];
                if known.is_none() {
                    self.queue.push(hop.to);
                }
                if known.is_none_or(|known| cost < known.cost) {
                    *known = Some(Reached { cost, via });
                }
            }
        }
    }
}

fn place(nodes: &[NodeId], node: NodeId) -> u32 {
    nodes.partition_point(|&other| other < node) as u32
}
