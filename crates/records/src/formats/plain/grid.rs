//! Rows of numbers, whatever separates them.

use std::borrow::Cow;

use honegumi_text::{Delimiter, Diagnostic, Notation, excerpt, parse_number};

use crate::formats::values::last_is_cut;
use crate::formats::{Line, Source};

/// Numbers in reading order. Every row but the last is `width` wide.
pub struct Grid {
    pub delimiter: Delimiter,
    pub width: usize,
    /// Columns of remarks to the right of the numbers.
    pub remarks: usize,
    pub values: Vec<f64>,
    /// The line of each row.
    pub lines: Vec<u32>,
}

/// Whether a line is meant as numbers, even damaged ones, rather than as text.
pub(super) fn is_data(line: &Line<'_>) -> bool {
    let words = || words(line);
    let numeric = |word: &str| {
        let rest = word.trim_start_matches(['+', '-', '−', '.']);
        let lost = ["nan", "inf", "infinity", "n/a", "na", "null", "#n/a"]
            .iter()
            .any(|mark| rest.eq_ignore_ascii_case(mark));
        let mangled = rest.starts_with(|letter: char| letter.is_ascii_digit())
            && rest.matches(char::is_alphabetic).count() <= 1;
        parse_number(word).is_some()
            || lost
            || mangled
            || (rest.is_empty() && word.len() < 3)
            || (word.starts_with('#') && word.ends_with('!'))
    };
    let leading = words().take_while(|word| numeric(word)).count();
    leading > 1 || (leading == 1 && 2 * words().filter(|word| numeric(word)).count() >= words().count())
}

fn words<'a>(line: &Line<'a>) -> impl Iterator<Item = &'a str> {
    line.text
        .split(|letter: char| letter.is_whitespace() || ",;|\"".contains(letter))
        .filter(|word| !word.is_empty())
}

fn is_comment(line: &Line<'_>) -> bool {
    line.text.trim_start().starts_with(['#', '%', '!']) && !is_data(line)
}

