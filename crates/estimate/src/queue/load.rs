//! The traffic that reaches a port, summed over its classes.

use crate::flow::Sending;

/// What one class brings to a port.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    /// Packets a second.
    pub packets: f64,
    pub packet_bits: f64,
    pub is_ecn_capable: bool,
}

/// Rates are a second.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    pub bits: f64,
    pub packets: f64,
    /// The part of `bits` that is capable of ECN.
    capable_bits: f64,
    /// The part of `bits` that windows govern, so that it slows down as the queue grows.
    pub windowed: f64,
    /// The same, each class's over its round trip.
    pub windowed_by_rtt: f64,
    /// The bits by which the load rises above its mean if all the windows that this port cuts peak together.
    pub swing: f64,
    /// Weighted by `swing`: one connection's swing, its packet rate, and its growth in segments a round trip.
    pub own_swing: f64,
    pub own_packets: f64,
    pub own_growth: f64,
}

impl Load {
    #[inline]
    pub fn add(&mut self, offer: Offer) {
        let bits = offer.packets * offer.packet_bits;
        self.bits += bits;
        self.packets += offer.packets;
        self.capable_bits += if offer.is_ecn_capable { bits } else { 0.0 };
    }

    /// Notes that an offer comes from windows, each `sending` so. The port gives them `signal` of their `all_signals`.
    #[inline]
    pub fn add_windows(&mut self, offer: Offer, sending: &Sending, rtt: f64, signal: f64, all_signals: f64) {
        let bits = offer.packets * offer.packet_bits;
        self.windowed += bits;
        self.windowed_by_rtt += bits / rtt;
        if signal > 0.0 && sending.swing > 0.0 {
            let own = sending.swing * signal / all_signals;
            let swing = bits * own / sending.packets;
            self.swing += swing;
            self.own_swing += swing * own * offer.packet_bits;
            self.own_packets += swing * sending.packets;
            // Between cuts a window regains what they take.
            self.own_growth += swing * 2.0 * sending.swing * rtt * sending.packets * rtt * all_signals;
        }
    }

    /// The bits that a port takes if it accepts these shares of plain and of capable packets.
    #[inline]
    pub fn accepted_bits(&self, accepted: [f64; 2]) -> f64 {
        (self.bits - self.capable_bits).max(0.0) * accepted[0] + self.capable_bits * accepted[1]
    }
}
