//! The segments that a receiver holds beyond a hole, as bitmaps, so that the work for a segment does not depend on the
//! number of holes.

use std::collections::VecDeque;

const WORD: u64 = 64;

/// Small windows fit `near`, which needs no allocation and lies in the receiver's own cache line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reassembly {
    /// Bit `n` is the full segment `n + 1` beyond the hole. Zero while `far` is in use.
    pub near: u64,
    far: Option<Box<Bitmap>>,
}

/// The part of a receiver's far bitmap that a segment is about to change; nothing if there is no such bitmap.
#[derive(Debug)]
pub struct HeldBefore(Option<Box<Part>>);

#[derive(Debug)]
struct Part {
    /// With no words.
    counts: Bitmap,
    length: usize,
    /// The words from this place on.
    place: usize,
    words: Vec<u64>,
}

impl HeldBefore {
    pub(crate) const NOTHING: HeldBefore = HeldBefore(None);

    pub(crate) fn is_nothing(&self) -> bool {
        self.0.is_none()
    }
}

impl Reassembly {
    pub fn has_far(&self) -> bool {
        self.far.is_some()
    }

    /// What segment `number` can change: its own word, or if it fills the `hole`, the words up to the next hole.
    pub fn before_segment(&self, hole: u64, number: u64, is_syn: bool) -> HeldBefore {
        HeldBefore(self.far.as_ref().map(|far| {
            let word_of = |number: u64| ((number / WORD).saturating_sub(far.first_word) as usize).min(far.words.len());
            let (place, last) = match () {
                () if is_syn => (0, far.words.len()),
                () if number == hole => (0, word_of(far.next_hole(hole + 1))),
                () => (word_of(number), word_of(number)),
            };
            let words = far.words.range(place..far.words.len().min(last + 1)).copied().collect();
            Box::new(Part { counts: Bitmap { words: VecDeque::new(), ..**far }, length: far.words.len(), place, words })
        }))
    }

    pub fn undo(&mut self, HeldBefore(part): HeldBefore) {
        let now = self.far.take();
        self.far = part.map(|part| {
            let (first_word, mut words) =
                now.map_or((part.counts.first_word, VecDeque::new()), |far| (far.first_word, far.words));
            (part.counts.first_word..first_word).for_each(|_| words.push_front(0));
            words.resize(part.length, 0);
            words.range_mut(part.place..).zip(part.words).for_each(|(word, before)| *word = before);
            Box::new(Bitmap { words, ..part.counts })
        });
    }

    pub fn is_empty(&self) -> bool {
        self.near == 0 && self.far.is_none()
    }

    /// Holds a segment beyond the `hole`, which lacks `bytes_short` of being full.
    pub fn hold(&mut self, hole: u64, number: u64, bytes_short: u16) {
        if self.far.is_none() && number - hole <= WORD && bytes_short == 0 {
            self.near |= 1 << (number - hole - 1);
            return;
        }
        let far = self.far.get_or_insert_with(|| Box::new(Bitmap { first_word: hole / WORD, ..Bitmap::default() }));
        while self.near != 0 {
            far.hold(hole + 1 + u64::from(self.near.trailing_zeros()), 0);
            self.near &= self.near - 1;
        }
        far.hold(number, bytes_short);
    }

    /// The `hole` is filled. Gives up the unbroken run after it: the number of the next hole, and the run's payload.
    pub fn release(&mut self, hole: u64, mss: u16) -> (u64, u64) {
        let Some(far) = &mut self.far else {
            let run = self.near.trailing_ones();
            self.near = self.near.unbounded_shr(run + 1);
            return (hole + 1 + u64::from(run), u64::from(run) * u64::from(mss));
        };
        let released = far.release(hole + 1, mss);
        self.far.take_if(|far| far.count == 0);
        released
    }

    /// Which of the 32 segments below the held segment `number` are held; the top bit is the nearest.
    pub fn before(&self, hole: u64, number: u64) -> u32 {
        match &self.far {
            None => (u128::from(self.near) << 32 >> (number - hole - 1)) as u32,
            Some(far) => far.before(number),
        }
    }
}

#[derive(Clone, Debug, Default)]
struct Bitmap {
    /// Bit `n % 64` of word `n / 64 - first_word` is segment `n`.
    words: VecDeque<u64>,
    first_word: u64,
    count: u64,
    /// The number of the one segment that is not full, a transfer's last, and the bytes that it lacks.
    short: Option<(u64, u16)>,
}

impl Bitmap {
    fn hold(&mut self, number: u64, bytes_short: u16) {
        let word = (number / WORD - self.first_word) as usize;
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.count += u64::from(!self.holds(number));
        self.words[word] |= 1 << (number % WORD);
        if bytes_short > 0 {
            self.short = Some((number, bytes_short));
        }
    }

    fn release(&mut self, from: u64, mss: u16) -> (u64, u64) {
        let next = self.next_hole(from);
        self.count -= next - from;
        let passed = (next / WORD - self.first_word) as usize;
        self.words.drain(..passed.min(self.words.len()));
        self.first_word = next / WORD;
        let bytes_short = self.short.take_if(|&mut (number, _)| number < next).map_or(0, |(_, bytes)| bytes);
        (next, (next - from) * u64::from(mss) - u64::from(bytes_short))
    }

    fn before(&self, number: u64) -> u32 {
        let word = number / WORD;
        let both = u128::from(self.word(word)) << WORD | u128::from(self.word(word.wrapping_sub(1)));
        (both >> (32 + number % WORD)) as u32
    }

    fn next_hole(&self, mut number: u64) -> u64 {
        while self.holds(number) {
            number += u64::from((self.word(number / WORD) >> (number % WORD)).trailing_ones());
        }
        number
    }

    fn holds(&self, number: u64) -> bool {
        self.word(number / WORD) >> (number % WORD) & 1 == 1
    }

    fn word(&self, index: u64) -> u64 {
        self.words.get(index.wrapping_sub(self.first_word) as usize).copied().unwrap_or(0)
    }
}
