//! A drop-tail queue that takes and gives a tick's packets at a time.

use netladder_model::Stream;

use super::packet::Packet;

/// What a queue or a router has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub forwarded: u64,
    pub dropped: u64,
    pub dropped_data: u64,
}

/// Feeders push without looking. The queue then admits what fits, so no feeder gains by coming first in a tick.
#[derive(Debug)]
pub(super) struct Queue {
    packets: Vec<Packet>,
    /// Those before this place have left.
    head: usize,
    /// Those from this place on have yet to be admitted.
    fresh: usize,
    buffer: usize,
    pub counts: Counts,
    lots: Stream,
}

impl Queue {
    pub fn new(buffer: u64, lots: Stream) -> Queue {
        let buffer = buffer.min(u32::MAX.into()) as usize;
        Queue { packets: Vec::new(), head: 0, fresh: 0, buffer, counts: Counts::default(), lots }
    }

    #[inline(always)]
    pub fn push(&mut self, packet: Packet) {
        self.packets.push(packet);
    }

    #[inline(always)]
    pub fn extend(&mut self, packets: &[Packet]) {
        self.packets.extend_from_slice(packets);
    }

    /// The admitted packets that have not left.
    #[inline]
    pub fn waiting(&self) -> usize {
        self.fresh - self.head
    }

    /// Every packet in it, admitted or not.
    #[inline]
    pub fn held(&self) -> &[Packet] {
        &self.packets[self.head..]
    }

    /// The packets that have come to it so far.
    pub fn arrivals(&self) -> u64 {
        self.counts.forwarded + self.counts.dropped + self.held().len() as u64
    }

    /// Admits what fits, given that `leaving` packets make room within the tick, and returns it.
    #[inline(always)]
    pub fn admit(&mut self, leaving: usize) -> &[Packet] {
        let excess = (self.packets.len() - self.head).saturating_sub(self.buffer + leaving);
        if excess > 0 {
            self.shed(excess);
        }
        let admitted = std::mem::replace(&mut self.fresh, self.packets.len());
        &self.packets[admitted..]
    }

    /// Drops arrivals at even spaces from a random start, so that each has the same chance.
    #[inline(never)]
    fn shed(&mut self, excess: usize) {
        let arrivals = self.packets.len() - self.fresh;
        let excess = excess.min(arrivals);
        let (mut debt, mut kept) = (self.lots.below(self.counts.dropped, arrivals as u64) as usize, self.fresh);
        for place in self.fresh..self.packets.len() {
            let packet = self.packets[place];
            debt += excess;
            if debt >= arrivals {
                debt -= arrivals;
                self.counts.dropped_data += u64::from(packet.is_data());
            } else {
                self.packets[kept] = packet;
                kept += 1;
            }
        }
        self.packets.truncate(kept);
        self.counts.dropped += excess as u64;
    }

    /// Forwards up to `budget` of the admitted packets, and returns how many.
    #[inline(always)]
    pub fn serve(&mut self, budget: usize, forward: impl FnOnce(&[Packet])) -> usize {
        let count = budget.min(self.waiting());
        forward(&self.packets[self.head..self.head + count]);
        self.counts.forwarded += count as u64;
        self.head += count;
        if self.head >= self.packets.len() - self.head {
            self.packets.drain(..self.head);
            (self.head, self.fresh) = (0, self.fresh - self.head);
        }
        count
    }

    /// Takes all that was pushed, and leaves `spare` in its place: for a queue that only gathers a link's packets.
    #[inline]
    pub fn swap(&mut self, spare: Vec<Packet>) -> Vec<Packet> {
        self.counts.forwarded += self.packets.len() as u64;
        std::mem::replace(&mut self.packets, spare)
    }
}

#[cfg(test)]
mod tests {
    use super::super::packet::Address;
    use super::*;
    use crate::transport::Kind;

    #[test]
    fn an_overflow_keeps_the_order_and_falls_on_every_arrival_alike() {
        let (mut queue, mut survived) = (Queue::new(2, Stream::new(1)), [0u32; 10]);
        for _ in 0..2000 {
            (0..10).for_each(|number| queue.push(Packet::new(Address::default(), Kind::Data, number, 0)));
            assert_eq!(queue.admit(5).len(), 7);
            queue.serve(7, |packets| {
                assert!(packets.is_sorted_by_key(|packet| packet.number));
                packets.iter().for_each(|packet| survived[packet.number as usize] += 1);
            });
        }
        assert!(survived.iter().all(|count| count.abs_diff(1400) < 80), "{survived:?}");
        assert_eq!((queue.counts.dropped_data, queue.arrivals()), (6000, 20_000));
    }
}
