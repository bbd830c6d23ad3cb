//! The routes across the backbone, as a table for each backbone router.

use netladder_model::{Mesonet, Refusal};

use super::clock::{Clock, Tick};

/// The entry of a packet that has reached its last backbone router.
pub(super) const ARRIVED: u16 = 0;

/// What a backbone router does with the packets of one route.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hop {
    pub outlet: u16,
    /// The entry at the next router.
    pub next: u16,
}

/// A link with one delay. A link has several where rounding differs by route, or it is the first of some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outlet {
    pub link: usize,
    pub to: usize,
    pub delay: Tick,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub hops: Vec<Hop>,
    pub outlets: Vec<Outlet>,
    /// By the backbone router at the far end, the entry of the route that begins here.
    pub first: Vec<u16>,
}

#[derive(Clone, Debug)]
pub(super) struct Routes {
    pub tables: Vec<Table>,
    /// The least delay of an outlet.
    pub lookahead: Tick,
}

impl Routes {
    pub fn new(mesonet: &Mesonet, clock: &Clock) -> Result<Routes, Refusal> {
        let (tiers, count) = (&mesonet.tiers, mesonet.tiers.backbone.len());
        let mut tables =
            vec![Table { hops: vec![Hop::default()], outlets: Vec::new(), first: vec![ARRIVED; count] }; count];
        let crowded = |_| Refusal("more than 65,535 routes cross one backbone router; use fewer of them".into());
        for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
            let mut next = ARRIVED;
            for outlet in outlets(mesonet, clock, tiers.route(from, to)).into_iter().rev() {
                let table = &mut tables[tiers.links[outlet.link].from];
                let place = table.outlets.iter().position(|&known| known == outlet).unwrap_or_else(|| {
                    table.outlets.push(outlet);
                    table.outlets.len() - 1
                });
                table.hops.push(Hop { outlet: place as u16, next });
                next = u16::try_from(table.hops.len() - 1).map_err(crowded)?;
            }
            tables[from].first[to] = next;
        }
        let delays = tables.iter().flat_map(|table| &table.outlets).map(|outlet| outlet.delay);
        Ok(Routes { lookahead: delays.min().unwrap_or(1), tables })
    }
}

/// Rounds the time from the route's start, so that errors do not add up along it.
fn outlets(mesonet: &Mesonet, clock: &Clock, route: &[usize]) -> Vec<Outlet> {
    // A packet has waited a tick when it leaves its first backbone router.
    let (mut steps, mut ticks) = (0.0, 1);
    let outlet = |&link: &usize| {
        steps += mesonet.link_delay(link);
        let delay = clock.ticks(steps).saturating_sub(ticks).clamp(1, clock.end);
        ticks = ticks.saturating_add(delay);
        Outlet { link, to: mesonet.tiers.links[link].to, delay }
    };
    route.iter().map(outlet).collect()
}
