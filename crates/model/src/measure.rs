//! Tables of an engine's own, which it hands to its observer a row at a time.

/// The head of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    /// How the names of its files begin, such as `ActiveFlows`: letters and digits, and unique in the run.
    pub name: &'static str,
    /// A name for each cell of a row.
    pub columns: Vec<String>,
    /// How its text file is laid out. Its CSV file always has one header, then the rows.
    pub layout: Layout,
}

/// The layouts of MesoNet's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The rows alone.
    Rows,
    /// The columns' names above every row.
    Headed,
    /// A row's first cell is the number of intervals that it covers, and stands in a line of its own above the rest.
    Captioned,
}

/// A value in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// A whole number.
    Count(u64),
    /// Any finite number.
    Number(f64),
    /// A word of the engine's, with no space, comma or quote in it.
    Word(&'a str),
}

impl From<u64> for Cell<'_> {
    fn from(count: u64) -> Self {
        Cell::Count(count)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Cell::Number(number)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(word: &'a str) -> Self {
        Cell::Word(word)
    }
}
