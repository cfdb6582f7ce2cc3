//! Delimited tables with a header row.

use std::borrow::Cow;

use crate::{Delimiter, Diagnostic, Notation, Origin, excerpt, parse_number};

/// The header must be among this many lines with text.
const HEADER_WITHIN: usize = 100;

/// A table that borrows from decoded text.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    /// The header's line.
    pub origin: Origin,
    /// The column names, in lower case, distinct and not empty. They may include names that were not asked for.
    pub columns: Vec<String>,
    /// The rows that hold something.
    pub rows: Vec<Row<'a>>,
    notation: Notation,
}

/// One row of a [`Table`].
#[derive(Clone, Debug)]
pub struct Row<'a> {
    /// Its line, counted from 1.
    pub line: u32,
    /// One cell for each column, trimmed; empty where nothing was given.
    pub cells: Vec<Cow<'a, str>>,
}

impl<'a> Table<'a> {
    /// Finds the header by the `known` column names, in any letter case, and splits the rows below it.
    ///
    /// Cells are separated by any [`Delimiter`]. Titles above the header, a `sep=` line, blank rows, empty
    /// columns and lines that begin with `#` are passed over.
    pub fn parse(text: &'a str, file: &Origin, known: &[&str]) -> Result<Self, Diagnostic> {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let (header_line, delimiter, names) = header(lines.clone(), known).ok_or_else(|| {
            file.error(
                "the table has no header row",
                format!("above the rows, name the columns: {}", known.join(", ")),
            )
        })?;
        let origin = file.at(header_line);
        let named = |column: usize| names.get(column).is_some_and(|name| !name.is_empty());
        let columns: Vec<String> = names.iter().filter(|name| !name.is_empty()).cloned().collect();
        let mut sorted: Vec<&String> = columns.iter().collect();
        sorted.sort();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(
                origin.error(format!("two columns are named {}", excerpt(pair[0])), "remove or rename one")
            );
        }
        if columns.len() > known.len() + 100 {
            return Err(
                origin.error("the header has too many columns", format!("use only {}", known.join(", ")))
            );
        }

        let mut rows = Vec::new();
        for (line, text) in lines.filter(|(line, text)| *line > header_line && !is_comment(text)) {
            let mut cells = delimiter.split(text);
            if cells.is_empty() {
                continue;
            }
            if let Some((_, stray)) =
                cells.iter().enumerate().find(|(column, cell)| !named(*column) && !cell.is_empty())
            {
                let remedy = "name the column, or quote a cell that holds the delimiter; \
                              with decimal commas, separate cells by semicolons";
                return Err(file
                    .at(line)
                    .error(format!("{} is in a column with no name", excerpt(stray)), remedy));
            }
            if delimiter == Delimiter::Spaces && cells.len() < columns.len() {
                let cause = format!("the row has {} cells for {} columns", cells.len(), columns.len());
                return Err(file
                    .at(line)
                    .error(cause, "fill every cell, or separate cells by commas to leave some empty"));
            }
            let mut column = 0..;
            cells.retain(|_| column.next().is_some_and(named));
            cells.resize(columns.len(), Cow::Borrowed(""));
            rows.push(Row { line, cells });
        }
        let notation = Notation::of(delimiter, rows.iter().flat_map(|row| &row.cells));
        Ok(Self { origin, columns, rows, notation })
    }

    /// The index of a column, whatever the letter case.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.eq_ignore_ascii_case(name))
    }

    /// The decimal mark of this table's numbers.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// The number in a cell.
    pub fn number(&self, row: &Row<'_>, column: usize) -> Result<f64, Diagnostic> {
        self.notation.read(row.cells.get(column).map_or("", |cell| cell), &self.origin, row.line)
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_uppercase))
}

/// Whether a line is a row of numbers. The search for the header stops there, so that none is lost above it.
fn is_data(line: &str) -> bool {
    let words = || line.split([',', ';', '|', '"', ' ', '\t']).filter(|word| !word.is_empty());
    let numbers = words().filter(|word| parse_number(word).is_some()).count();
    numbers > 1 && 2 * numbers >= words().count() && words().next().and_then(parse_number).is_some()
}

/// The first line above the data that names the most known columns, with the delimiter that shows it.
fn header<'a>(
    lines: impl Iterator<Item = (u32, &'a str)>,
    known: &[&str],
) -> Option<(u32, Delimiter, Vec<String>)> {
    let mut declared = None;
    let mut best = None;
    let mut most = 0;
    for (line, text) in lines.take(HEADER_WITHIN).take_while(|(_, text)| !is_data(text)) {
        declared = declared.or(Delimiter::declared(text));
        for delimiter in Delimiter::ALL.into_iter().filter(|&each| declared.is_none_or(|named| named == each))
        {
            let cells = delimiter.split(text.trim_start_matches('#'));
            let count =
                cells.iter().filter(|cell| known.iter().any(|name| name.eq_ignore_ascii_case(cell))).count();
            // A title may mention every column, so among equals the line with the fewest other words wins.
            let score =
                2 * count + usize::from(count == cells.iter().filter(|cell| !cell.is_empty()).count());
            if count > 0 && score > most {
                most = score;
                best = Some((line, delimiter, cells.iter().map(|cell| cell.to_lowercase()).collect()));
            }
        }
    }
    best
}
