//! The message that bad input gets: the place, the cause and the cure.

use std::fmt::{Display, Write};

/// The input is at fault. It displays as the whole message, in plain text of several lines.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

pub type Result<T> = std::result::Result<T, Error>;

/// The most characters of a user's text that a message repeats.
const QUOTED_CHARS: usize = 60;
/// The most characters of a source line that are shown on each side of the fault's start.
const CONTEXT_CHARS: usize = 100;
/// The most names that are compared with a misspelt one, so that the message comes at once on any network.
const CANDIDATES: usize = 200_000;

impl Error {
    pub(crate) fn new(place: impl Display, cause: impl Display) -> Error {
        Error(printable(&format!("{place}: {cause}")))
    }

    /// Shows line `number`, which reads `before`, `fault` and `after`.
    pub(crate) fn excerpt(mut self, number: usize, [before, fault, after]: [&str; 3]) -> Error {
        let before = match before.char_indices().rev().nth(CONTEXT_CHARS) {
            Some((cut, _)) => format!("...{}", printable(&before[cut..])),
            None => printable(before),
        };
        let (fault, after) = (printable(&clip(fault, CONTEXT_CHARS)), printable(&clip(after, CONTEXT_CHARS)));
        let margin = " ".repeat(number.to_string().len());
        let (indent, marks) = (" ".repeat(before.chars().count()), "^".repeat(fault.chars().count().max(1)));
        let _ = write!(self.0, "\n  {number} | {before}{fault}{after}\n  {margin} | {indent}{marks}");
        self
    }

    pub(crate) fn note(self, note: impl Display) -> Error {
        self.line("note", note)
    }

    pub(crate) fn cure(self, cure: impl Display) -> Error {
        self.line("help", cure)
    }

    /// Suggests the one of `known` that is nearest to `word`, or else lists them.
    pub(crate) fn suggest<'a>(self, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> Error {
        match nearest(word, known.clone()) {
            Some(nearest) => self.cure(format_args!("did you mean {}?", quoted(nearest))),
            None if known.clone().next().is_none() => self.cure("remove it"),
            None => self.cure(format_args!("choose from {}", listed(known))),
        }
    }

    fn line(mut self, label: &str, text: impl Display) -> Error {
        let _ = write!(self.0, "\n  {label}: {}", printable(&text.to_string()));
        self
    }
}

/// The one of `known` that `word` most likely stands for, if any is close.
pub fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = clip(word, QUOTED_CHARS).to_lowercase();
    let distance = |name: &str| {
        let name = clip(name, QUOTED_CHARS).to_lowercase();
        let allowed = (word.len().max(name.len()) / 3).max(1);
        let is_part = word.len().min(name.len()) >= 3 && (name.contains(&word) || word.contains(&name));
        if !is_part && word.len().abs_diff(name.len()) > allowed {
            return None;
        }
        let edits = strsim::osa_distance(&word, &name);
        (edits <= allowed || is_part).then_some(edits)
    };
    let close = known.take(CANDIDATES).filter_map(|name| Some((distance(name)?, name)));
    // A slip more often drops a letter than adds one.
    close.min_by_key(|&(edits, name)| (edits, name.len() < word.len())).map(|(_, name)| name)
}

/// A user's word in backquotes, clipped.
pub fn quoted(word: &str) -> String {
    format!("`{}`", clip(word, QUOTED_CHARS))
}

/// The first few of `words`, quoted.
pub fn listed<'a>(mut words: impl Iterator<Item = &'a str>) -> String {
    let first = words.by_ref().take(24).map(quoted).collect::<Vec<_>>().join(", ");
    if words.next().is_some() { first + ", ..." } else { first }
}

/// A count with its digits in threes.
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// A count and its noun, such as "1 link" or "2,000 links".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

pub fn clip(text: &str, chars: usize) -> String {
    text.char_indices().nth(chars).map_or_else(|| text.to_owned(), |(cut, _)| format!("{}...", &text[..cut]))
}

/// Whether a terminal would act on `c` rather than show it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => shown.push(' '),
            c if is_unprintable(c) => shown.extend(c.escape_default()),
            c => shown.push(c),
        }
    }
    shown
}
