//! When silence means loss: the round-trip estimate and the retransmission timeout (RFC 6298).

use netladder_model::{Time, words};

/// §2.1.
const FIRST_TIMEOUT: Time = Time::SECOND;
/// §5.7.
const TIMEOUT_AFTER_LOST_SYN: Time = Time::from_millis(3000);
/// §2.5. It bounds the back-off, but never cuts a timeout below the measured round trip.
const LONGEST_BACKOFF: Time = Time::from_millis(60_000);
/// G of §2: the least margin over the smoothed round trip. ns-2's clock has this tick.
const GRANULARITY: Time = Time::from_millis(10);

/// A connection's estimate of its round trip, and the timeout that follows from it.
#[derive(Clone, Copy, Debug)]
pub struct Rto {
    /// Zero until the first sample.
    smoothed: Time,
    variation: Time,
    latest: Time,
    least: Time,
    timeout: Time,
    /// When the estimate last took a sample.
    updated: Time,
}

words!(Rto { smoothed, variation, latest, least, timeout, updated });

impl Rto {
    /// Before any sample.
    pub fn new(min_rto: Time) -> Rto {
        let (zero, timeout) = (Time::ZERO, FIRST_TIMEOUT.max(min_rto));
        Rto { smoothed: zero, variation: zero, latest: zero, least: Time::NEVER, timeout, updated: zero }
    }

    /// The gains of §2.3 assume one sample a round trip; a sample an ACK would shrink the variation to nothing. So
    /// the estimate takes one a round trip, and at once any that the timeout would not have covered.
    #[inline]
    pub fn sample(&mut self, now: Time, sent: Time, min_rto: Time) {
        self.latest = now - sent;
        self.least = self.least.min(self.latest);
        if sent >= self.updated || self.latest > self.timeout {
            self.update(now, min_rto);
        }
    }

    /// Starts from a guess at the round trip, which counts as no sample of the least one.
    pub fn guess(&mut self, rtt: Time, min_rto: Time) {
        self.latest = rtt;
        self.update(Time::ZERO, min_rto);
    }

    fn update(&mut self, now: Time, min_rto: Time) {
        let rtt = self.latest;
        if self.smoothed == Time::ZERO {
            (self.smoothed, self.variation) = (rtt, rtt / 2);
        } else {
            self.variation = self.variation - self.variation / 4 + Time(self.smoothed.0.abs_diff(rtt.0)) / 4;
            self.smoothed = self.smoothed - self.smoothed / 8 + rtt / 8;
        }
        let margin = (self.variation * 4).max(granularity(min_rto));
        self.timeout = self.smoothed.saturating_add(margin).max(min_rto);
        self.updated = now;
    }

    /// §5.5. The doubled timeout holds until the next sample.
    pub fn back_off(&mut self) {
        self.timeout = (self.timeout * 2).min(LONGEST_BACKOFF).max(self.timeout);
        self.updated = Time::ZERO;
    }

    pub(crate) fn reset_after_lost_syn(&mut self, min_rto: Time) {
        self.timeout = TIMEOUT_AFTER_LOST_SYN.max(min_rto);
    }

    /// How long to wait for an ACK.
    #[inline]
    pub fn timeout(&self) -> Time {
        self.timeout
    }

    /// When to probe for a lost tail (RFC 8985 §7.2).
    #[inline]
    pub fn probe_timeout(&self, min_rto: Time) -> Time {
        (self.smoothed.max(self.latest) * 2).max(granularity(min_rto)).min(self.timeout)
    }

    /// The moving average of the round trip.
    #[inline]
    pub fn smoothed(&self) -> Time {
        self.smoothed
    }

    /// Zero until the first sample.
    #[inline]
    pub fn latest(&self) -> Time {
        self.latest
    }

    /// The least round trip so far.
    #[inline]
    pub fn least(&self) -> Time {
        self.least
    }
}

/// A floor below the tick implies a finer clock.
#[inline]
fn granularity(min_rto: Time) -> Time {
    GRANULARITY.min(min_rto / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FLOOR: Time = Time::from_millis(200);

    fn after(samples_ms: &[u64]) -> Rto {
        let (mut rto, mut now) = (Rto::new(FLOOR), Time::ZERO);
        for &rtt in samples_ms {
            rto.sample(now + Time::from_millis(rtt), now, FLOOR);
            now += Time::from_millis(rtt);
        }
        rto
    }

    #[test]
    fn the_timeout_follows_rfc_6298() {
        assert_eq!(after(&[]).timeout(), Time::SECOND);
        assert_eq!(after(&[400]).timeout(), Time::from_millis(400 + 4 * 200));
        // VAR = ¾ × 200 + ¼ × 80, SRTT = ⅞ × 400 + ⅛ × 480.
        assert_eq!(after(&[400, 480]).timeout(), Time::from_millis(410 + 4 * 170));
        assert_eq!(after(&[10]).timeout(), FLOOR);
        assert_eq!(after(&[400; 100]).timeout(), Time::from_millis(410));
    }

    #[test]
    fn backing_off_doubles_up_to_a_minute() {
        let mut rto = after(&[]);
        let timeouts = [(); 7].map(|()| {
            rto.back_off();
            rto.timeout().seconds()
        });
        assert_eq!(timeouts, [2.0, 4.0, 8.0, 16.0, 32.0, 60.0, 60.0]);
    }
}
