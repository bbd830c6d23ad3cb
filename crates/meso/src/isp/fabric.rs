//! The routers of one domain (sections 3.1.1.3 to 3.1.1.6). In a tick, packets come down from the backbone router to
//! the hosts, and then go up from the hosts to it.

use netladder_model::Router;

use super::clock::{Capacity, Tick, Wheel};
use super::packet::Packet;
use super::plan::Plan;
use super::queue::{Counts, Queue};
use super::routes::{ARRIVED, Table};

/// The packets that cross a link together.
#[derive(Debug)]
pub(super) struct Batch {
    pub to: usize,
    pub due: Tick,
    pub packets: Vec<Packet>,
}

/// A POP or an access router, whose two queues take turns.
#[derive(Debug)]
struct Server {
    router: Router,
    /// The place of its POP, if it has one.
    parent: Option<usize>,
    capacity: Capacity,
    /// The packets that it may still forward in this tick.
    budget: usize,
    /// The up queue's share of the tick, were both busy.
    half: usize,
    /// 1 if the next odd packet of a budget goes up.
    turn: usize,
}

impl Server {
    /// Begins a tick. The down queue gets half of it, and whatever the packets `waiting` to go up cannot use.
    #[inline(always)]
    fn serve_down(&mut self, down: &mut Queue, waiting: usize, forward: impl FnOnce(&[Packet])) {
        self.budget = self.capacity.next();
        self.half = (self.budget + self.turn) / 2;
        self.turn ^= self.budget % 2;
        if !down.held().is_empty() {
            let share = self.budget - waiting.min(self.half);
            down.admit(share);
            self.budget -= down.serve(share, forward);
        }
    }
}

/// One router at a pause.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub counts: Counts,
    pub waiting: usize,
    /// The packets that its parent has sent it.
    pub from_parent: u64,
}

#[derive(Debug)]
pub(super) struct Fabric<'a> {
    number: usize,
    table: &'a Table,
    backbone: Queue,
    capacity: Capacity,
    /// The access routers, then the POPs.
    servers: Vec<Server>,
    /// By server.
    pub up: Vec<Queue>,
    /// By server, and after them one for each outlet.
    down: Vec<Queue>,
    first_access: usize,
    access_count: usize,
    /// By every access router of the network; for those here, the server by which the backbone router reaches it.
    entrances: Vec<u16>,
    pub arriving: Wheel<Vec<Packet>>,
    pub leaving: Vec<Batch>,
    /// Emptied batches, kept for their memory.
    pub spares: Vec<Vec<Packet>>,
    /// By entrance, then by the access router that they are bound for: the packets that hosts got in. Empty if unwanted.
    matrix: Vec<u64>,
}

impl<'a> Fabric<'a> {
    pub fn new(plan: &'a Plan, number: usize) -> Self {
        let (mesonet, table) = (plan.mesonet, &plan.routes.tables[number]);
        let (access, pops) = (plan.access_in(number), plan.pops_in(number));
        let capacity = |router| Capacity::new(&plan.clock, mesonet.speed(router));
        let queue = |router, side: &str| {
            Queue::new(plan.buffers[plan.place(router)], plan.root.named(side).named(plan.name(router)))
        };
        let server =
            |router, parent| Server { router, parent, capacity: capacity(router), budget: 0, half: 0, turn: 0 };
        let parent = |router: usize| mesonet.tiers.access[router].pop.map(|pop| access.len() + pop - pops.start);
        let servers: Vec<_> = (access.clone().map(|router| server(Router::Access(router), parent(router))))
            .chain(pops.clone().map(|pop| server(Router::Pop(pop), None)))
            .collect();
        let mut entrances = vec![0; mesonet.tiers.access.len()];
        access.clone().for_each(|router| entrances[router] = parent(router).unwrap_or(router - access.start) as u16);
        let outlets = table.outlets.iter().map(|_| Queue::new(0, plan.root));
        Fabric {
            number,
            table,
            backbone: queue(Router::Backbone(number), "backbone"),
            capacity: capacity(Router::Backbone(number)),
            up: servers.iter().map(|server| queue(server.router, "up")).collect(),
            down: servers.iter().map(|server| queue(server.router, "down")).chain(outlets).collect(),
            first_access: access.start,
            access_count: access.len(),
            arriving: Wheel::new(),
            leaving: Vec::new(),
            spares: Vec::new(),
            matrix: vec![0; if plan.watch.flow_matrix { servers.len() * entrances.len() } else { 0 }],
            entrances,
            servers,
        }
    }

