//! Routes with the fewest hops, then the least delay, for just the pairs that need one.
//!
//! Most of a large network is trees, in which there is one way to go. They are peeled off, and the mesh that
//! remains is searched once for each node at which routes enter it.

mod fringe;
mod mesh;

use netladder_model::{RouteId, Routes};

use self::fringe::Fringe;
use self::mesh::Mesh;
use crate::error::{Result, grouped};
use crate::graph::Graph;
use crate::limits;
use crate::pattern::Pair;
use crate::reader::Field;

/// How many receivers are fetched from memory at a time.
const PREFETCHED: usize = 64;

/// The routes, and each pair's. A pair's nodes differ and can reach each other. Errors point at `flows`.
pub fn route(graph: &Graph, pairs: Vec<Pair>, flows: Field) -> Result<(Routes, Vec<RouteId>)> {
    let fringe = Fringe::peel(graph);
    let mut mesh = Mesh::new(graph, &fringe);
    let mut wanted: Vec<_> = pairs.into_iter().zip(0u32..).map(|(pair, n)| (fringe.root(pair.0), pair, n)).collect();
    wanted.sort_unstable();
    let by_entry = || wanted.chunk_by(|a, b| a.0 == b.0);
    let too_much = |what: &str, limit| {
        let cause = format!("{what} than the limit of {}", grouped(limit));
        flows.error(cause).cure("use fewer pairs of nodes, or a smaller network")
    };
    if by_entry().count() as u64 * mesh.links() > limits::ROUTE_SEARCH {
        return Err(too_much("finding the routes would visit more links", limits::ROUTE_SEARCH));
    }

    let (mut routes, mut route_of_pair) = (Routes::default(), vec![RouteId::default(); wanted.len()]);
    let (mut out, mut back, mut hops) = (Vec::new(), Vec::new(), 0);
    for same_entry in by_entry() {
        mesh.start_search(same_entry[0].0);
        let mut receivers = same_entry.iter().map(|&(_, (_, to), _)| to);
        for (done, same_pair) in same_entry.chunk_by(|a, b| a.1 == b.1).enumerate() {
            if done.is_multiple_of(PREFETCHED) {
                fringe.prefetch(receivers.by_ref().take(PREFETCHED));
            }
            if let Some(exit) = fringe.climb(same_pair[0].1, &mut out, &mut back) {
                mesh.way_back(exit, &mut back);
            }
            hops += (out.len() + back.len()) as u64;
            if hops > limits::ROUTE_HOPS {
                return Err(too_much("the routes together have more hops", limits::ROUTE_HOPS));
            }
            let route = routes.push(out.drain(..).chain(back.drain(..).rev().map(|port| port.reverse())));
            for &(_, _, number) in same_pair {
                route_of_pair[number as usize] = route;
            }
        }
    }
    Ok((routes, route_of_pair))
}
