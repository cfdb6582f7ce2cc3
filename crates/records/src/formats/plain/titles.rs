//! The titles of plain columns.

use honegumi_text::Delimiter;

use super::Grid;
use crate::Unit;
use crate::formats::Line;
use crate::formats::labels::{bracketed, other_quantity};

/// What a column's title says it holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Time,
    Counter,
    Other(&'static str),
    Acceleration,
}

/// A title for each column, from the last line above the grid, or the last two if units have a row of their own.
pub(super) fn titles(above: &[Line<'_>], grid: &Grid) -> Option<Vec<String>> {
    let mut rows = above
        .iter()
        .rev()
        .filter(|line| line.text.contains(char::is_alphabetic))
        .map(|line| cells(line, grid));
    let last = rows.next()??;
    let is_unit = |cell: &String| {
        let cell = cell.trim_matches(['(', ')', '[', ']']);
        cell.parse::<Unit>().is_ok()
            || other_quantity(cell).is_some()
            || ["s", "sec", "ms", ""].contains(&cell)
    };
    match rows.next().flatten().filter(|_| last.iter().all(is_unit)) {
        Some(names) => Some(
            names
                .iter()
                .zip(&last)
                .map(|(name, unit)| format!("{name} ({})", unit.trim_matches(['(', ')', '[', ']'])))
                .collect(),
        ),
        None => Some(last),
    }
}

fn cells(line: &Line<'_>, grid: &Grid) -> Option<Vec<String>> {
    let text = line.text.trim_start_matches(['#', '%', '!']);
    let delimiters = [grid.delimiter, Delimiter::Comma, Delimiter::Tab, Delimiter::Spaces];
    delimiters.into_iter().find_map(|delimiter| {
        let mut cells: Vec<String> = Vec::new();
        for cell in delimiter.split(text) {
            match cells.last_mut().filter(|name| {
                delimiter == Delimiter::Spaces && cell.starts_with(['(', '[']) && !name.ends_with([')', ']'])
            }) {
                Some(name) => *name += &format!(" {cell}"),
                None => cells.push(cell.into_owned()),
            }
        }
        let margin = cells.len().checked_sub(grid.width)?.saturating_sub(grid.remarks);
        cells.truncate(margin + grid.width);
        cells[..margin].iter().all(String::is_empty).then(|| cells.split_off(margin))
    })
}

pub fn role(title: &str) -> Role {
    let title = title.to_lowercase();
    let words: Vec<&str> =
        title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let named = |starts: &[&str]| words.iter().any(|word| starts.iter().any(|start| word.starts_with(start)));
    let first = words.first().copied().unwrap_or("");
    if named(&["acc", "加速度"]) && bracketed(&title).all(|unit| other_quantity(unit).is_none()) {
        Role::Acceleration
    } else if named(&["vel", "速度"]) {
        Role::Other("velocity")
    } else if named(&["disp", "変位"]) {
        Role::Other("displacement")
    } else if let Some(quantity) = bracketed(&title)
        .chain(title.rsplit([' ', '_']).next().filter(|word| word.contains('/')))
        .find_map(other_quantity)
    {
        Role::Other(quantity)
    } else if ["t", "s", "sec", "seconds"].contains(&first) || named(&["time", "時間", "時刻"]) {
        Role::Time
    } else if named(&["period", "freq", "周期"]) {
        Role::Other("a spectrum")
    } else if ["", "no", "index", "step", "sample"].contains(&first) {
        Role::Counter
    } else {
        Role::Acceleration
    }
}

/// The size in seconds of the unit in a time column's title.
pub fn seconds(title: &str) -> Option<f64> {
    title.to_lowercase().split(|letter: char| !letter.is_alphabetic()).find_map(|word| match word {
        "s" | "sec" | "secs" | "second" | "seconds" | "秒" => Some(1.0),
        "ms" | "msec" | "milliseconds" => Some(1e-3),
        _ => None,
    })
}

/// A channel's name: its title without the unit.
pub fn name(title: &str) -> &str {
    title.split(['(', '[', '（']).next().unwrap_or(title).trim()
}
