//! Lays text out in aligned columns.

use unicode_width::UnicodeWidthStr;

use crate::printable;

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

/// A heading, an alignment, and what a row shows there, if anything.
pub(crate) type Column<Row> = (&'static str, Align, fn(&Row) -> Option<String>);

/// A line of headings and a line a row. A column in which no row has anything is left out.
pub(crate) fn grid<'a, Row: 'a>(columns: &[Column<Row>], rows: impl Iterator<Item = &'a Row> + Clone) -> String {
    let filled = columns.iter().filter(|(_, _, cell)| rows.clone().any(|row| cell(row).is_some()));
    let cells = |&(heading, align, cell): &Column<Row>| {
        (align, [heading.into()].into_iter().chain(rows.clone().map(|row| cell(row).unwrap_or("-".into()))).collect())
    };
    aligned(&filled.map(cells).collect::<Vec<_>>())
}

/// Columns of equal length, side by side.
pub(crate) fn aligned(columns: &[(Align, Vec<String>)]) -> String {
    let mut lines = vec![String::new(); columns.first().map_or(0, |(_, cells)| cells.len())];
    for (align, cells) in columns {
        let cells: Vec<String> = cells.iter().map(|cell| printable(cell).into_owned()).collect();
        let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(&cells) {
            let padding = " ".repeat(width - cell.width());
            line.extend(match align {
                Align::Left => [cell, &padding, "  "],
                Align::Right => [&padding, cell, "  "],
            });
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_width_on_screen_and_empty_ones_go() {
        let columns: [Column<(&str, Option<u32>)>; 3] = [
            ("name", Align::Left, |row| Some(row.0.into())),
            ("never", Align::Right, |_| None),
            ("n", Align::Right, |row| row.1.map(|n| n.to_string())),
        ];
        let rows = [("東京都", Some(100)), ("a\n", None)];
        assert_eq!(grid(&columns, rows.iter()), "name      n\n東京都  100\na\\n       -\n");
    }
}
