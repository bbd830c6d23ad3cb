//! One scenario on several engines.

use std::ops::ControlFlow;

use netladder_kernel::Team;
use netladder_output::ComparisonFolder;
use netladder_study::Declined;

use crate::cost::Stopwatch;
use crate::{Error, Monitor, RunOptions, Scenario, Summary, engines, run};

/// What several engines made of one scenario.
#[derive(Clone, Debug)]
pub struct Comparison(netladder_study::Comparison);

impl Comparison {
    /// Of the engines that answered, from the least detailed to the most. There is at least one.
    pub fn summaries(&self) -> &[Summary] {
        &self.0.summaries
    }

    /// The name of each engine that cannot model the scenario, and its reason.
    pub fn declined(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.declined.iter().map(|declined| (&*declined.engine, &*declined.reason))
    }

    /// The table that `netladder compare` prints.
    pub fn table(&self) -> String {
        netladder_output::comparison_table(&self.0)
    }

    /// The list of summaries that `netladder compare --json` prints.
    pub fn json(&self) -> String {
        netladder_output::json(self.summaries())
    }
}

pub(crate) fn compare(
    scenario: &Scenario,
    names: &[&str],
    options: &RunOptions,
    monitor: &mut dyn Monitor,
) -> Result<Comparison, Error> {
    let engines = engines::select(names)?;
    let loaded = run::prepare(scenario, options, monitor)?;
    let folder = options.out.as_deref().map(|path| ComparisonFolder::open(path, scenario.original()));
    let folder = folder.transpose().map_err(Error::from_folder)?;
    let (mut summaries, mut declined) = (Vec::new(), Vec::new());
    for engine in engines {
        let options = RunOptions { out: options.out.as_ref().map(|path| path.join(engine.name())), ..options.clone() };
        let mut monitor = Named { engine: engine.name(), monitor: &mut *monitor, is_interrupted: false };
        match run::answer(engine, scenario, &loaded, &options, &mut monitor, &Stopwatch::start(), Team::ALONE) {
            Ok(summary) => summaries.push(summary),
            Err(Error::Unsupported(reason)) => declined.push(Declined { engine: engine.name().into(), reason }),
            Err(error) => return Err(error),
        }
        if monitor.is_interrupted {
            break;
        }
    }
    if summaries.is_empty() {
        let reasons: String =
            declined.iter().map(|engine| format!("\n  {}: {}", engine.engine, engine.reason)).collect();
        return Err(Error::Unsupported(format!("none of these engines can model the scenario:{reasons}")));
    }
    let comparison = netladder_study::Comparison::new(loaded.network(), summaries, declined);
    folder.map(|folder| folder.finish(&comparison)).transpose().map_err(Error::from_folder)?;
    Ok(Comparison(comparison))
}

/// A monitor that hears which engine each warning is from.
struct Named<'a> {
    engine: &'a str,
    monitor: &'a mut dyn Monitor,
    is_interrupted: bool,
}

impl Monitor for Named<'_> {
    fn warning(&mut self, text: &str) {
        self.monitor.warning(&format!("{}: {text}", self.engine));
    }

    fn progress(&mut self, done: f64) -> ControlFlow<()> {
        let flow = self.monitor.progress(done);
        self.is_interrupted |= flow.is_break();
        flow
    }
}
