//! The engines, by name.

use netladder_model::Engine;

use crate::Error;

const ENGINES: &[&dyn Engine] = &[
    &netladder_estimate::EstimateEngine,
    &netladder_window::WindowEngine,
    &netladder_fluid::FluidEngine,
    &netladder_meso::MesoEngine,
    &netladder_packet::PacketEngine,
];

pub(crate) fn names() -> Vec<&'static str> {
    ENGINES.iter().map(|engine| engine.name()).collect()
}

pub(crate) fn find(name: &str) -> Result<&'static dyn Engine, Error> {
    ENGINES.iter().copied().find(|engine| engine.name() == name).ok_or_else(|| Error::unknown("engine", name, &names()))
}

/// The engines of these names, or all for none, from the least detailed to the most.
pub(crate) fn select(names: &[&str]) -> Result<Vec<&'static dyn Engine>, Error> {
    names.iter().try_for_each(|name| find(name).map(drop))?;
    Ok(ENGINES.iter().copied().filter(|engine| names.is_empty() || names.contains(&engine.name())).collect())
}
