//! The meso engine: packets without sizes, answered by ACKs and NAKs (MesoNet; NIST SP 500-282, chapter 3).
//!
//! `transport` holds the rules of a flow's two ends. `isp` runs them over the tiers of a `[mesonet]` scenario, in
//! steps of time, and `links` over the links of any other, event by event.

mod isp;
mod links;
mod transport;

use netladder_model::{Engine, Mesonet, Network, Observer, Refusal, RunOptions, Summary};

/// Simulates packets that all count alike.
#[derive(Clone, Copy, Debug, Default)]
pub struct MesoEngine;

impl Engine for MesoEngine {
    fn name(&self) -> &'static str {
        Mesonet::ENGINE
    }

    fn run(&self, network: &Network, options: &RunOptions, observer: &mut dyn Observer) -> Result<Summary, Refusal> {
        match &network.mesonet {
            Some(mesonet) => isp::simulate(network, mesonet, options, observer),
            None => links::simulate(network, observer),
        }
    }

    fn memory_bytes(&self, network: &Network) -> u64 {
        let hops: usize = network.demands.iter().map(|&demand| network.path(demand).len()).sum();
        let sources = network.mesonet.as_ref().map_or(0, |mesonet| mesonet.sources());
        (150 * network.port_count() + 400 * network.demands.len() + 100 * hops) as u64 + 600 * sources
    }
}
