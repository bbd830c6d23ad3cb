//! A backbone router with all that hangs on it, and what passes between such domains.

use std::sync::MutexGuard;

use super::clock::Tick;
use super::fabric::{Batch, Fabric};
use super::flow::Transfer;
use super::hosts::Hosts;
use super::packet::{Address, Packet};
use super::plan::Plan;

/// Aligned so that no two threads write to one pair of cache lines.
#[derive(Debug)]
#[repr(align(128))]
pub(super) struct Domain<'a> {
    pub fabric: Fabric<'a>,
    pub hosts: Hosts<'a>,
    now: Tick,
    delivered: Vec<Packet>,
}

/// All of them, while no thread runs any.
pub(super) type Domains<'g, 'a> = [MutexGuard<'g, Domain<'a>>];

impl<'a> Domain<'a> {
    pub fn new(plan: &'a Plan, number: usize) -> Self {
        Domain { fabric: Fabric::new(plan, number), hosts: Hosts::new(plan, number), now: 0, delivered: Vec::new() }
    }

    pub fn run(&mut self, until: Tick) {
        for now in self.now..until {
            self.delivered.clear();
            self.fabric.cross(now);
            self.fabric.descend(&mut self.delivered);
            self.hosts.tick(now, &self.delivered, &mut self.fabric.up);
            self.fabric.ascend();
        }
        self.now = until;
    }
}

/// Hands each batch to the far end of its link, for an empty one in return.
pub(super) fn exchange(domains: &mut Domains) {
    for from in 0..domains.len() {
        while let Some(Batch { to, due, packets }) = domains[from].fabric.leaving.pop() {
            let far = &mut domains[to].fabric;
            far.arriving.push(due, packets);
            let spare = far.spares.pop();
            domains[from].fabric.spares.extend(spare);
        }
    }
}

/// Sets up both ends of a flow.
pub(super) fn open(plan: &Plan, domains: &mut Domains, transfer: Transfer) {
    let (near, far) = (plan.domain_of(transfer.from), plan.domain_of(transfer.to));
    let hop = |from: usize, to: usize| plan.routes.tables[from].first[to];
    let source = Address { slot: domains[near].hosts.flows.vacancy(), hop: hop(far, near), access: transfer.from };
    let receiver = Address { slot: domains[far].hosts.receivers.vacancy(), hop: hop(near, far), access: transfer.to };
    domains[near].hosts.open_source(transfer, receiver);
    domains[far].hosts.open_receiver(&transfer, source);
}
