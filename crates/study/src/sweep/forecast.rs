//! A dry run: the screen's verdicts, and a guess at the cost of the rest.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::time::Instant;

use netladder_model::{Observer, RunOptions};

use super::{Campaign, Stopped};

/// What a sweep would do.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Forecast {
    /// How many points it has.
    pub points: usize,
    /// Those that meet every condition that the screen can judge, by its own figures.
    pub promising: usize,
    /// Those that do not.
    pub unpromising: usize,
    /// Those that it cannot solve.
    pub unsolved: usize,
    /// About how many would be confirmed.
    pub confirmed: usize,
    /// About how long that would take, and how long confirming all would.
    pub wall_s: f64,
    /// See `wall_s`.
    pub exhaustive_wall_s: f64,
    /// How long screening took.
    pub screen_s: f64,
    /// What to know before trusting this.
    pub warnings: Vec<String>,
}

impl Campaign<'_> {
    /// Screens, and times the beginnings of a few confirming runs.
    pub fn forecast(mut self) -> Result<Forecast, Stopped> {
        self.screen()?;
        let points = self.candidates.len();
        let unsolved = self.candidates.iter().filter(|point| self.ledger.screened(point.number).is_none()).count();
        let passing = (0..points)
            .filter(|&place| self.passes_screen(place) && self.ledger.screened(self.candidates[place].number).is_some())
            .count();
        let confirmed = if self.confirms_all() { points } else { self.likely_confirmations() };
        let samples: Vec<f64> =
            self.in_random_order(0..points, 0).iter().take(5).filter_map(|&place| self.time(place)).collect();
        let threads = self.plan.threads.get().min(points.max(1)) as f64;
        let each_s =
            samples.iter().sum::<f64>() / samples.len().max(1) as f64 * self.plan.sweep.question.seeds as f64 / threads;
        let Campaign { screen_s, warnings, .. } = self;
        let (wall_s, exhaustive_wall_s) = (screen_s + each_s * confirmed as f64, screen_s + each_s * points as f64);
        let unpromising = points - passing - unsolved;
        Ok(Forecast {
            points,
            promising: passing,
            unpromising,
            unsolved,
            confirmed,
            wall_s,
            exhaustive_wall_s,
            screen_s,
            warnings,
        })
    }

    /// The seconds that a candidate's confirming run would take, from its first fifth of a second.
    fn time(&self, place: usize) -> Option<f64> {
        struct Trial(Instant, f64);
        impl Observer for Trial {
            fn progress(&mut self, done: f64) -> ControlFlow<()> {
                self.1 = done;
                if self.0.elapsed().as_secs_f64() > 0.2 && done > 0.0 {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            }
        }
        let network = self.plan.sweep.network(self.candidates[place].number, 0).ok()?;
        let (options, mut trial) =
            (RunOptions { threads: Some(NonZeroUsize::MIN), ..RunOptions::default() }, Trial(Instant::now(), 1.0));
        (self.plan.confirm.memory_bytes(&network) < self.plan.memory_bytes).then_some(())?;
        let summary = self.plan.confirm.run(&network, &options, &mut trial).ok()?;
        Some(trial.0.elapsed().as_secs_f64() / if summary.partial { trial.1 } else { 1.0 })
    }
}
