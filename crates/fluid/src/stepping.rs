//! How far each solver steps.

use netladder_model::Time;

use crate::flow::Flow;
use crate::poly::{Poly, crossing, least, most};
use crate::queue::{Queue, Regime};
use crate::system::System;

/// A way to step through a system whose rates have `N` terms.
pub(crate) trait Stepper<const N: usize> {
    /// The next step of a system that has just been evaluated, at most `limit`.
    fn step(&self, system: &System<N>, limit: f64) -> f64;

    /// Its shortest step.
    fn resolution(&self) -> f64;
}

/// Euler's method.
pub(crate) struct Fixed(pub f64);

impl Stepper<1> for Fixed {
    #[inline(always)]
    fn step(&self, _: &System<1>, limit: f64) -> f64 {
        least(self.0, limit)
    }

    fn resolution(&self) -> f64 {
        self.0
    }
}

/// Euler's method with the two steps of Kumar, Park and Iyengar (figure 5).
pub(crate) struct TwoSpeed {
    long: f64,
    /// A packet's time at the fastest link that can be congested (equation 13).
    short: f64,
}

impl TwoSpeed {
    pub fn new(system: &System<1>, long: Time) -> TwoSpeed {
        let packet_times = system.queues.iter().map(|queue| queue.packet_bytes * queue.byte_time);
        TwoSpeed { long: long.seconds(), short: packet_times.fold(long.seconds(), least) }
    }
}

impl Stepper<1> for TwoSpeed {
    #[inline(always)]
    fn step(&self, system: &System<1>, limit: f64) -> f64 {
        let is_dropping = |queue: &Queue<1>| queue.regime == Regime::Full || queue.early > 0.0;
        let is_losing = system.agenda.cuts > 0 || system.queues.iter().any(is_dropping);
        least(if is_losing { self.short } else { self.long }, limit)
    }

    fn resolution(&self) -> f64 {
        self.short
    }
}

/// The shortest step, in base round trips. Events closer than this are taken together, which bounds the cost of many
/// flows, and a sender cannot tell them apart.
const RESOLUTION: f64 = 1.0 / 16.0;
/// The shortest step where no flow has a round trip.
const UDP_RESOLUTION: f64 = 1e-6;
/// The share by which a round trip may change within a step.
const RTT_CHANGE: f64 = 0.05;
/// A queue within this part of that from where it is heading has settled.
const SETTLED: f64 = 0.1;
/// The longest step, in round trips, of a flow that waits in two queues, or of one that RED is acting on.
const COUPLED_STEP: f64 = 0.5;
const RED_STEP: f64 = 0.25;

/// Steps to the next event: a queue begins to fill, overflows or drains, a loss reaches its sender, or a curve ends.
pub(crate) struct Adaptive {
    resolution: f64,
}

impl Adaptive {
    pub fn new(system: &System<4>) -> Adaptive {
        let round_trips = system.flows.iter().filter(|flow| flow.is_tcp()).map(|flow| flow.state.base_rtt);
        Adaptive { resolution: round_trips.reduce(least).map_or(UDP_RESOLUTION, |rtt| RESOLUTION * rtt) }
    }

    #[inline(always)]
    fn first_rise(&self, curve: Poly<4>, limit: f64) -> f64 {
        crossing(|t| (curve.at(t), curve.slope(t)), 0.0, limit, self.resolution / 4.0)
    }

    #[inline(always)]
    fn limit_for_flow(&self, system: &System<4>, flow: &Flow, mut h: f64) -> f64 {
        let (window, rtt) = (Poly(flow.curve.window), flow.state.rtt);
        h = least(h, flow.curve.horizon);
        if flow.ceiling() < f64::INFINITY {
            h = self.first_rise(window.plus(-flow.ceiling()), h);
        }
        let waits = &system.waits[flow.waits.clone()];
        if waits.len() > 1 && waits.iter().filter(|&&queue| system.queues[queue].regime != Regime::Empty).count() > 1 {
            h = least(h, COUPLED_STEP * rtt);
        }
        if flow.loss > 0.0 && h > rtt {
            // Nothing comes of a random loss until its sender learns of it.
            let losses = window * (flow.pace * flow.loss);
            h = rtt + crossing(|t| (losses.integral(t) - flow.luck, losses.at(t)), 0.0, h - rtt, self.resolution / 4.0);
        }
        h
    }

    #[inline(always)]
    fn limit_for_queue(&self, system: &System<4>, queue: &Queue<4>, mut h: f64) -> f64 {
        if queue.regime == Regime::Empty {
            return self.first_rise(queue.overload(), h);
        }
        let (mut rtt, mut slack) = (f64::INFINITY, f64::INFINITY);
        for flow in system.hops[queue.hops.clone()].iter().map(|hop| &system.flows[hop.flow]) {
            if flow.is_elastic() {
                (rtt, slack) = (least(rtt, flow.state.rtt), least(slack, flow.curve.rtt_slack));
            }
        }
        let mut top = queue.buffer;
        if let Some(red) = &queue.red {
            let threshold = red.settings.min * queue.packet_bytes;
            if queue.level < threshold && red.average < red.settings.min {
                top = least(top, threshold);
            } else {
                h = least(h, if rtt < f64::INFINITY { RED_STEP * rtt } else { RED_STEP / red.agility });
            }
        }
        if queue.regime == Regime::Full {
            return least(h, rtt);
        }

        let (excess, stiffness) = (queue.excess.now(), queue.stiffness);
        let room = least(slack, RTT_CHANGE * rtt) * queue.capacity;
        if excess.abs() > SETTLED * room * stiffness && stiffness > 0.0 {
            h = least(h, 4.0 / stiffness);
        }
        if excess < 0.0 {
            // When it would have fallen that far at the present excess. Growing windows only make that later.
            let seconds = least(queue.level, room) / -excess;
            let relaxation = stiffness * seconds;
            if relaxation < 1.0 {
                let stretch = if relaxation < 0.1 { 1.0 + relaxation } else { -libm::log1p(-relaxation) / relaxation };
                h = least(h, seconds * stretch + self.resolution / 4.0);
            }
        }
        let target = least(top - queue.level, room);
        let distance = |t| {
            let rise = queue.rise(t);
            (rise - target, queue.excess.at(t) - stiffness * rise)
        };
        // Once the queue has caught up with the windows, it lags them by a round trip.
        let guess = (target * stiffness - excess) / queue.excess.term(1) + 1.0 / stiffness;
        crossing(distance, least(guess, target / most(excess, 0.0)), h, self.resolution / 4.0)
    }
}

impl Stepper<4> for Adaptive {
    #[inline(always)]
    fn step(&self, system: &System<4>, limit: f64) -> f64 {
        let mut h = least(limit, system.agenda.next_time() - system.now);
        if h > self.resolution {
            h = system
                .flows
                .iter()
                .filter(|flow| flow.is_elastic())
                .fold(h, |h, flow| self.limit_for_flow(system, flow, h));
            h = system.queues.iter().fold(h, |h, queue| self.limit_for_queue(system, queue, h));
        }
        least(most(self.resolution, h), limit)
    }

    fn resolution(&self) -> f64 {
        self.resolution
    }
}
