//! Time Warp (Jefferson, 1985) by reverse computation (Carothers, Perumalla and Fujimoto, 1999).
//!
//! A partition runs its events without waiting for the others. An event that arrives in its past, a *straggler*, makes
//! it undo all that came later, and send an *anti-message* after each event that those had caused. From time to time
//! the threads meet to find the *global virtual time*, before which nothing can be undone, and let that history go.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::worker::Worker;
use crate::{Event, Partition};

/// A partition whose events can be undone, the latest first.
pub trait Reversible: Partition {
    /// Runs an event as [`handle`](Partition::handle) does, and keeps what it needs to undo it.
    fn speculate(&mut self, event: Self::Event, causes: &mut Causes<Self::Event>);

    /// Undoes the latest event that is not undone yet.
    fn undo(&mut self);

    /// So many of the oldest events will never be undone.
    fn commit(&mut self, events: usize);

    /// All the state that `event` can change, as text.
    fn describe(&mut self, event: &Self::Event) -> String;
}

/// The events that speculative ones have caused, the oldest first, each with its partition unless it is this one.
#[derive(Default)]
pub struct Causes<E>(VecDeque<(E, Option<u32>)>);

impl<E> Causes<E> {
    /// Schedules an event in this partition.
    #[inline(always)]
    pub fn schedule(&mut self, event: E) {
        self.0.push_back((event, None));
    }

    /// Schedules an event in another.
    #[inline(always)]
    pub fn send(&mut self, partition: usize, event: E) {
        self.0.push_back((event, Some(partition as u32)));
    }
}

/// The most events that a partition may have run past the global virtual time. It keeps its history in the cache.
const MOST_UNCOMMITTED: usize = 1 << 12;
/// How far it may run ahead is reviewed after so many events, and halved if it has undone more than this part of them.
const REVIEW: (u64, u64) = (2048, 50);

/// What a partition has done that may yet be undone.
pub(crate) struct History<E> {
    /// In order, each with the number of events that it caused.
    done: VecDeque<(E, u32)>,
    causes: Causes<E>,
    /// Events in the calendar that an anti-message has met. They vanish when their turn comes.
    cancelled: BinaryHeap<Reverse<E>>,
    /// By partition, the anti-messages that have yet to be handed over.
    pub antis: Vec<Vec<E>>,
    pub rolled_back: u64,
    /// How far past the global virtual time it may run, in lookaheads.
    optimism: u64,
    /// The counts of events and of those undone at the last review.
    reviewed: (u64, u64),
}

impl<E: Event> History<E> {
    pub fn new(partitions: usize) -> Self {
        let (done, causes, cancelled, reviewed) = Default::default();
        History { done, causes, cancelled, antis: vec![Vec::new(); partitions], rolled_back: 0, optimism: 4, reviewed }
    }
}

impl<P: Reversible> Worker<P> {
    /// Runs up to `budget` events before `until`, as far past the global virtual time as it dares. Returns how many.
    ///
    /// Once all that was sent before that time was found has been received, nothing can still arrive within a lookahead
    /// of it. So events there need no history.
    pub fn speculate(&mut self, global_time: u64, lookahead: u64, until: u64, budget: u64) -> u64 {
        let safe = global_time.saturating_add(lookahead).min(until);
        self.commit(safe);
        let first_cancelled = self.history.cancelled.peek().map_or(u64::MAX, |Reverse(event)| event.time());
        let sure = if self.history.done.is_empty() { self.run(safe.min(first_cancelled), budget) } else { 0 };

        let (history, budget) = (&mut self.history, budget - sure);
        let optimism = if history.done.len() < MOST_UNCOMMITTED { history.optimism } else { 1 };
        let (limit, mut events) = (global_time.saturating_add(lookahead.saturating_mul(optimism)).min(until), 0);
        while events < budget
            && let Some(event) = self.outbox.calendar.pop_before(limit)
        {
            if history.cancelled.peek().is_some_and(|Reverse(cancelled)| *cancelled == event) {
                history.cancelled.pop();
                continue;
            }
            let first = history.causes.0.len();
            self.now = self.now.max(event.time());
            self.partition.anticipate(self.outbox.calendar.upcoming());
            self.partition.speculate(event, &mut history.causes);
            history.done.push_back((event, (history.causes.0.len() - first) as u32));
            for place in first..history.causes.0.len() {
                self.outbox.post(history.causes.0[place]);
            }
            events += 1;
        }
        self.events += events;
        sure + events
    }

    /// Takes events and anti-messages from other partitions. An anti-message never comes before its event.
    pub fn receive(&mut self, events: &[P::Event], antis: &[P::Event]) {
        let latest = self.history.done.back().map_or(0, |(event, _)| event.time());
        if let Some(straggler) = events.iter().chain(antis).filter(|event| event.time() <= latest).min() {
            self.roll_back(straggler);
        }
        events.iter().for_each(|&event| self.outbox.schedule(event));
        self.history.cancelled.extend(antis.iter().copied().map(Reverse));
    }

    fn roll_back(&mut self, straggler: &P::Event) {
        let history = &mut self.history;
        while let Some(&(event, caused)) = history.done.back().filter(|(event, _)| event >= straggler) {
            history.done.pop_back();
            self.partition.undo();
            for (effect, partition) in history.causes.0.drain(history.causes.0.len() - caused as usize..) {
                match partition {
                    None => history.cancelled.push(Reverse(effect)),
                    Some(partition) => history.antis[partition as usize].push(effect),
                }
            }
            self.outbox.schedule(event);
            history.rolled_back += 1;
        }
    }

    /// Lets the history before `time` go: fossil collection, for the whole partition at once.
    pub fn commit(&mut self, time: u64) {
        let history = &mut self.history;
        let events = history.done.partition_point(|(event, _)| event.time() < time);
        let caused: usize = history.done.drain(..events).map(|(_, caused)| caused as usize).sum();
        history.causes.0.drain(..caused);
        self.partition.commit(events);

        let (run, undone) = (self.events - history.reviewed.0, history.rolled_back - history.reviewed.1);
        if run >= REVIEW.0 {
            let bolder = history.optimism.saturating_add(history.optimism.div_ceil(4)).min(1 << 20);
            history.optimism = if undone > run / REVIEW.1 { history.optimism.div_ceil(2) } else { bolder };
            history.reviewed = (self.events, history.rolled_back);
        }
    }

    /// As [`run`](Worker::run), but each event goes forward, back and forward again.
    ///
    /// # Panics
    /// If undoing an event does not restore the state, or running it again does not do the same.
    pub fn run_checked(&mut self, limit: u64, budget: u64) -> u64 {
        let mut events = 0;
        while events < budget
            && let Some(event) = self.outbox.calendar.pop_before(limit)
        {
            let (partition, [mut first, mut second]) = (&mut self.partition, Default::default());
            let before = partition.describe(&event);
            partition.speculate(event, &mut first);
            let after = partition.describe(&event);
            partition.undo();
            assert_eq!(partition.describe(&event), before, "undoing an event did not restore the state");
            partition.speculate(event, &mut second);
            assert_eq!(partition.describe(&event), after, "running an event again gave another state");
            assert!(first.0 == second.0, "running an event again caused other events");
            partition.commit(1);
            second.0.into_iter().for_each(|effect| self.outbox.post(effect));
            (self.now, events) = (event.time(), events + 1);
        }
        (self.events, self.history.rolled_back) = (self.events + 2 * events, self.history.rolled_back + events);
        events
    }
}
