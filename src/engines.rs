//! The engines, by name.

use netladder_model::Engine;

use crate::Error;

const ENGINES: &[&dyn Engine] = &[&netladder_packet::PacketEngine];

const DEFAULT: &str = "packet";

/// Names that are kept for engines to come.
const NOT_BUILT: &[&str] = &["estimate", "window", "fluid", "meso"];

pub(crate) fn find(name: Option<&str>) -> Result<&'static dyn Engine, Error> {
    let name = name.unwrap_or(DEFAULT);
    ENGINES.iter().copied().find(|engine| engine.name() == name).ok_or_else(|| {
        let built: Vec<_> = ENGINES.iter().map(|engine| engine.name()).collect();
        if NOT_BUILT.contains(&name) {
            Error::Unsupported(format!("the `{name}` engine is not built yet. Choose from: {}", built.join(", ")))
        } else {
            Error::unknown("engine", name, &built)
        }
    })
}