impl Grid {
    /// Reads lines of numbers, which comments may interrupt and text may follow.
    pub(in crate::formats) fn read(source: &Source<'_>, lines: &[Line<'_>]) -> Result<Self, Diagnostic> {
        let end = lines.iter().rposition(is_data).ok_or_else(|| source.cut_short("it has no numbers"))?;
        let below = lines.get(end + 1);
        let lines: Vec<_> = lines[..=end].iter().filter(|line| !is_comment(line)).collect();
        let delimiter = delimiter(&lines);
        let mut rows: Vec<_> = lines.iter().map(|line| delimiter.split(line.text)).collect();
        let is_number = |cell: &Cow<'_, str>| parse_number(&cell.replace(',', ".")).is_some();
        let numbers =
            rows.iter().filter_map(|row| row.iter().rposition(is_number)).max().map_or(1, |last| last + 1);
        let remarks = rows.iter().map(|row| row.len().saturating_sub(numbers)).max().unwrap_or(0);
        if delimiter != Delimiter::Spaces {
            rows.iter_mut().for_each(|row| row.truncate(numbers));
        }
        // A table's own delimiter may also stand before its first column.
        let margin =
            rows.iter().map(|row| row.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0);
        let notation = Notation::of(delimiter, rows.iter().flatten());
        let width = (rows[0].len() - margin).max(1);

        let mut values = Vec::new();
        for (index, (line, row)) in lines.iter().zip(&rows).enumerate() {
            let row = &row[margin..];
            for cell in row {
                values.push(notation.read(cell, source.file, line.number)?);
            }
            if row.len() > width || row.is_empty() || (row.len() < width && index + 1 < rows.len()) {
                let cause = format!(
                    "this row has {} numbers, but the first row (line {}) has {width}",
                    row.len(),
                    lines[0].number
                );
                return Err(source.error(
                    line,
                    cause,
                    "give every row the same columns, and begin any header line with #",
                ));
            }
        }

        let grid =
            Self { delimiter, width, remarks, values, lines: lines.iter().map(|line| line.number).collect() };
        let above = source.lines[..source.lines.partition_point(|line| line.number < lines[0].number)].last();
        if let Some(line) = above.into_iter().chain(below).find(|line| grid.is_spoilt_row(line)) {
            let cause = format!("{} looks like a row of numbers with a word before it", excerpt(line.text));
            return Err(source.error(
                line,
                cause,
                "remove the word, or begin the line with # if it is a remark",
            ));
        }
        let at_end = source.lines.last().map(|line| line.number) == grid.lines.last().copied();
        let last = rows[rows.len() - 1].len() - 1;
        if source.ends_abruptly && at_end && last_is_cut(rows.iter().map(|row| &*row[last])) {
            let cause = format!(
                "the file looks truncated: its last number, {}, is shorter than those above it",
                excerpt(&rows[rows.len() - 1][last])
            );
            let remedy = "fetch the file again; if it is complete, end its last line with a line break";
            return Err(source.error(lines[lines.len() - 1], cause, remedy));
        }
        let zero_led = |cell: &str| cell.len() > 1 && cell.starts_with('0');
        if delimiter == Delimiter::Comma
            && !lines.iter().any(|line| line.text.contains('.'))
            && let Some(row) = rows.iter().position(|row| row.iter().any(|cell| zero_led(cell)))
        {
            let cause = "commas seem to serve both as decimal marks and between columns";
            return Err(source.error(lines[row], cause, "use decimal points, or semicolons between columns"));
        }
        Ok(grid)
    }

    /// A damaged first or last row would otherwise pass for a title or a closing remark.
    fn is_spoilt_row(&self, line: &Line<'_>) -> bool {
        let words: Vec<&str> = words(line).collect();
        let fits =
            words.len() == self.width + 1 && words[1..].iter().all(|word| parse_number(word).is_some());
        fits && (self.width > 1 || words[1].contains('.'))
            && !is_comment(line)
            && !line.text.contains(['=', ':'])
    }

    /// Refuses rows of any other width, the last included.
    pub(in crate::formats) fn require_width(
        &self,
        source: &Source<'_>,
        width: usize,
    ) -> Result<(), Diagnostic> {
        if self.width != width {
            let cause = format!("this row has {} numbers for {width} columns", self.width);
            return Err(source.file.at(self.lines[0]).error(cause, "give one number in each column"));
        }
        if self.is_full() { Ok(()) } else { Err(source.cut_short("its last row is incomplete")) }
    }

    pub fn is_full(&self) -> bool {
        self.values.len().is_multiple_of(self.width)
    }

    pub fn column(&self, index: usize) -> Vec<f64> {
        self.values.iter().skip(index).step_by(self.width).copied().collect()
    }
}

fn delimiter(lines: &[&Line<'_>]) -> Delimiter {
    let texts = || lines.iter().map(|line| line.text.trim());
    let used = |mark: char| texts().take(100).any(|text| text.contains(mark));
    if used(';') {
        return Delimiter::Semicolon;
    }
    if used('|') {
        return Delimiter::Bar;
    }
    // Commas are decimal marks if every word is then a number, unless they plainly part a counter from its values.
    let one_number = |word: &str| {
        !word.ends_with(',') && parse_number(&word.trim_matches('"').replace(',', ".")).is_some()
    };
    let decimal = !used('.') && texts().take(1000).flat_map(str::split_whitespace).all(one_number);
    let first = |text: &str| text.split(',').next().and_then(|cell| cell.parse::<i64>().ok());
    let counts = lines.len() > 2
        && texts().zip(texts().skip(1)).all(|(a, b)| first(a).zip(first(b)).is_some_and(|(a, b)| a < b));
    if used(',') && (!decimal || (counts && !used(' ') && !used('\t'))) {
        Delimiter::Comma
    } else if used('\t')
        && texts().take(100).all(|text| text.split('\t').all(|cell| !cell.trim().contains(' ')))
        && !lines[0].text.trim().contains("\t\t")
    {
        Delimiter::Tab
    } else {
        Delimiter::Spaces
    }
}
