//! What travels between a sender and a receiver, in 16 bytes.

use std::ops::BitOr;

use netladder_model::{Time, words};

/// A data segment, a SYN, or the ACK of either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub struct Segment {
    /// The low bits of the segment's number; in an ACK, of the next number that the receiver wants.
    pub number: u32,
    /// The length on the wire.
    pub bytes: u16,
    /// What kind it is, and its ECN bits.
    pub flags: Flags,
    /// A timestamp, or with [`Flags::SACK`] a [`Sack`].
    option: u64,
}

/// The bits of a segment's headers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flags(u16);

words!(Flags { 0 });

impl Flags {
    /// No bit.
    pub const NONE: Flags = Flags(0);
    /// Opens a connection, or answers a segment that does.
    pub const SYN: Flags = Flags(1);
    /// Comes from the receiver.
    pub const ACK: Flags = Flags(1 << 1);
    /// Tells of segments beyond a hole.
    pub const SACK: Flags = Flags(1 << 2);
    /// Is a retransmission, or answers one: what a real sender reads from the echoed timestamp.
    pub const RESENT: Flags = Flags(1 << 3);
    /// A queue may mark it.
    pub const ECN_CAPABLE: Flags = Flags(1 << 4);
    /// A queue has marked it (CE).
    pub const MARKED: Flags = Flags(1 << 5);
    /// Echoes a mark (ECE).
    pub const ECHO: Flags = Flags(1 << 6);
    /// The sender has cut its window (CWR).
    pub const REDUCED: Flags = Flags(1 << 7);

    /// Whether any of `bits` is set.
    #[inline]
    pub fn has(self, bits: Flags) -> bool {
        self.0 & bits.0 != 0
    }

    /// Those of `bits` that are set.
    #[inline]
    pub fn only(self, bits: Flags) -> Flags {
        Flags(self.0 & bits.0)
    }

    /// These bits if `condition` holds, else none.
    #[inline]
    pub fn when(self, condition: bool) -> Flags {
        if condition { self } else { Flags::NONE }
    }
}

impl BitOr for Flags {
    type Output = Flags;
    #[inline]
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

/// A selective acknowledgement. Like the repeated blocks of RFC 2018, `before` makes up for ACKs that were lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sack {
    /// The low bits of the number of the segment that has just arrived.
    pub newest: u32,
    /// Which of the 32 segments below it are held too: the top bit is the nearest.
    pub before: u32,
}

impl Segment {
    /// All of it, for another process.
    #[inline]
    pub fn to_bits(self) -> [u64; 2] {
        [u64::from(self.number) << 32 | u64::from(self.bytes) << 16 | u64::from(self.flags.0), self.option]
    }

    /// The reverse of [`to_bits`](Self::to_bits).
    #[inline]
    pub fn from_bits([head, option]: [u64; 2]) -> Segment {
        Segment { number: (head >> 32) as u32, bytes: (head >> 16) as u16, flags: Flags(head as u16), option }
    }

    /// A segment that carries or echoes a sending time.
    #[inline]
    pub fn stamped(number: u64, bytes: u16, flags: Flags, stamp: Time) -> Segment {
        Segment { number: number as u32, bytes, flags, option: stamp.0 }
    }

    /// An ACK that tells of segments beyond a hole.
    pub fn selective(number: u64, bytes: u16, flags: Flags, sack: Sack) -> Segment {
        let option = u64::from(sack.newest) << 32 | u64::from(sack.before);
        Segment { number: number as u32, bytes, flags: flags | Flags::SACK, option }
    }

    /// When this segment, or the one that it answers, was sent. A selective ACK has no room for it.
    #[inline]
    pub fn stamp(self) -> Option<Time> {
        (!self.flags.has(Flags::SACK)).then_some(Time(self.option))
    }

    /// What a selective ACK tells.
    #[inline]
    pub fn sack(self) -> Option<Sack> {
        self.flags.has(Flags::SACK).then_some(Sack { newest: (self.option >> 32) as u32, before: self.option as u32 })
    }
}

/// The whole number nearest to `near` whose low bits are `low`.
#[inline]
pub(crate) fn widen(low: u32, near: u64) -> u64 {
    near.wrapping_add_signed(i64::from(low.wrapping_sub(near as u32) as i32))
}
