//! The settings of the fluid engine.

use crate::Time;

/// A scenario's `[fluid]` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FluidSettings {
    /// How it steps through time.
    pub step: FluidStep,
    /// Every lost packet cuts the window, and not only one a round trip.
    pub cuts_every_packet: bool,
    /// Connections begin in slow start.
    pub slow_start: bool,
}

impl Default for FluidSettings {
    fn default() -> FluidSettings {
        FluidSettings { step: FluidStep::Adaptive, cuts_every_packet: false, slow_start: true }
    }
}

/// How the fluid engine steps through time. Each time is above zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FluidStep {
    /// From one event to the next.
    Adaptive,
    /// Always by this time.
    Fixed(Time),
    /// By this time while nothing is lost, and else by a packet's time (Kumar, Park and Iyengar).
    Paper(Time),
}
