//! One partition with its events.

use crate::calendar::Calendar;
use crate::optimistic::History;
use crate::{Event, Partition};

/// Where a partition puts the events that it causes.
pub struct Outbox<E> {
    pub(crate) calendar: Calendar<E>,
    /// By partition, the events that have yet to be handed over.
    pub(crate) remote: Vec<Vec<E>>,
    /// How many it has sent to other partitions.
    pub(crate) sent: u64,
}

impl<E: Event> Outbox<E> {
    /// Schedules an event in this partition.
    #[inline(always)]
    pub fn schedule(&mut self, event: E) {
        self.calendar.push(event);
    }

    /// Schedules an event in another.
    #[inline]
    pub fn send(&mut self, partition: usize, event: E) {
        self.sent += 1;
        self.remote[partition].push(event);
    }

    /// One or the other.
    #[inline(always)]
    pub(crate) fn post(&mut self, (event, partition): (E, Option<u32>)) {
        match partition {
            None => self.schedule(event),
            Some(partition) => self.send(partition as usize, event),
        }
    }
}

/// Aligned so that no two threads write to one pair of cache lines.
#[repr(align(128))]
pub(crate) struct Worker<P: Partition> {
    pub partition: P,
    pub outbox: Outbox<P::Event>,
    /// Empty unless the run is optimistic.
    pub history: History<P::Event>,
    pub events: u64,
    /// The time of the latest event that it has run.
    pub now: u64,
}

impl<P: Partition> Worker<P> {
    pub fn new(partition: P, partitions: usize) -> Self {
        let outbox = Outbox { calendar: Calendar::new(), remote: vec![Vec::new(); partitions], sent: 0 };
        Worker { partition, outbox, history: History::new(partitions), events: 0, now: 0 }
    }

    /// Runs the events due before `limit`, but no more than `budget` of them, and returns how many it ran.
    pub fn run(&mut self, limit: u64, budget: u64) -> u64 {
        let mut events = 0;
        while events < budget
            && let Some(event) = self.outbox.calendar.pop_before(limit)
        {
            debug_assert!(
                event.time() >= self.now || self.history.rolled_back > 0,
                "an event was scheduled in the past"
            );
            self.now = self.now.max(event.time());
            self.partition.anticipate(self.outbox.calendar.upcoming());
            self.partition.handle(event, &mut self.outbox);
            events += 1;
        }
        self.events += events;
        events
    }
}
