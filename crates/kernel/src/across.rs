//! Conservative windows across processes. Each process advances its own kernel to the end of a window; then all
//! exchange the events that their partitions have sent abroad, and agree on the next window.

use serde::{Deserialize, Serialize};

use crate::{Event, Kernel, Partition, Portable, Split, Team};

/// What one process tells another at the end of a window.
#[derive(Serialize, Deserialize)]
struct Letter<E> {
    /// No event that the sender holds or has sent is due before this.
    earliest: u64,
    /// The events that the sender has run in this advance.
    spent: u64,
    /// By partition of the receiver.
    events: Vec<Vec<E>>,
}

impl<P: Partition<Event: Portable>> Kernel<P> {
    /// As [`advance`](Kernel::advance), in step with the kernels of the rest of `team`. All return the same time.
    pub fn advance_with(&mut self, team: Team, split: &Split, until: u64, budget: u64) -> u64 {
        if team.size() == 1 {
            return self.advance(until, budget);
        }
        // The first window runs no event, and only finds the earliest.
        let (mut limit, events_before) = (0, self.events());
        loop {
            self.advance(limit, budget);
            let letters = team.exchange(self.letters(split, self.events() - events_before));
            for letter in &letters {
                for (worker, events) in self.workers.iter_mut().zip(&letter.events) {
                    events.iter().for_each(|&event| worker.outbox.schedule(event));
                }
            }
            let earliest = letters.iter().map(|letter| letter.earliest).fold(until, u64::min);
            if earliest == until || letters.iter().any(|letter| letter.spent >= budget) {
                return earliest;
            }
            limit = earliest.saturating_add(split.lookahead).min(until);
        }
    }

    fn letters(&mut self, split: &Split, spent: u64) -> Vec<Letter<P::Event>> {
        let mut take = |part: usize| {
            let mut events = Vec::new();
            self.workers.iter_mut().for_each(|worker| events.append(&mut worker.outbox.remote[part]));
            events
        };
        let mail: Vec<Vec<_>> = split.homes.iter().map(|parts| parts.clone().map(&mut take).collect()).collect();
        let earliest = mail.iter().flatten().flatten().map(Event::time).fold(self.earliest(), u64::min);
        mail.into_iter().map(|events| Letter { earliest, spent, events }).collect()
    }
}
