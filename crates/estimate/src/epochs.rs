//! Splits the measured span where groups start and stop. Each part has a steady state of its own.

use netladder_model::{Demand, Network, Refusal, Time};

use crate::flow::Profile;
use crate::refusal;

const MOST_EPOCHS: usize = 1000;
/// A `start_spread` that takes up more than one part in so many of the span is followed, in so many steps. A shorter
/// one is a single step at its middle.
const RAMP_STEPS: u64 = 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Epoch {
    from: Time,
    to: Time,
}

/// Neighbouring demands that are equal, and so get equal answers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Members {
    /// Its place among [`alike`].
    pub number: u32,
    pub demand: Demand,
    /// How many of them are sending.
    pub count: u32,
}

/// The runs of equal demands, each with the number of its first.
pub(crate) fn alike(network: &Network) -> impl Iterator<Item = (usize, &[Demand])> {
    let runs = network.demands.chunk_by(|a, b| a == b);
    runs.scan(0, |next, run| Some((std::mem::replace(next, *next + run.len()), run)))
}

pub(crate) fn split(network: &Network, profiles: &[Profile]) -> Result<Vec<Epoch>, Refusal> {
    let mut times = vec![network.warmup, network.duration];
    for profile in profiles.iter().filter(|profile| !profile.is_one_off()) {
        let (start, spread) = (profile.group.start, profile.group.start_spread);
        if is_ramp(network, profile) {
            let (first, last) = (start.max(network.warmup), (start + spread).min(network.duration));
            times.extend((0..=RAMP_STEPS).map(|step| last - (last - first) / RAMP_STEPS * step));
        } else {
            times.push(start + spread / 2);
        }
        times.push(profile.stop);
    }
    times.retain(|time| (network.warmup..=network.duration).contains(time));
    times.sort_unstable();
    times.dedup();
    if times.len() > MOST_EPOCHS + 1 {
        return Err(refusal(format!("`start` and `stop` change the traffic more than {MOST_EPOCHS} times")));
    }
    Ok(times.windows(2).map(|pair| Epoch { from: pair[0], to: pair[1] }).collect())
}

fn is_ramp(network: &Network, profile: &Profile) -> bool {
    let (start, spread) = (profile.group.start, profile.group.start_spread);
    let measured = (start + spread).min(network.duration).saturating_sub(start.max(network.warmup));
    measured > network.measured_span() / RAMP_STEPS
}

impl Epoch {
    pub fn seconds(self) -> f64 {
        (self.to - self.from).seconds()
    }

    /// The share of the measured span that lies before it.
    pub fn done(self, network: &Network) -> f64 {
        (self.from - network.warmup).seconds() / network.measured_span().seconds()
    }

    /// Who sends during it.
    pub fn members(self, network: &Network, profiles: &[Profile]) -> impl Iterator<Item = Members> {
        let now = self.from + (self.to - self.from) / 2;
        (0..).zip(alike(network)).filter_map(move |(number, (first, run))| {
            let profile = &profiles[run[0].group.index()];
            let count = if profile.is_one_off() {
                if profile.group.start < network.duration { run.len() } else { 0 }
            } else if now >= profile.stop {
                0
            } else if is_ramp(network, profile) {
                (first..first + run.len()).filter(|&demand| network.start_time(demand) <= now).count()
            } else if profile.group.start + profile.group.start_spread / 2 <= now {
                run.len()
            } else {
                0
            };
            (count > 0).then_some(Members { number, demand: run[0], count: count as u32 })
        })
    }
}