    /// The backbone router's tick.
    pub fn cross(&mut self, now: Tick) {
        self.arriving.turn(|mut batch| {
            self.backbone.extend(&batch);
            batch.clear();
            self.spares.push(batch);
        });
        let (budget, first_outlet) = (self.capacity.next(), self.servers.len());
        let (hops, entrances, down) = (&self.table.hops[..], &self.entrances[..], &mut self.down[..]);
        self.backbone.admit(budget);
        self.backbone.serve(budget, |packets| {
            for mut packet in packets.iter().copied() {
                let (hop, entrance) = (hops[usize::from(packet.hop)], entrances[usize::from(packet.access)]);
                let onward = first_outlet + usize::from(hop.outlet);
                let queue = std::hint::select_unpredictable(packet.hop == ARRIVED, entrance.into(), onward);
                packet.hop = hop.next;
                down[queue].push(packet);
            }
        });
        for (outlet, gathered) in self.table.outlets.iter().zip(&mut self.down[first_outlet..]) {
            if !gathered.held().is_empty() {
                let packets = gathered.swap(self.spares.pop().unwrap_or_default());
                self.leaving.push(Batch { to: outlet.to, due: now + outlet.delay, packets });
            }
        }
    }

    /// Serves the down queues, and adds what reaches the hosts to `delivered`.
    pub fn descend(&mut self, delivered: &mut Vec<Packet>) {
        let (count, first) = (self.access_count, self.first_access);
        let (access, pops) = self.down.split_at_mut(count);
        for ((server, down), up) in self.servers[count..].iter_mut().zip(pops).zip(&self.up[count..]) {
            server.serve_down(down, up.waiting(), |packets| {
                packets.iter().for_each(|&packet| access[usize::from(packet.access) - first].push(packet));
            });
        }
        for ((server, down), up) in self.servers.iter_mut().zip(access).zip(&self.up) {
            server.serve_down(down, up.waiting(), |packets| delivered.extend_from_slice(packets));
        }
    }

    /// Serves the up queues with what is left of the tick.
    pub fn ascend(&mut self) {
        for (place, server) in self.servers.iter().enumerate() {
            let (below, above) = self.up.split_at_mut(place + 1);
            let up = &mut below[place];
            if up.held().is_empty() {
                continue;
            }
            // What the down queue took of this one's half comes back in the next tick, and must cost it no drops.
            let admitted = up.admit(server.budget.max(server.half));
            if !self.matrix.is_empty() && place < self.access_count {
                let row = &mut self.matrix[server.parent.unwrap_or(place) * self.entrances.len()..];
                admitted.iter().for_each(|packet| row[usize::from(packet.access)] += 1);
            }
            let parent = server.parent.map_or(&mut self.backbone, |pop| &mut above[pop - place - 1]);
            up.serve(server.budget, |packets| parent.extend(packets));
        }
    }

    pub fn readings(&self) -> impl Iterator<Item = (Router, Reading)> {
        let backbone = Reading { counts: self.backbone.counts, waiting: self.backbone.waiting(), from_parent: 0 };
        let edge = self.servers.iter().zip(&self.up).zip(&self.down).map(|((server, up), down)| {
            let counts = Counts {
                forwarded: up.counts.forwarded + down.counts.forwarded,
                dropped: up.counts.dropped + down.counts.dropped,
                dropped_data: up.counts.dropped_data + down.counts.dropped_data,
            };
            (server.router, Reading { counts, waiting: up.waiting() + down.waiting(), from_parent: down.arrivals() })
        });
        edge.chain([(Router::Backbone(self.number), backbone)])
    }

    /// The packets that this domain has sent on a backbone link.
    pub fn sent_on(&self, link: usize) -> u64 {
        let outlets = self.table.outlets.iter().zip(&self.down[self.servers.len()..]);
        outlets.filter(|(outlet, _)| outlet.link == link).map(|(_, gathered)| gathered.arrivals()).sum()
    }

    /// The rows of the flow matrix, to be read and cleared: one for each directly connected access router, then POP.
    pub fn matrix_rows(&mut self) -> impl Iterator<Item = &mut [u64]> {
        let rows = self.matrix.chunks_mut(self.entrances.len()).zip(&self.servers);
        rows.filter(|(_, server)| server.parent.is_none()).map(|(row, _)| row)
    }

    /// Counted where they are, after an exchange.
    pub fn data_in_flight(&self) -> u64 {
        let queued = self.up.iter().chain(&self.down).chain([&self.backbone]).flat_map(Queue::held);
        queued.chain(self.arriving.iter().flatten()).filter(|packet| packet.is_data()).count() as u64
    }
}
