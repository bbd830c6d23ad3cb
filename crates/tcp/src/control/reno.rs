//! Additive increase and halving (RFC 5681). Tahoe, Reno and NewReno differ only in how they repair a loss.

use netladder_model::Time;

use super::{Acked, Control, ControlInfo, Repair, Window};

pub(super) const NEWRENO: ControlInfo =
    ControlInfo { name: "newreno", sack: false, parameters: &[], repair: Repair::NewReno, build: |_| Box::new(Reno) };
pub(super) const RENO: ControlInfo = ControlInfo { name: "reno", repair: Repair::Reno, ..NEWRENO };
pub(super) const TAHOE: ControlInfo = ControlInfo { name: "tahoe", repair: Repair::Tahoe, ..NEWRENO };

#[derive(Clone, Debug)]
struct Reno;

impl Control for Reno {
    fn on_ack(&mut self, window: &mut Window, acked: &Acked) {
        let left = window.slow_start(acked.segments);
        window.size += left / window.size;
    }

    /// Halves the window, as Linux and ns-2 do. The RFC halves the flight, which fast recovery inflates.
    fn on_congestion(&mut self, window: &Window, _: Time) -> f64 {
        window.size / 2.0
    }
}
