//! Random draws that are a function of the seed, of who draws, and of a counter.

/// One entity's random numbers. A stream has no state: draw `n` is a hash of the stream and `n` (SplitMix64, by
/// Steele, Lea and Flood). So no draw depends on the order of other draws, and undoing an event rewinds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream(u64);

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

impl Stream {
    /// The root of all the streams of a run.
    pub fn new(seed: u64) -> Stream {
        Stream(0).child(seed)
    }

    /// An independent stream for the entity numbered `id`.
    #[inline]
    pub fn child(self, id: u64) -> Stream {
        Stream(Stream(!self.0).bits(id))
    }

    /// An independent stream for the entity or purpose called `name`.
    pub fn named(self, name: &str) -> Stream {
        name.bytes().fold(self.child(name.len() as u64), |stream, byte| stream.child(byte.into()))
    }

    /// Draw `n`, as 64 random bits.
    #[inline]
    pub fn bits(self, n: u64) -> u64 {
        let z = self.0.wrapping_add(n.wrapping_add(1).wrapping_mul(GOLDEN_GAMMA));
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Draw `n`, uniform strictly between 0 and 1.
    #[inline]
    pub fn uniform(self, n: u64) -> f64 {
        ((self.bits(n) >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Draw `n`, uniform on `0..bound`; zero where `bound` is.
    #[inline]
    pub fn below(self, n: u64, bound: u64) -> u64 {
        ((u128::from(self.bits(n)) * u128::from(bound)) >> 64) as u64
    }

    /// Draw `n`, exponential with mean 1.
    pub fn exponential(self, n: u64) -> f64 {
        -libm::log(self.uniform(n))
    }

    /// Draw `n`, standard normal (Box and Muller).
    pub fn normal(self, n: u64) -> f64 {
        let pair = self.child(n);
        (2.0 * pair.exponential(0)).sqrt() * libm::cos(std::f64::consts::TAU * pair.uniform(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_those_of_splitmix64() {
        assert_eq!([Stream(0).bits(0), Stream(0).bits(1)], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn draws_have_their_distributions_moments() {
        let stream = Stream::new(1);
        let mean = |draw: &dyn Fn(u64) -> f64| (0..100_000).map(draw).sum::<f64>() / 1e5;
        assert!((mean(&|n| stream.uniform(n)) - 0.5).abs() < 0.005);
        assert!((mean(&|n| stream.exponential(n)) - 1.0).abs() < 0.02);
        assert!((mean(&|n| stream.normal(n).powi(2)) - 1.0).abs() < 0.02);
        let product_of_siblings = mean(&|n| stream.child(0).uniform(n) * stream.child(1).uniform(n));
        assert!((product_of_siblings - 0.25).abs() < 0.005);
    }
}
