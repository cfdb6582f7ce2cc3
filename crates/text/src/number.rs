//! Numbers as programs and spreadsheets write them.

use crate::{Delimiter, Diagnostic, Origin, excerpt};

/// Parses a finite number with a decimal point.
///
/// Takes surrounding spaces, Fortran's `D` exponent, the typographic minus sign and full-width digits.
pub fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim();
    let plain = |letter: char| match letter {
        'd' | 'D' => 'e',
        '−' => '-',
        '\u{FF01}'..='\u{FF5E}' => char::from((letter as u32 - 0xFEE0) as u8),
        other => other,
    };
    let value: f64 = text.parse().or_else(|_| text.chars().map(plain).collect::<String>().parse()).ok()?;
    value.is_finite().then_some(value)
}

/// Which decimal mark a file uses.
///
/// `0,25` and `1.5` can be read in one way only. `1,250` and `1.250` may hold a thousands separator, and
/// are read only when the rest of the file settles it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    point: bool,
    comma: bool,
}

impl Notation {
    /// Judges from all the cells of a file.
    pub fn of(delimiter: Delimiter, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (mut points, mut commas) = (false, false);
        for cell in cells {
            let cell = cell.as_ref();
            let settles =
                |mark: char| cell.contains(mark) && !may_be_grouped(cell) && either_mark(cell).is_some();
            points = points || settles('.');
            commas = commas || settles(',');
        }
        let semicolons = delimiter == Delimiter::Semicolon;
        Self {
            point: if commas { points && delimiter == Delimiter::Comma } else { points || !semicolons },
            comma: !points && (commas || semicolons),
        }
    }

    /// Parses a cell of that file.
    pub fn parse(self, cell: &str) -> Option<f64> {
        let settled = if cell.contains(',') { self.comma } else { self.point };
        either_mark(cell).filter(|_| settled || !may_be_grouped(cell))
    }

    /// Parses a cell on a line of that file, or says why it is not a number.
    pub fn read(self, cell: &str, file: &Origin, line: u32) -> Result<f64, Diagnostic> {
        self.parse(cell).ok_or_else(|| {
            let cause = match cell.trim() {
                "" => "a number is missing".to_owned(),
                cell if may_be_grouped(cell) => {
                    format!(
                        "{} is ambiguous: its mark may be a decimal mark or a thousands separator",
                        excerpt(cell)
                    )
                }
                cell => format!("{} is not a finite number", excerpt(cell)),
            };
            let remedy = "write plain numbers such as 1250 or 1.25, with no unit and no thousands separator";
            file.at(line).error(cause, remedy)
        })
    }
}

fn either_mark(cell: &str) -> Option<f64> {
    if cell.contains(',') { parse_number(&cell.replace(',', ".")) } else { parse_number(cell) }
}

fn may_be_grouped(cell: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim().trim_start_matches(['+', '-', '−']).split_once(['.', ',']).is_some_and(|(whole, rest)| {
        rest.len() == 3
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && digits(whole)
            && digits(rest)
    })
}
