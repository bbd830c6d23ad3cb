//! The settings of the window engine.

use crate::Time;

/// A scenario's `[window]` table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WindowSettings {
    /// `None` leaves the choice to the engine.
    pub mode: Option<WindowMode>,
    /// Of [`WindowMode::Time`]; above zero. `None` follows the round trips.
    pub step: Option<Time>,
}

/// How the window engine moves windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowMode {
    /// Not at all: each is its `max_window`.
    Fixed,
    /// One at a time, each when it is due.
    Event,
    /// All together, a step of time apart.
    Time,
}
