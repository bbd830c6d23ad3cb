//! Which models the `estimate` engine uses.

/// The `[estimate]` table of a scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EstimateSettings {
    /// Of a drop-tail queue.
    pub droptail: QueueModel,
    /// Of a RED queue.
    pub red: QueueModel,
    /// Of a connection.
    pub tcp: TcpModel,
}

/// What a queue takes its arrivals to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum QueueModel {
    /// Windows that rise and fall together, and bursts of short transfers.
    #[default]
    Sawtooth,
    /// A Poisson process, as Dutta, Goel and Heidemann have it.
    Poisson,
}

/// How a connection's rate follows from its path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TcpModel {
    /// The control's own response function, and the sender's own way of repairing a loss.
    #[default]
    Cycle,
    /// The formulas of Padhye and others, and of Cardwell, Savage and Anderson, as published.
    Padhye,
}
