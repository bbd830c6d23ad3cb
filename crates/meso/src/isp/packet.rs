//! A packet, in 16 bytes.

use super::clock::Tick;
use crate::transport::Kind;

const KIND_BITS: u32 = 3;
/// The most flows that one domain can hold.
pub(super) const MOST_SLOTS: u64 = 1 << (u32::BITS - KIND_BITS);

/// The way to one end of a flow.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Address {
    /// The place of that end among its domain's sources or receivers.
    pub slot: u32,
    /// The route's entry in the table of the first backbone router.
    pub hop: u16,
    /// The access router above that end.
    pub access: u16,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
pub(super) struct Packet {
    slot_and_kind: u32,
    pub number: u32,
    /// When the source sent it, or the packet that it answers. It also tells a straggler from the slot's next flow.
    pub sent: Tick,
    /// Its entry in the table of the next backbone router.
    pub hop: u16,
    pub access: u16,
}

impl Packet {
    #[inline]
    pub fn new(to: Address, kind: Kind, number: u32, sent: Tick) -> Packet {
        Packet { slot_and_kind: to.slot << KIND_BITS | kind as u32, number, sent, hop: to.hop, access: to.access }
    }

    #[inline]
    pub fn slot(&self) -> usize {
        (self.slot_and_kind >> KIND_BITS) as usize
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        match self.slot_and_kind % (1 << KIND_BITS) {
            0 => Kind::Data,
            1 => Kind::Syn,
            2 => Kind::SynAck,
            3 => Kind::Ack,
            _ => Kind::Nak,
        }
    }

    pub fn is_data(&self) -> bool {
        self.kind() == Kind::Data
    }
}
