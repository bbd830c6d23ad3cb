//! A flow, as its source knows it.

use netladder_model::Time;

use super::clock::{Pace, Tick};
use super::packet::Address;
use super::plan::Plan;
use crate::transport::Sender;

/// A file, and who sends it to whom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer {
    pub packets: u64,
    pub start: Tick,
    /// Numbered across the network. Those of long-lived flows come last.
    pub source: u32,
    pub receiver: u32,
    /// Their access routers.
    pub from: u16,
    pub to: u16,
    pub class: u8,
    pub control: u8,
    /// Of the source and of the receiver.
    pub is_fast: [bool; 2],
    pub is_long_lived: bool,
    pub is_traced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Unstarted,
    Connecting,
    Active,
    Completed,
    Failed,
}

/// What happened to a flow since the last measurement.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Incidents {
    pub naks: u64,
    pub timeouts: u64,
    pub increases: u64,
}

impl Incidents {
    pub fn add(&mut self, other: &Incidents) {
        self.naks += other.naks;
        self.timeouts += other.timeouts;
        self.increases += other.increases;
    }
}

#[derive(Debug)]
#[repr(align(64))]
pub(super) struct Flow {
    pub sender: Sender,
    pub transfer: Transfer,
    pub receiver: Address,
    pub pace: Pace,
    pub incidents: Incidents,
    pub phase: Phase,
    pub syns: u8,
    pub connected: Tick,
    /// When its wait for an answer ends.
    pub deadline: Tick,
    /// The later of `connected` and the last cut or timeout.
    pub calm_since: Tick,
}

/// A flow has connected, completed or failed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Notice {
    pub phase: Phase,
    pub at: Tick,
    pub transfer: Transfer,
    pub receiver_slot: u32,
    pub connected: Tick,
    pub syns: u8,
    pub sent: u64,
    pub incidents: Incidents,
}

impl Notice {
    pub fn is_last(&self) -> bool {
        self.phase != Phase::Active
    }
}

impl Flow {
    pub fn enter(&mut self, phase: Phase, at: Tick) -> Notice {
        self.phase = phase;
        let Flow { transfer, connected, syns, .. } = *self;
        let (receiver_slot, incidents) = (self.receiver.slot, std::mem::take(&mut self.incidents));
        Notice { phase, at, transfer, receiver_slot, connected, syns, sent: self.sender.next, incidents }
    }

    /// The report's name for the rule that steers an active flow, where that is not Reno's or slow start.
    pub fn alternate_mode(&self, plan: &Plan, now: Tick) -> Option<&'static str> {
        let (rules, window) = (&plan.rules[usize::from(self.transfer.control)], self.sender.window);
        let setting = |name| rules.setting(name);
        let (mode, holds) = match rules.control.name {
            "highspeed" => ("HS", window.size > setting("low_window")),
            "compound" => ("COMPOUND", window.size >= setting("low_window")),
            "bic" => ("BIC", window.size >= setting("low_window")),
            "scalable" => ("SCALABLE", window.size * setting("increase") > 1.0),
            "htcp" => ("H", plan.clock.time(now - self.calm_since) > Time::from_seconds(setting("low_speed_seconds"))),
            "fast" => ("FAST", true),
            _ => return None,
        };
        (holds && !window.in_slow_start()).then_some(mode)
    }
}
