//! The events that wait on one thread, without a heap for any but the few that are very near or very far.
//!
//! An event is dropped into the bucket of its time, and a bucket is sorted once, when its turn comes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Event;
use crate::buckets::{Buckets, SLOTS};
use crate::sort::Sorter;
use crate::tuning::Tuning;

/// About a millisecond, in picoseconds. Tuning soon corrects it.
const FIRST_WIDTH_BITS: u32 = 30;

pub(crate) struct Calendar<E> {
    /// A bucket spans 2 to this power of ticks.
    width_bits: u32,
    /// The first bucket that has not been opened.
    cursor: u64,
    ring: Buckets<E>,
    /// The open bucket, in order.
    batch: Vec<E>,
    taken: usize,
    /// Scheduled for a bucket after it was opened.
    near: BinaryHeap<Reverse<E>>,
    /// Scheduled beyond the ring.
    far: BinaryHeap<Reverse<E>>,
    /// An event on its way to a heap. As an argument, it would keep every event from staying in registers.
    stray: E,
    sorter: Sorter<E>,
    tuning: Tuning,
}

impl<E: Event> Calendar<E> {
    pub fn new() -> Self {
        Calendar {
            width_bits: FIRST_WIDTH_BITS,
            cursor: 0,
            ring: Buckets::new(),
            batch: Vec::new(),
            taken: 0,
            near: BinaryHeap::new(),
            far: BinaryHeap::new(),
            stray: E::default(),
            sorter: Sorter::default(),
            tuning: Tuning::default(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, event: E) {
        let bucket = event.time() >> self.width_bits;
        if bucket.wrapping_sub(self.cursor) < SLOTS as u64 {
            self.ring.push(bucket, event);
        } else {
            self.stray = event;
            self.push_stray(bucket);
        }
    }

    #[inline(never)]
    fn push_stray(&mut self, bucket: u64) {
        let event = self.stray;
        if bucket < self.cursor {
            self.tuning.near += 1;
            self.near.push(Reverse(event));
        } else {
            self.tuning.far += 1;
            self.far.push(Reverse(event));
        }
    }

    /// The first event, if it is due before `limit`.
    #[inline(always)]
    pub fn pop_before(&mut self, limit: u64) -> Option<E> {
        let is_ready = self.near.is_empty() && self.batch.get(self.taken).is_some_and(|event| event.time() < limit);
        if !is_ready && !self.bring_forward(limit) {
            return None;
        }
        self.taken += 1;
        Some(self.batch[self.taken - 1])
    }

    /// Puts the first event next in the batch, and returns whether it is due before `limit`.
    #[inline(never)]
    fn bring_forward(&mut self, limit: u64) -> bool {
        if self.taken == self.batch.len() && self.near.is_empty() {
            self.open_next_bucket(limit);
        }
        let Some(first) = self.first_open().filter(|event| event.time() < limit) else { return false };
        if self.batch.get(self.taken) != Some(&first) {
            self.near.pop();
            if self.taken == 0 {
                self.batch.insert(0, first);
            } else {
                self.taken -= 1;
                self.batch[self.taken] = first;
            }
        }
        true
    }

    /// Most of the events that come next, in order.
    #[inline(always)]
    pub fn upcoming(&self) -> &[E] {
        &self.batch[self.taken..]
    }

    /// No event is due before this time; `u64::MAX` if none waits.
    pub fn earliest(&self) -> u64 {
        let unopened = || self.next_bucket().map_or(u64::MAX, |bucket| bucket << self.width_bits);
        self.first_open().map_or_else(unopened, |event| event.time())
    }

    fn first_open(&self) -> Option<E> {
        self.batch.get(self.taken).into_iter().chain(self.near.peek().map(|near| &near.0)).min().copied()
    }

    fn next_bucket(&self) -> Option<u64> {
        let far = self.far.peek().map(|Reverse(event)| event.time() >> self.width_bits);
        self.ring.first_occupied(self.cursor).into_iter().chain(far).min()
    }

    /// Leaves a bucket shut that begins at `limit` or later, since other threads may yet send earlier events.
    fn open_next_bucket(&mut self, limit: u64) {
        self.batch.clear();
        self.taken = 0;
        if self.tuning.is_due(self.ring.capacity()) {
            self.retune();
        }
        let Some(bucket) = self.next_bucket().filter(|bucket| bucket << self.width_bits < limit) else { return };
        self.ring.take(bucket, &mut self.batch);
        while let Some(&Reverse(event)) = self.far.peek().filter(|far| far.0.time() >> self.width_bits == bucket) {
            self.batch.push(event);
            self.far.pop();
        }
        self.sorter.sort(&mut self.batch, self.width_bits);
        self.cursor = bucket + 1;
        self.tuning.buckets += 1;
        self.tuning.sorted += self.batch.len() as u64;
    }

    #[cold]
    fn retune(&mut self) {
        let width_bits = self.tuning.review(self.width_bits);
        if width_bits == self.width_bits {
            return;
        }
        self.cursor = self.cursor << self.width_bits >> width_bits;
        self.width_bits = width_bits;
        let (fresh, mut moving) = (self.tuning, Vec::new());
        for chain in self.ring.detach_all() {
            self.ring.take_chain(chain, &mut moving);
            moving.drain(..).for_each(|event| self.push(event));
        }
        self.tuning = fresh;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    impl Event for (u64, u64) {
        fn time(&self) -> u64 {
            self.0
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// Each event schedules another, after lags of very unlike sizes, so that the width is tuned both ways.
        #[test]
        fn events_leave_in_the_order_of_a_heap(
            lags in prop::collection::vec((0u64..8, 0u32..42).prop_map(|(digits, scale)| digits << scale), 1..12),
            population in 1u64..3000,
            window in 20u32..50,
        ) {
            let (mut calendar, mut heap) = (Calendar::new(), BinaryHeap::new());
            for id in 0..population {
                calendar.push((id * lags[0], id));
                heap.push(Reverse((id * lags[0], id)));
            }
            let mut limit = 0;
            for count in 0..20_000u64 {
                let Reverse(expected) = heap.pop().unwrap();
                while expected.0 >= limit {
                    prop_assert_eq!(calendar.pop_before(limit), None);
                    prop_assert!(calendar.earliest() <= expected.0);
                    limit = calendar.earliest() + (1 << window);
                }
                prop_assert_eq!(calendar.pop_before(limit), Some(expected));
                let mixed = count.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
                let next = (expected.0 + 1 + lags[mixed as usize % lags.len()], mixed);
                calendar.push(next);
                heap.push(Reverse(next));
            }
        }
    }
}
