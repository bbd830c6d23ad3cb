//! A flow's `size`.

use netladder_model::Size;

use crate::document::Data;
use crate::error::Result;
use crate::reader::{Field, Key, Table, Variant, unavailable};

const MEAN: Key = Key::new("mean", "\"100kB\"");
static MEAN_ONLY: &[Key] = &[MEAN];
static PARETO: &[Key] = &[MEAN, Key::new("shape", "1.5")];
static LOG_NORMAL: &[Key] = &[MEAN, Key::new("sigma", "1.0")];

static KINDS: &[Variant<Size>] = &[
    Variant { name: "fixed", keys: MEAN_ONLY, read: |table| fixed(table.field("mean")?) },
    Variant { name: "exponential", keys: MEAN_ONLY, read: |table| Ok(Size::Exponential { mean: mean(table)? }) },
    Variant {
        name: "pareto",
        keys: PARETO,
        read: |table| Ok(Size::Pareto { mean: mean(table)?, shape: table.field("shape")?.number_above(1.0, 100.0)? }),
    },
    Variant {
        name: "lognormal",
        keys: LOG_NORMAL,
        read: |table| Ok(Size::LogNormal { mean: mean(table)?, sigma: table.field("sigma")?.number(0.0..=10.0)? }),
    },
];

pub fn read(field: Field) -> Result<Size> {
    if let Some(cdf) = field.peek("cdf")? {
        let cure = "give a size such as \"30kB\", or { kind = \"pareto\", mean = \"100kB\", shape = 1.5 }";
        return Err(cdf.error(unavailable("cdf")).cure(cure));
    }
    if let Data::Table(_) = field.data() { field.variant("kind of size", KINDS, &["cdf"]) } else { fixed(field) }
}

fn fixed(field: Field) -> Result<Size> {
    Ok(Size::Fixed(field.bytes()?.round() as u64))
}

fn mean(table: Table) -> Result<f64> {
    table.field("mean")?.bytes()
}
