//! The receiving end of a connection.

use netladder_model::{TcpSettings, Time};

use crate::reassembly::Reassembly;
use crate::segment::widen;
use crate::{Config, Flags, Sack, Segment};

/// Acknowledges segments, and counts what it can deliver in order. It serves one connection after another, as long
/// as each numbers its SYN above every segment before it.
#[derive(Clone, Debug, Default)]
pub struct Receiver {
    /// The number of the next segment in order.
    wanted: u64,
    /// Only while there is a hole.
    beyond: Option<Box<Reassembly>>,
    /// When the segment that waits for its ACK was sent, and when that ACK is due.
    unanswered: Option<(Time, Time)>,
    /// `RESENT`, if that segment was.
    unanswered_flags: Flags,
    /// `ECHO`, from a mark until the sender says that it has cut its window (RFC 3168 §6.1.3).
    echo: Flags,
}

/// What comes of a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Payload bytes that are now in order.
    pub delivered: u64,
    /// The ACK to send at once, unless it is delayed.
    pub ack: Option<Segment>,
}

impl Receiver {
    /// Takes a SYN or a data segment.
    #[inline]
    pub fn on_segment(&mut self, config: &Config, now: Time, segment: Segment) -> Reply {
        let is_plain = !segment.flags.has(Flags::SYN | Flags::MARKED | Flags::REDUCED);
        if is_plain && segment.number == self.wanted as u32 && self.beyond.is_none() && !config.delayed_ack {
            self.wanted += 1;
            let ack = self.ack(config, segment.flags, segment.stamp().unwrap_or_default());
            return Reply { delivered: (segment.bytes - config.header).into(), ack: Some(ack) };
        }
        self.on_any_segment(config, now, segment)
    }

    /// When a delayed ACK is due.
    #[inline]
    pub fn deadline(&self) -> Time {
        self.unanswered.map_or(Time::NEVER, |(_, due)| due)
    }

    /// The delayed ACK, if it is due.
    pub fn on_deadline(&mut self, config: &Config, now: Time) -> Option<Segment> {
        let (sent, _) = self.unanswered.take_if(|&mut (_, due)| due <= now)?;
        Some(self.ack(config, self.unanswered_flags, sent))
    }

    fn on_any_segment(&mut self, config: &Config, now: Time, segment: Segment) -> Reply {
        let (number, sent) = (widen(segment.number, self.wanted), segment.stamp().unwrap_or_default());
        if segment.flags.has(Flags::SYN) {
            if number >= self.wanted {
                *self = Receiver { wanted: number + 1, ..Receiver::default() };
            }
            let flags = Flags::ACK | segment.flags.only(Flags::SYN | Flags::RESENT);
            return Reply { delivered: 0, ack: Some(Segment::stamped(number + 1, config.header, flags, sent)) };
        }
        let still_echoing = self.echo.when(!segment.flags.has(Flags::REDUCED));
        self.echo = still_echoing | Flags::ECHO.when(segment.flags.has(Flags::MARKED));

        // RFC 5681 §4.2: only the ACK of a segment in order, with no hole about, may wait.
        let may_wait = config.delayed_ack && number == self.wanted && self.beyond.is_none();
        let delivered = self.store(config, number, segment.bytes - config.header);
        let ack = match self.unanswered.take() {
            None if may_wait => {
                self.unanswered = Some((sent, now + TcpSettings::ACK_DELAY));
                self.unanswered_flags = segment.flags;
                None
            }
            // RFC 7323 §4.3: echo the earlier segment, so that the sender's timeout covers the wait.
            Some((earlier, _)) if may_wait => Some(self.ack(config, self.unanswered_flags, earlier)),
            _ => {
                Some(self.selective_ack(config, number, segment.flags).unwrap_or(self.ack(config, segment.flags, sent)))
            }
        };
        Reply { delivered, ack }
    }

    /// Returns the payload that the segment puts in order.
    fn store(&mut self, config: &Config, number: u64, payload: u16) -> u64 {
        if number > self.wanted {
            let beyond = self.beyond.get_or_insert_with(|| Box::new(Reassembly::new(self.wanted)));
            beyond.hold(number, config.mss - payload);
        }
        if number != self.wanted {
            return 0;
        }
        let (wanted, released) =
            self.beyond.as_mut().map_or((number + 1, 0), |held| held.release(number + 1, config.mss));
        self.wanted = wanted;
        self.beyond.take_if(|held| held.is_empty());
        u64::from(payload) + released
    }

    #[inline]
    fn ack(&self, config: &Config, answered: Flags, sent: Time) -> Segment {
        Segment::stamped(self.wanted, config.header, self.ack_flags(answered), sent)
    }

    fn selective_ack(&self, config: &Config, number: u64, answered: Flags) -> Option<Segment> {
        let beyond = self.beyond.as_ref().filter(|_| config.sack && number > self.wanted)?;
        let sack = Sack { newest: number as u32, before: beyond.before(number) };
        Some(Segment::selective(self.wanted, config.header, self.ack_flags(answered), sack))
    }

    #[inline]
    fn ack_flags(&self, answered: Flags) -> Flags {
        Flags::ACK | self.echo | answered.only(Flags::RESENT)
    }
}
