//! The packet engine of netladder.

use netladder_model::{Engine, Network, Observer, Refusal, RunOptions, Summary};

/// Simulates every packet.
#[derive(Clone, Copy, Debug, Default)]
pub struct PacketEngine;

impl Engine for PacketEngine {
    fn name(&self) -> &'static str {
        "packet"
    }

    fn run(&self, _: &Network, _: &RunOptions, _: &mut dyn Observer) -> Result<Summary, Refusal> {
        Err(Refusal("the packet engine is not built yet".into()))
    }
}
