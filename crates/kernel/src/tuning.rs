//! Chooses the width of a calendar's buckets from how the last events fared. The width never changes their order.

/// A bucket of this many events is sorted within the first-level cache.
const IDEAL_BUCKET: u64 = 512;
const LEAST_EVIDENCE: u64 = 2048;
/// A ring of buckets this wide spans the whole clock.
const WIDEST: u32 = 50;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tuning {
    pub buckets: u64,
    /// Events that went through a bucket.
    pub sorted: u64,
    /// Events that were due within the bucket being run, and went through a heap.
    pub near: u64,
    /// Events that were due beyond the ring, and went through a heap.
    pub far: u64,
    /// The reviews to sit out before widening again, after a width proved too great.
    hold: u32,
}

impl Tuning {
    /// A change moves every `pending` event, so it waits for evidence in proportion.
    #[inline]
    pub fn is_due(&self, pending: usize) -> bool {
        self.sorted + self.near > LEAST_EVIDENCE.max(2 * pending as u64)
    }

    /// The width to use next, as a power of two. Opening a bucket costs about as much as a pass through a heap.
    pub fn review(&mut self, width_bits: u32) -> u32 {
        let Tuning { buckets, sorted, near, far, hold } = std::mem::take(self);
        let per_bucket = (sorted / buckets.max(1)).max(1);
        self.hold = hold.saturating_sub(1);
        let wanted = if far > 2 * near + sorted / 4 {
            width_bits + 1
        } else if near > buckets + far {
            self.hold = 64;
            width_bits.saturating_sub((near / buckets.max(1)).max(1).ilog2().div_ceil(2).max(1))
        } else if per_bucket > 2 * IDEAL_BUCKET && far < sorted / 16 {
            width_bits.saturating_sub((per_bucket / IDEAL_BUCKET).ilog2())
        } else if per_bucket < IDEAL_BUCKET / 2 && 4 * near < buckets && hold == 0 {
            width_bits + 1
        } else {
            width_bits
        };
        wanted.min(WIDEST)
    }
}
