//! The segments that a receiver holds beyond a hole, as bitmaps, so that the work for a segment does not depend on the
//! number of holes.

use std::collections::VecDeque;

const WORD: u64 = 64;

/// Small windows fit `near`, which needs no allocation and lies in the receiver's own cache line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reassembly {
    /// Bit `n` is the full segment `n + 1` beyond the hole. Zero while `far` is in use.
    near: u64,
    far: Option<Box<Bitmap>>,
}

impl Reassembly {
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

    fn before(&self, number: u64) -> u32 {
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
