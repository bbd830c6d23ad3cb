//! A link's `queue`.

use netladder_model::{Queue, Red};

use crate::document::Data;
use crate::error::Result;
use crate::limits;
use crate::reader::{Field, Key, Table, Variant};

static QUEUES: &[Variant<Queue>] = &[
    Variant { name: "droptail", keys: &[], read: |_| Ok(Queue::DropTail) },
    Variant { name: "red", keys: RED, read: red },
];
const LATER: &[&str] = &["codel", "fq_codel", "pie"];

pub fn read(field: Field) -> Result<Queue> {
    field.variant("queue", QUEUES, LATER)
}

static RED: &[Key] = &[
    Key::or("min", Data::Integer(5)),
    Key::new("max", ""),
    Key::or("max_p", Data::Float(0.1)),
    Key::or("weight", Data::Float(0.002)),
    Key::or("gentle", Data::Switch(false)),
    Key::or("ecn", Data::Switch(false)),
];

fn red(table: Table) -> Result<Queue> {
    let min = table.field("min")?.number(0.0..=limits::BUFFER_PACKETS)?;
    let max = match table.get("max")? {
        Some(field) if field.as_number().is_some_and(|max| max < min) => {
            let cause = format!("{} is below `min`, which is {min}", field.data());
            return Err(field.error(cause).cure("raise `max` or lower `min`; equal values make a step"));
        }
        Some(field) => field.number_above(0.0, limits::BUFFER_PACKETS)?,
        None => {
            let max = (3.0 * min).clamp(1.0, limits::BUFFER_PACKETS);
            table.derive("max", Data::Float(max));
            max
        }
    };
    Ok(Queue::Red(Red {
        min,
        max,
        max_p: table.field("max_p")?.number_above(0.0, 1.0)?,
        weight: table.field("weight")?.number_above(0.0, 1.0)?,
        gentle: table.field("gentle")?.switch()?,
        ecn: table.field("ecn")?.switch()?,
    }))
}
