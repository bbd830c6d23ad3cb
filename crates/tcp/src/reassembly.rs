//! The segments that a receiver holds beyond a hole.

use std::collections::VecDeque;

const WORD: u64 = 64;

/// A sliding bitmap, so that the work for a segment does not depend on the number of holes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reassembly {
    /// Bit `n % 64` of word `n / 64 - first_word` is segment `n`.
    words: VecDeque<u64>,
    first_word: u64,
    count: u64,
    /// The number of the one segment that is not full, a transfer's last, and the bytes that it lacks.
    short: Option<(u64, u16)>,
}

impl Reassembly {
    /// Holds nothing yet; every segment that it is given lies beyond `wanted`.
    pub fn new(wanted: u64) -> Reassembly {
        Reassembly { first_word: wanted / WORD, ..Reassembly::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn hold(&mut self, number: u64, bytes_short: u16) {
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

    /// Gives up the unbroken run that starts at `from`: the number after it, and its payload.
    pub fn release(&mut self, from: u64, mss: u16) -> (u64, u64) {
        let mut next = from;
        while self.holds(next) {
            next += u64::from((self.word(next / WORD) >> (next % WORD)).trailing_ones());
        }
        self.count -= next - from;
        let passed = (next / WORD - self.first_word) as usize;
        self.words.drain(..passed.min(self.words.len()));
        self.first_word = next / WORD;
        let bytes_short = self.short.take_if(|&mut (number, _)| number < next).map_or(0, |(_, bytes)| bytes);
        (next, (next - from) * u64::from(mss) - u64::from(bytes_short))
    }

    /// Which of the 32 segments below `number` are held; the top bit is the nearest.
    pub fn before(&self, number: u64) -> u32 {
        let word = number / WORD;
        let both = u128::from(self.word(word)) << WORD | u128::from(self.word(word.wrapping_sub(1)));
        (both >> (32 + number % WORD)) as u32
    }

    fn holds(&self, number: u64) -> bool {
        self.word(number / WORD) >> (number % WORD) & 1 == 1
    }

    fn word(&self, index: u64) -> u64 {
        self.words.get(index.wrapping_sub(self.first_word) as usize).copied().unwrap_or(0)
    }
}
