//! Loss recovery from duplicate ACKs alone: Tahoe, Reno (RFC 5681 §3.2) and NewReno (RFC 6582).

use netladder_model::Time;

use super::{Phase, Sender};
use crate::control::Repair;
use crate::{Config, Flags, Segment};

pub(super) const DUPLICATES_FOR_LOSS: u32 = 3;

impl Sender {
    pub(super) fn on_cumulative_ack(&mut self, config: &Config, now: Time, wanted: u64, ack: Segment) {
        if wanted == self.unacked {
            return self.on_duplicate(config, now);
        }
        let inflation = self.extra;
        let acked = self.advance(config, now, wanted, ack);
        let is_repaired = wanted >= self.recover;
        match (self.phase, config.repair()) {
            (Phase::Recovering, Repair::NewReno) if !is_repaired => {
                // Deflate by what has left the network. Only the first partial ACK restarts the timer, so that a
                // window with many holes ends in slow start and not in one round trip a hole (RFC 6582 §4).
                self.extra = inflation - acked as i32 + 1;
                self.owes_segment = true;
                if std::mem::replace(&mut self.had_partial_ack, true) {
                    return;
                }
            }
            // RFC 6582 §3.2, step 3, the second choice, as in ns-2: the window stays at the threshold.
            (Phase::Recovering, Repair::NewReno) => self.phase = Phase::Open,
            (Phase::Recovering, _) => {
                // Reno takes each further hole for a new loss.
                (self.phase, self.recover, self.cut_at) = (Phase::Open, 0, wanted);
            }
            (phase, _) => {
                // RFC 3465 §2.3: a jump over segments that had long arrived earns no more than one.
                if !ack.flags.has(Flags::ECHO) {
                    self.grow(config, now, if phase == Phase::Restarting { 1 } else { acked });
                }
                if is_repaired {
                    self.phase = Phase::Open;
                }
            }
        }
        self.restart_timer(config, now);
    }

    fn on_duplicate(&mut self, config: &Config, now: Time) {
        if self.phase == Phase::Recovering {
            self.extra += 1;
            return;
        }
        self.duplicates += 1;
        if self.duplicates < DUPLICATES_FOR_LOSS {
            // Limited transmit (RFC 3042).
            self.extra += i32::from(self.next == self.unsent);
        } else if self.duplicates == DUPLICATES_FOR_LOSS && self.unacked > self.recover {
            // Below `recover`, needless retransmissions may be what causes the duplicates (RFC 6582 §3.2, step 2).
            self.cut_for_loss(config, now);
            if config.repair() == Repair::Tahoe {
                self.restart(config);
            } else {
                (self.phase, self.recover, self.extra) = (Phase::Recovering, self.unsent, DUPLICATES_FOR_LOSS as i32);
                (self.owes_segment, self.had_partial_ack) = (true, false);
            }
            self.restart_timer(config, now);
        }
    }

    /// The fast retransmission that is due, or the next of the segments that a restart goes over again.
    pub(super) fn next_cumulative(&mut self, config: &Config, now: Time) -> Option<Segment> {
        if std::mem::take(&mut self.owes_segment) {
            return Some(self.resend(config, now, self.unacked));
        }
        self.has_room(self.next - self.unacked).then(|| {
            self.next += 1;
            self.resend(config, now, self.next - 1)
        })
    }
}
