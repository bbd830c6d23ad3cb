//! The runs that have finished.

use std::collections::BTreeMap;

use netladder_scenario::Sweep;
use serde::{Deserialize, Serialize};

/// Which engine a run is by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// The cheap one.
    Screen,
    /// The detailed one.
    Confirm,
}

/// One finished run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// Which engine ran.
    pub stage: Stage,
    /// The point's number.
    pub point: u64,
    /// Which of the point's seeds, from 0.
    pub run: u64,
    /// The sweep's figures, in order; none at all if it failed.
    pub figures: Vec<Option<f64>>,
    /// Why it failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

/// The figures of finished runs. Those of the screen lie in one array, since there may be millions.
#[derive(Debug)]
pub struct Ledger {
    width: usize,
    seeds: u64,
    /// By point: whether the screen has run, and if so whether it gave figures.
    is_solved: Vec<Option<bool>>,
    screened: Vec<f64>,
    /// The screen's error at the lowest point that has one.
    screen_error: Option<(u64, String)>,
    confirmed: BTreeMap<(u64, u64), Result<Vec<f64>, String>>,
}

impl Ledger {
    /// With no run yet.
    pub fn new(sweep: &Sweep) -> Ledger {
        let (points, width, seeds) = (sweep.points() as usize, sweep.question.figures.len(), sweep.question.seeds);
        let (is_solved, screened) = (vec![None; points], vec![0.0; points * width]);
        Ledger { width, seeds, is_solved, screened, screen_error: None, confirmed: BTreeMap::new() }
    }

    /// Returns false, and adds nothing, if the record cannot be of this sweep.
    pub fn add(&mut self, Record { stage, point, run, figures, error }: Record) -> bool {
        if point >= self.is_solved.len() as u64 || run >= self.seeds || (error.is_none() && figures.len() != self.width)
        {
            return false;
        }
        let figures = figures.into_iter().map(|figure| figure.unwrap_or(f64::NAN));
        if stage == Stage::Confirm {
            self.confirmed.insert((point, run), error.map_or_else(|| Ok(figures.collect()), Err));
            return true;
        }
        self.is_solved[point as usize] = Some(error.is_none());
        match error {
            None => self.screened[point as usize * self.width..]
                .iter_mut()
                .zip(figures)
                .for_each(|(place, figure)| *place = figure),
            Some(error) if self.screen_error.as_ref().is_none_or(|(lowest, _)| point < *lowest) => {
                self.screen_error = Some((point, error));
            }
            Some(_) => {}
        }
        true
    }

    pub(super) fn has(&self, stage: Stage, point: u64, run: u64) -> bool {
        match stage {
            Stage::Screen => self.is_solved[point as usize].is_some(),
            Stage::Confirm => self.confirmed.contains_key(&(point, run)),
        }
    }

    /// The screen's figures, if it solved the point.
    pub(super) fn screened(&self, point: u64) -> Option<&[f64]> {
        let point = point as usize;
        self.is_solved[point]?.then(|| &self.screened[point * self.width..][..self.width])
    }

    pub(super) fn screen_error(&self) -> Option<&(u64, String)> {
        self.screen_error.as_ref()
    }

    /// The figures of each of a point's confirming runs, or the first error.
    pub(super) fn confirmed(&self, point: u64) -> Result<Vec<&[f64]>, &str> {
        let runs = self.confirmed.range((point, 0)..(point, self.seeds));
        runs.map(|(_, run)| run.as_deref().map_err(String::as_str)).collect()
    }
}
