//! What follows from the settings, and never changes in a run.

use std::ops::Range;

use netladder_model::{Mesonet, Refusal, Router, Stream, Watch};
use netladder_tcp::Window;

use super::clock::{Clock, SHORTEST_LINK, Tick};
use super::packet::MOST_SLOTS;
use super::routes::Routes;
use crate::transport::Rules;

/// The floor of the retransmission timeout. The report gives none; at its step of 1 ms, this is Linux's.
const MIN_RTO_STEPS: f64 = 200.0;

#[derive(Debug)]
pub(super) struct Plan<'a> {
    pub mesonet: &'a Mesonet,
    pub clock: Clock,
    pub routes: Routes,
    /// By control.
    pub rules: Vec<Rules>,
    /// By router, in the order of [`Mesonet::routers`].
    pub buffers: Vec<u64>,
    pub jumbo: Range<Tick>,
    pub root: Stream,
    /// Whether the measures are wanted.
    pub is_recorded: bool,
    /// Nothing, unless they are.
    pub watch: Watch,
}

impl<'a> Plan<'a> {
    pub fn new(mesonet: &'a Mesonet, seed: u64, is_recorded: bool) -> Result<Plan<'a>, Refusal> {
        if mesonet.routers().count() > u16::MAX.into() || mesonet.sources() >= MOST_SLOTS / 2 {
            return Err(Refusal("a [mesonet] scenario has at most 65,535 routers and 268 million sources".into()));
        }
        let (clock, start) = (Clock::new(mesonet)?, mesonet.slow_start);
        let rules = mesonet.controls.iter().map(|spec| {
            Ok(Rules {
                initial: Window { size: start.initial_window.into(), threshold: start.initial_threshold.into() },
                after_timeout: start.initial_window.into(),
                limited_above: Some(start.limited_above.into()),
                ..Rules::new(spec, start.initial_window, mesonet.time(MIN_RTO_STEPS))?
            })
        });
        Ok(Plan {
            mesonet,
            clock,
            routes: Routes::new(mesonet, &clock)?,
            rules: rules.collect::<Result<_, Refusal>>()?,
            buffers: mesonet.buffers(),
            jumbo: clock.share(mesonet.users.jumbo_from)..clock.share(mesonet.users.jumbo_until),
            root: Stream::new(seed).child(mesonet.random_offset),
            is_recorded,
            watch: if is_recorded { mesonet.watch } else { Watch::default() },
        })
    }

    pub fn warnings(&self) -> Option<String> {
        let least = SHORTEST_LINK / self.clock.ticks_a_step;
        let is_short = |link| self.mesonet.link_delay(link) < 0.99 * least;
        (0..self.mesonet.tiers.links.len())
            .any(is_short)
            .then(|| format!("a backbone link takes up to {least} steps where its delay is less; shorten the step"))
    }

    /// The backbone router above an access router.
    pub fn domain_of(&self, access: u16) -> usize {
        self.mesonet.tiers.access[usize::from(access)].backbone
    }

    /// The access routers under a backbone router.
    pub fn access_in(&self, domain: usize) -> Range<usize> {
        let access = &self.mesonet.tiers.access;
        access.partition_point(|router| router.backbone < domain)
            ..access.partition_point(|router| router.backbone <= domain)
    }

    /// The POPs under a backbone router.
    pub fn pops_in(&self, domain: usize) -> Range<usize> {
        let pops = &self.mesonet.tiers.pops;
        pops.partition_point(|pop| pop.backbone < domain)..pops.partition_point(|pop| pop.backbone <= domain)
    }

    /// A router's place in [`Mesonet::routers`].
    pub fn place(&self, router: Router) -> usize {
        let tiers = &self.mesonet.tiers;
        match router {
            Router::Backbone(number) => number,
            Router::Pop(number) => tiers.backbone.len() + number,
            Router::Access(number) => tiers.backbone.len() + tiers.pops.len() + number,
        }
    }

    pub fn name(&self, router: Router) -> &'a str {
        let tiers = &self.mesonet.tiers;
        match router {
            Router::Backbone(number) => &tiers.backbone[number],
            Router::Pop(number) => &tiers.pops[number].name,
            Router::Access(number) => &tiers.access[number].name,
        }
    }

    /// The places of the routers that data crosses between two access routers.
    pub fn path(&self, from: u16, to: u16) -> impl Iterator<Item = usize> {
        let tiers = &self.mesonet.tiers;
        let edge = [from, to].map(usize::from).into_iter().flat_map(|access| {
            std::iter::once(Router::Access(access)).chain(tiers.access[access].pop.map(Router::Pop))
        });
        let onward = tiers.route(self.domain_of(from), self.domain_of(to)).iter().map(|&link| tiers.links[link].to);
        let backbone = std::iter::once(self.domain_of(from)).chain(onward).map(Router::Backbone);
        edge.chain(backbone).map(|router| self.place(router))
    }
}
