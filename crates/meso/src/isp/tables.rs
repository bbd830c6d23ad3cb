//! Hands rows to the observer, and begins each table at its first.

use std::collections::BTreeMap;

use netladder_model::{Cell, Layout, Measure, Observer};

pub(super) struct Tables<'a> {
    pub observer: &'a mut dyn Observer,
    numbers: BTreeMap<&'static str, usize>,
}

impl<'a> Tables<'a> {
    pub fn new(observer: &'a mut dyn Observer) -> Self {
        Tables { observer, numbers: BTreeMap::new() }
    }

    /// The number of a table. `columns` is read only if the table is new.
    pub fn open(&mut self, name: &'static str, layout: Layout, columns: impl IntoIterator<Item: ToString>) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(name).or_insert_with(|| {
            let columns = columns.into_iter().map(|column| column.to_string()).collect();
            self.observer.measure(&Measure { name, columns, layout });
            next
        })
    }

    /// A row that begins with the number of an interval, or of the intervals so far. Its cells come with their names.
    pub fn write<'c>(
        &mut self,
        name: &'static str,
        layout: Layout,
        interval: u64,
        cells: impl IntoIterator<Item = (&'c str, Cell<'static>)>,
    ) {
        let first = if layout == Layout::Rows { "interval" } else { "intervals" };
        self.write_named(name, layout, [(first, interval.into())].into_iter().chain(cells));
    }

    pub fn write_named<'c>(
        &mut self,
        name: &'static str,
        layout: Layout,
        cells: impl IntoIterator<Item = (&'c str, Cell<'static>)>,
    ) {
        let (columns, row): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let number = self.open(name, layout, columns);
        self.observer.measure_row(number, &row);
    }
}
