//! How long a flow that joins others takes to get its share.

use netladder_model::{Network, Time};

use crate::flow::Phase;
use crate::queue::Regime;
use crate::system::System;

/// A flow has its share once its rate is this much of the mean of the others'.
const NEAR_FAIR: f64 = 0.8;

/// The TCP flows whose groups start after all of some other TCP group has.
pub(crate) struct Latecomers {
    /// Those that have yet to converge, each with its start.
    waiting: Vec<(usize, f64)>,
    /// By flow, the seconds that it took.
    pub times: Vec<Option<f64>>,
    next_look: f64,
}

impl Latecomers {
    pub fn new<const N: usize>(network: &Network, system: &System<N>) -> Latecomers {
        let tcp = network.groups.iter().filter(|group| group.tcp().is_some());
        let first = tcp.map(|group| group.start.saturating_add(group.start_spread)).min().unwrap_or(Time::NEVER);
        let is_late = |&flow: &usize| system.flows[flow].is_tcp() && network.group(network.demands[flow]).start > first;
        let late = (0..system.flows.len()).filter(is_late);
        let waiting = late.map(|flow| (flow, network.start_time(flow).seconds())).collect();
        Latecomers { waiting, times: vec![None; system.flows.len()], next_look: 0.0 }
    }

    /// Looks at a system that has just been evaluated.
    #[inline(always)]
    pub fn check<const N: usize>(&mut self, system: &System<N>) {
        if system.now >= self.next_look {
            self.look(system);
        }
    }

    /// Rates are compared only at a busy link, and not while a cut that will change them is under way.
    fn look<const N: usize>(&mut self, system: &System<N>) {
        let rounds = self.waiting.iter().map(|&(flow, _)| system.flows[flow].state.base_rtt);
        self.next_look = system.now + rounds.fold(f64::INFINITY, f64::min);
        // Each queue's TCP flows and their rates, summed when first needed.
        let mut sums = Vec::new();
        self.waiting.retain(|&(number, start)| {
            let flow = &system.flows[number];
            let waits = system.waits[flow.waits.clone()].iter().copied();
            let mut busy = waits.filter(|&queue| system.queues[queue].regime != Regime::Empty).peekable();
            if flow.phase != Phase::Avoiding || flow.is_struck || busy.peek().is_none() {
                return true;
            }
            sums.resize(system.queues.len(), None);
            let has_share = busy.any(|queue| {
                let hops = &system.hops[system.queues[queue].hops.clone()];
                let elastic = hops.iter().filter(|hop| system.flows[hop.flow].is_elastic());
                let add = |(count, sum), hop: &crate::queue::Hop| (count + 1.0, sum + system.rates[hop.flow].now());
                let (count, sum): (f64, f64) = *sums[queue].get_or_insert_with(|| elastic.fold((0.0, 0.0), add));
                let (own, is_member) =
                    (system.rates[number].now(), hops.binary_search_by_key(&number, |hop| hop.flow).is_ok());
                is_member && count > 1.0 && own * (count - 1.0) >= NEAR_FAIR * (sum - own)
            });
            self.times[number] = has_share.then_some(system.now - start);
            !has_share
        });
    }
}
