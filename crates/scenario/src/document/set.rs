//! `--set KEY=VALUE`, applied to the tree.

use std::fmt::Display;

use super::{Data, Entry, Origin, Value, toml};
use crate::error::{Error, Result, clip, quoted};
use crate::limits;

/// The keys whose value may be a bare name, short for a table with that `kind`.
const KINDED: [&str; 2] = ["cc", "queue"];

pub fn error(option: &str, cause: impl Display) -> Error {
    Error::new(format_args!("--set {}", clip(option, 100)), cause)
}

pub fn apply(root: &mut Value, option: &str, origin: Origin) -> Result<()> {
    let usage = |cause| error(option, cause).cure("write KEY=VALUE, as in --set tcp.cc=newreno");
    let (path, text) = option.split_once('=').ok_or_else(|| usage("there is no `=`"))?;
    let (path, text) = (path.trim().replace('[', ".").replace(']', ""), text.trim());
    let steps: Vec<&str> = path.split('.').collect();
    if steps.contains(&"") || steps.len() > limits::NESTING {
        return Err(usage("the key is not a dotted path"));
    }
    let value = match toml::parse_value(text, origin) {
        _ if text.is_empty() => return Err(usage("there is no value")),
        Ok(value) => value,
        Err(fault) if text.starts_with(['[', '{', '"', '\'']) => {
            return Err(error(option, fault.cause).cure(fault.cure));
        }
        Err(_) => Value { data: Data::Text(text.to_owned().into()), origin },
    };
    *find(root, "", &steps, option, origin)? = value;
    Ok(())
}

/// The value that `steps` lead to from `value`, which stands under `key`. Missing tables are made on the way.
fn find<'a>(value: &'a mut Value, key: &str, steps: &[&str], option: &str, origin: Origin) -> Result<&'a mut Value> {
    let Some(&step) = steps.first() else { return Ok(value) };
    if KINDED.contains(&key) && value.as_text().is_some() {
        value.data = Data::Table(vec![Entry { key: "kind".into(), origin, value: value.clone() }]);
    }
    let (child, taken) = if let Data::List(items) = &value.data {
        let (index, taken) = select(items, steps).ok_or_else(|| no_such_item(items, key, step, option))?;
        (value.item(index), taken)
    } else {
        (value.entry(step, origin), 1)
    };
    let child = child.ok_or_else(|| {
        error(option, format_args!("{} is a single value, with no {} in it", quoted(key), quoted(step)))
            .cure(format_args!("set {} as a whole", quoted(key)))
    })?;
    find(child, step, &steps[taken..], option, origin)
}

/// The item that the first steps name, and how many steps that takes: a name may hold dots.
fn select(items: &[Value], steps: &[&str]) -> Option<(usize, usize)> {
    let named = (1..=steps.len()).rev().find_map(|taken| {
        let name = steps[..taken].join(".");
        Some((items.iter().position(|item| name_of(item) == Some(&name))?, taken))
    });
    named.or_else(|| Some((steps[0].parse().ok().filter(|&index| index < items.len())?, 1)))
}

fn name_of(item: &Value) -> Option<&str> {
    item.get("name")?.as_text()
}

fn no_such_item(items: &[Value], key: &str, step: &str, option: &str) -> Error {
    let error = error(option, format_args!("{} has no entry {}", quoted(key), quoted(step)));
    let names = items.iter().filter_map(name_of);
    match items.len() {
        0 => error.cure(format_args!("it is empty; set {} as a whole", quoted(key))),
        _ if step.parse::<usize>().is_err() && names.clone().next().is_some() => error.suggest(step, names),
        length => error.cure(format_args!("its entries are numbered from 0 to {}", length - 1)),
    }
}

impl Value {
    fn item(&mut self, index: usize) -> Option<&mut Value> {
        if let Data::List(items) = &mut self.data { items.get_mut(index) } else { None }
    }
}
