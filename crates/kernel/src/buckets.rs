//! A ring of unordered buckets that share one pool of small chunks, so that memory follows what they hold.

use crate::{Event, prefetch};

pub(crate) const SLOTS: usize = 1 << 14;
const CHUNK: usize = 16;
const WORD: usize = 64;

pub(crate) struct Buckets<E> {
    /// For each slot, the place in `pool` after its last event; zero if it has none.
    ends: Box<[u32; SLOTS]>,
    occupied: Box<[u64; SLOTS / WORD]>,
    /// The first chunk is never used, so that no end is zero.
    pool: Vec<E>,
    /// For each chunk in use, the end of the chunk before it in its bucket.
    earlier: Vec<u32>,
    /// The most recently freed chunk is taken first, since it is still in the cache.
    free: Vec<u32>,
    chain: Vec<u32>,
}

impl<E: Event> Buckets<E> {
    pub fn new() -> Self {
        Buckets {
            ends: vec![0; SLOTS].try_into().expect("the lengths agree"),
            occupied: Box::new([0; SLOTS / WORD]),
            pool: vec![E::default(); CHUNK],
            earlier: vec![0],
            free: Vec::new(),
            chain: Vec::new(),
        }
    }

    /// At least as many events as it holds.
    pub fn capacity(&self) -> usize {
        self.pool.len()
    }

    #[inline(always)]
    pub fn push(&mut self, bucket: u64, event: E) {
        let slot = bucket as usize % SLOTS;
        let mut end = self.ends[slot];
        if (end as usize).is_multiple_of(CHUNK) {
            end = self.add_chunk(slot);
        }
        self.pool[end as usize] = event;
        self.ends[slot] = end + 1;
    }

    #[inline(never)]
    fn add_chunk(&mut self, slot: usize) -> u32 {
        let chunk = self.free.pop().unwrap_or_else(|| {
            self.pool.resize(self.pool.len() + CHUNK, E::default());
            assert!(u32::try_from(self.pool.len()).is_ok(), "over four billion events wait on one thread");
            self.earlier.push(0);
            self.earlier.len() as u32 - 1
        });
        self.earlier[chunk as usize] = self.ends[slot];
        self.occupied[slot / WORD] |= 1 << (slot % WORD);
        chunk * CHUNK as u32
    }

    /// The first bucket from `from` on that holds anything, within one turn of the ring.
    pub fn first_occupied(&self, from: u64) -> Option<u64> {
        let mut bucket = from;
        while bucket - from < SLOTS as u64 {
            let slot = bucket as usize % SLOTS;
            let rest = self.occupied[slot / WORD] >> (slot % WORD);
            if rest != 0 {
                return Some(bucket + u64::from(rest.trailing_zeros()));
            }
            bucket += (WORD - slot % WORD) as u64;
        }
        None
    }

    /// Empties a bucket onto the end of `events`, in the order in which it was filled.
    pub fn take(&mut self, bucket: u64, events: &mut Vec<E>) {
        let slot = bucket as usize % SLOTS;
        self.occupied[slot / WORD] &= !(1 << (slot % WORD));
        let end = std::mem::take(&mut self.ends[slot]);
        self.take_chain(end, events);
    }

    /// Empties the ring, and gives each bucket as a handle for [`take_chain`](Self::take_chain).
    pub fn detach_all(&mut self) -> Vec<u32> {
        self.occupied.fill(0);
        self.ends.iter_mut().map(std::mem::take).filter(|&end| end != 0).collect()
    }

    pub fn take_chain(&mut self, mut end: u32, events: &mut Vec<E>) {
        while end != 0 {
            self.chain.push(end);
            prefetch(self.pool[(end as usize - 1) / CHUNK * CHUNK..].first_chunk::<CHUNK>().expect("chunks are whole"));
            end = self.earlier[(end as usize - 1) / CHUNK];
        }
        while let Some(end) = self.chain.pop() {
            let chunk = (end as usize - 1) / CHUNK;
            events.extend_from_slice(&self.pool[chunk * CHUNK..end as usize]);
            self.free.push(chunk as u32);
        }
    }
}
