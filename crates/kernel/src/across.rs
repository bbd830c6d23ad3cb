//! Conservative windows across processes. Each process advances its own kernel to the end of a window; then all
//! exchange the events that their partitions have sent abroad, and agree on the next window.
//!
//! A letter is words of 64 bits: the sender's earliest event, how many it has run in this advance, and then for each
//! partition of the receiver a count and so many events.

use std::ops::Range;

use crate::{Event, Kernel, Partition, Split, Team};

/// An event as plain words. Through `serde`, crossing took a tenth of a large run.
pub trait Flat: Event {
    /// Its words.
    fn flatten(&self) -> impl IntoIterator<Item = u64>;

    /// The event whose words `next` gives in turn.
    fn unflatten(next: impl FnMut() -> u64) -> Self;
}

impl<P: Partition<Event: Flat>> Kernel<P> {
    /// As [`advance`](Kernel::advance), in step with the kernels of the rest of `team`. All return the same time.
    pub fn advance_with(&mut self, team: Team, split: &Split, until: u64, budget: u64) -> u64 {
        let Some(processes) = team.processes() else { return self.advance(until, budget) };
        // The first window runs no event, and only finds the earliest.
        let (mut limit, events_before) = (0, self.events());
        loop {
            self.advance(limit, budget);
            let held = self.earliest();
            let sent = self.workers.iter().flat_map(|worker| &worker.outbox.remote).flatten();
            let head = [sent.map(Event::time).fold(held, u64::min), self.events() - events_before];
            let letters = split.homes.iter().map(|parts| self.write(head, parts.clone())).collect();

            let (mut earliest, mut is_spent) = (until, false);
            for letter in processes.exchange(letters) {
                let [theirs, spent] = self.read(&letter);
                (earliest, is_spent) = (earliest.min(theirs), is_spent || spent >= budget);
            }
            if earliest == until || is_spent {
                return earliest;
            }
            limit = earliest.saturating_add(split.lookahead).min(until);
        }
    }

    /// Takes what has been sent to `parts`.
    fn write(&mut self, head: [u64; 2], parts: Range<usize>) -> Vec<u8> {
        let mut words = head.map(u64::to_le_bytes).to_vec();
        for part in parts {
            let count: usize = self.workers.iter().map(|worker| worker.outbox.remote[part].len()).sum();
            words.reserve(1 + count * size_of::<P::Event>().div_ceil(size_of::<u64>()));
            words.push((count as u64).to_le_bytes());
            for worker in &mut self.workers {
                for event in worker.outbox.remote[part].drain(..) {
                    words.extend(event.flatten().into_iter().map(u64::to_le_bytes));
                }
            }
        }
        words.into_flattened()
    }

    /// Schedules a letter's events, and returns its head.
    fn read(&mut self, letter: &[u8]) -> [u64; 2] {
        let mut words = letter.as_chunks().0.iter();
        let mut next = || u64::from_le_bytes(*words.next().expect("all processes run the same program"));
        let head = [next(), next()];
        for worker in &mut self.workers {
            for _ in 0..next() {
                worker.outbox.schedule(Flat::unflatten(&mut next));
            }
        }
        head
    }
}
