//! `[window]`: the settings of the window engine.

use netladder_model::{WindowMode, WindowSettings};

use crate::document::Data;
use crate::error::Result;
use crate::limits;
use crate::reader::{Field, Key};

static KEYS: &[Key] = &[Key::or("mode", Data::text("auto")), Key::or("step", Data::text("adaptive"))];

const MODES: [(&str, Option<WindowMode>); 4] = [
    ("auto", None),
    ("fixed", Some(WindowMode::Fixed)),
    ("event", Some(WindowMode::Event)),
    ("time", Some(WindowMode::Time)),
];

pub fn read(field: Field) -> Result<WindowSettings> {
    let table = field.table(KEYS)?;
    let (name, mode) = MODES[table.field("mode")?.choice("mode", MODES.iter().map(|mode| mode.0), &[])?];
    let field = table.field("step")?;
    let step = (field.as_text() != Some("adaptive")).then(|| field.span(limits::DURATION)).transpose()?;
    if step.is_some() && matches!(mode, Some(WindowMode::Fixed | WindowMode::Event)) {
        field.warn(format_args!("it has no effect in the mode \"{name}\""));
    }
    Ok(WindowSettings { mode, step })
}
