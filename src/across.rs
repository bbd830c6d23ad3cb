//! One run by several processes. Each reads the scenario and builds its own part; the first has the results.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use netladder_kernel::{Processes, Team};
use netladder_model::{Engine, RunCost};
use netladder_packet::{PacketEngine, SharedPacketEngine};
use netladder_scenario::Scenario as Loaded;

use crate::cost::Stopwatch;
use crate::{Error, Monitor, RunOptions, Scenario, Summary, run};

/// Runs a scenario on all of `processes`, each of which calls this. The first gets the summary, and alone writes
/// results. A failure before the run is every process's error.
pub fn run_across(
    processes: &dyn Processes,
    scenario: Result<Scenario, Error>,
    options: &RunOptions,
    monitor: &mut dyn Monitor,
) -> Result<Option<Summary>, Error> {
    let (team, stopwatch) = (Team::of(processes), Stopwatch::start());
    let scenario = agree(team, scenario)?.with_text_of_first(team);
    let (engine, loaded) = agree(team, run::choose(&scenario, options, monitor))?;
    check_alike(team, &loaded, options)?;
    if engine.name() == PacketEngine.name() {
        let options = RunOptions { out: options.out.clone().filter(|_| team.is_first()), ..options.clone() };
        let summary = run::answer(&SharedPacketEngine(team), &scenario, &loaded, &options, monitor, &stopwatch, team)?;
        Ok(team.is_first().then_some(summary))
    } else if team.is_first() {
        monitor.warning(&format!("the `{}` engine runs in one process; the others have nothing to do", engine.name()));
        run::answer(engine, &scenario, &loaded, options, monitor, &stopwatch, Team::ALONE).map(Some)
    } else {
        Ok(None)
    }
}

/// Gives every process the error of the lowest that has one, so that none is left waiting for another.
pub(crate) fn agree<T>(team: Team, outcome: Result<T, Error>) -> Result<T, Error> {
    let errors = team.share(outcome.as_ref().err().cloned());
    match errors.into_iter().enumerate().find_map(|(rank, error)| Some((rank, error?))) {
        None => outcome,
        Some((0, error)) => Err(error),
        Some((rank, error)) => Err(error.within(&format!("in the process of rank {rank}"))),
    }
}

/// Processes on different machines may find different files under one name.
fn check_alike(team: Team, loaded: &Loaded, options: &RunOptions) -> Result<(), Error> {
    let saved = loaded.saved();
    let task =
        (env!("CARGO_PKG_VERSION"), saved.toml, saved.files, &options.engine, options.threads, options.sync as u8);
    let digests = team.share(BuildHasherDefault::<DefaultHasher>::new().hash_one(task));
    digests.iter().position(|&digest| digest != digests[0]).map_or(Ok(()), |rank| {
        Err(Error::Input(format!(
            "the processes of ranks 0 and {rank} have different scenarios, options or versions; \
             give every process the same files and the same command"
        )))
    })
}

/// Makes one process's cost the whole team's.
pub(crate) fn total_cost(team: Team, cost: &mut RunCost) {
    let costs = team.share((cost.cpu_s, cost.peak_memory_bytes));
    cost.cpu_s = costs.iter().map(|&(cpu_s, _)| cpu_s).sum();
    cost.peak_memory_bytes = costs.iter().map(|&(_, bytes)| bytes).fold(0, u64::max);
}
