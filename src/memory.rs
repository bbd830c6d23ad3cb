//! Whether a run fits in memory.

use netladder_model::{Engine, Network};

use crate::{Error, cost};

/// Below this it is not worth asking the system.
const SMALL_BYTES: u64 = 16_000_000;

/// Refuses a run that is forecast to need more than there is.
pub(crate) fn admit(engine: &dyn Engine, network: &Network) -> Result<(), Error> {
    // A quarter more, for what threads exchange and the unused room in growing buffers.
    let needed = (engine.memory_bytes(network) / 4).saturating_mul(5);
    match (needed > SMALL_BYTES).then(cost::free_memory_bytes).flatten() {
        Some(free) if needed > free => Err(Error::Unsupported(format!(
            "the run would need about {} MB of memory, and {} MB are free\n  \
             help: use fewer connections, or smaller windows and buffers; --no-memory-check runs it regardless",
            needed.div_ceil(1_000_000),
            free / 1_000_000
        ))),
        _ => Ok(()),
    }
}
