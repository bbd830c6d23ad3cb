//! Undoing what a sender did: its words say what it was, and a [`RepairEdits`] what its scoreboard was.

use netladder_model::{word, words};

use super::selective::{Reduction, Selective};
use super::{Alarm, Counters, Phase, Sender};
use crate::scoreboard::{ScoreboardEdits, Tally};

words!(Sender {
    unacked,
    next,
    unsent,
    end,
    recover,
    cut_at,
    window,
    before_timeout,
    rto,
    deadline,
    counters,
    extra,
    duplicates,
    last_payload,
    phase,
    alarm,
    owes_segment,
    owes_reduced,
    timed_out,
    had_partial_ack,
    control
});
words!(Counters { rtt_ticks, acked_bytes, rtt_samples, retransmissions, timeouts });
word!(Phase, |phase| phase as u64, |word| {
    [Phase::Opening, Phase::Open, Phase::Recovering, Phase::Restarting, Phase::Closed][word as usize]
});
word!(Alarm, |alarm| alarm as u64, |word| [Alarm::Timeout, Alarm::TailProbe, Alarm::Reordering][word as usize]);

/// The counts of a repair that is under way, from [`Sender::begin_log`].
#[derive(Debug)]
pub struct RepairMark(Option<(Tally, Reduction)>);

/// What was done to a sender's scoreboard.
#[derive(Debug)]
pub struct RepairEdits(Option<Box<Earlier>>);

#[derive(Debug)]
struct Earlier {
    edits: ScoreboardEdits,
    reduction: Reduction,
    /// The scoreboard itself, if the sender was done with it.
    retired: Option<Box<Selective>>,
}

impl Sender {
    /// Starts to log what is done to the scoreboard.
    #[inline]
    pub fn begin_log(&mut self) -> RepairMark {
        RepairMark(self.selective.as_mut().map(|selective| {
            selective.is_logged = true;
            (selective.scoreboard.begin_log(), selective.reduction)
        }))
    }

    /// None if it has had no scoreboard since `mark`.
    #[inline]
    pub fn end_log(&mut self, mark: RepairMark) -> Option<RepairEdits> {
        let Some((tally, reduction)) = mark.0 else { return self.selective.is_some().then_some(RepairEdits(None)) };
        let mut retired = self.retired.take();
        let logged = retired.as_mut().or(self.selective.as_mut())?;
        logged.is_logged = false;
        Some(RepairEdits(Some(Box::new(Earlier { edits: logged.scoreboard.end_log(tally), reduction, retired }))))
    }

    /// Puts the scoreboard back as it was.
    pub fn undo(&mut self, RepairEdits(earlier): RepairEdits) {
        self.selective = earlier.and_then(|earlier| {
            let Earlier { edits, reduction, retired } = *earlier;
            let mut selective = retired.or(self.selective.take())?;
            selective.scoreboard.undo(edits);
            selective.reduction = reduction;
            Some(selective)
        });
    }

    /// Drops the scoreboard, unless it may have to come back.
    pub(super) fn retire_scoreboard(&mut self) {
        if let Some(logged) = self.selective.take().filter(|selective| selective.is_logged) {
            self.retired = Some(logged);
        }
    }
}
