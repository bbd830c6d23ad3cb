//! A sweep's outcome, for people.

use netladder_study::sweep::{Effect, Forecast, Kept, Learnt, SweepSummary};
use serde_json::Value;

use super::points::param_text;
use crate::grid::Align::{Left, Right};
use crate::grid::{Column, aligned, grid};
use crate::units::{count, percent, rate, seconds, signed, significant};

const POINT_ROWS: usize = 20;
/// The first figures of a point are the totals, which are shown only if nothing else was asked for.
const MOST_FIGURES: usize = 4;

const ERROR_COLUMNS: &[Column<Learnt>] = &[
    ("the screen's error on", Left, |learnt| Some(learnt.condition.clone())),
    ("bias", Right, |learnt| Some(signed(learnt.bias))),
    ("scatter", Right, |learnt| Some(percent(learnt.scatter))),
];

/// The outcome as `netladder sweep` prints it. `figures` are the names of those to show, the most telling last.
pub fn sweep_table(summary: &SweepSummary, figures: &[String]) -> String {
    let SweepSummary { screen, confirm, .. } = summary;
    let [points, out, confirmed, kept] =
        [summary.points, summary.screened_out, summary.confirmed, summary.kept.len() as u64].map(count);
    let is_unscreened = screen == confirm && summary.screened_out == 0;
    let screened = if is_unscreened { String::new() } else { format!("{out} screened out by {screen}, ") };
    let mut outcome = format!("{points} points: {screened}{confirmed} confirmed by {confirm}, {kept} kept");
    outcome += &if summary.failed > 0 { format!(", {} failed\n", count(summary.failed)) } else { "\n".into() };
    if summary.screened_out > 0 {
        let (audited, misses, expected) =
            (count(summary.audited), count(summary.audit_misses), summary.expected_misses);
        outcome += &format!(
            "the audit of {audited} dropped points found {misses} good; among the rest, expect {expected:.2}\n"
        );
    }
    if summary.uncertain > 0 {
        outcome += &format!(
            "{} verdicts lie within their confidence intervals; kept ones are marked ?\n",
            count(summary.uncertain)
        );
    }
    let figures = &figures[figures.len().saturating_sub(MOST_FIGURES)..];
    let front: Vec<&Kept> = summary
        .front
        .iter()
        .flatten()
        .filter_map(|&point| summary.kept.iter().find(|kept| kept.point == point))
        .collect();
    let sections = [
        outcome,
        points_table("kept", &summary.kept.iter().collect::<Vec<_>>(), figures),
        points_table("front", &front, figures),
        effects_table(&summary.effects),
        if summary.screened_out > 0 && !summary.screen_errors.is_empty() {
            grid(ERROR_COLUMNS, summary.screen_errors.iter())
        } else {
            String::new()
        },
        if summary.screened_out > 0 {
            format!("cost: {}, of which {} screening\n", seconds(summary.run.wall_s), seconds(summary.run.screen_s))
        } else {
            format!("cost: {}\n", seconds(summary.run.wall_s))
        },
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

/// What `netladder sweep --dry-run` prints.
pub fn forecast_table(forecast: &Forecast) -> String {
    let rows = [
        ("points", count(forecast.points as u64)),
        ("promising, by the screen", count(forecast.promising as u64)),
        ("unpromising", count(forecast.unpromising as u64)),
        ("beyond the screen", count(forecast.unsolved as u64)),
        ("likely to be confirmed", count(forecast.confirmed as u64)),
        ("likely time", seconds(forecast.wall_s)),
        ("with --exhaustive", seconds(forecast.exhaustive_wall_s)),
    ];
    let (names, values) = rows.into_iter().map(|(name, value)| (name.to_owned(), value)).unzip();
    aligned(&[(Left, names), (Right, values)])
}

fn points_table(title: &str, points: &[&Kept], figures: &[String]) -> String {
    let Some(first) = points.first() else { return String::new() };
    let column = |heading: &str, cell: &dyn Fn(&Kept) -> String| {
        (
            Right,
            [heading.to_owned()].into_iter().chain(points.iter().take(POINT_ROWS).map(|point| cell(point))).collect(),
        )
    };
    let mut columns = vec![column(title, &|kept| format!("{}{}", if kept.uncertain { "? " } else { "" }, kept.point))];
    columns.extend(first.params.keys().map(|name| column(name, &|kept| param_text(&kept.params[name]))));
    let figure = |kept: &Kept, name: &str| {
        kept.figures.get(name).and_then(Value::as_f64).map_or("-".into(), |value| shown(name, value))
    };
    columns.extend(figures.iter().map(|name| column(name, &|kept| figure(kept, name))));
    aligned(&columns) + if points.len() > POINT_ROWS { "(more in points.csv)\n" } else { "" }
}

/// A row a factor and a column a figure, as shares of the figure's mean.
fn effects_table(effects: &[Effect]) -> String {
    let mut figures = effects.chunk_by(|a, b| a.figure == b.figure).peekable();
    let Some(first) = figures.peek() else { return String::new() };
    let cells = |heading: &str, effects: &[Effect], cell: fn(&Effect) -> String| {
        [heading.to_owned()].into_iter().chain(effects.iter().map(cell)).collect()
    };
    let mut columns = vec![(Left, cells("main effect of", first, |effect| effect.factor.clone()))];
    let share = |effect: &Effect| if effect.mean == 0.0 { "-".into() } else { signed(effect.effect / effect.mean) };
    columns.extend(figures.map(|effects| (Right, cells(&effects[0].figure, effects, share))));
    aligned(&columns)
}

/// A figure's name ends in its unit.
fn shown(name: &str, value: f64) -> String {
    match name.rsplit(['_', '.']).next() {
        Some("bps") => rate(value),
        Some("s") => seconds(value),
        Some("utilization" | "ratio") => percent(value),
        _ => significant(value),
    }
}
