//! Event ordering, partitioning and threads for discrete-event simulation.
