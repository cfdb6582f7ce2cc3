//! The file formats, each recognised by its content.

mod cosmos;
mod csmip;
mod esm;
mod jma;
mod knet;
mod labels;
mod peer;
mod plain;
mod values;

use honegumi_text::{Diagnostic, Origin};

use crate::Unit;

pub use labels::{column_unit, tidy};

/// A format shows itself within this many lines.
const HEADER_WITHIN: usize = 100;

/// A channel as the file gives it.
pub struct Trace {
    pub name: String,
    pub dt: Option<f64>,
    pub unit: Option<Unit>,
    pub samples: Vec<f64>,
}

/// What a file holds.
pub struct Contents {
    pub format: &'static str,
    pub title: String,
    pub traces: Vec<Trace>,
}

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u32,
    text: &'a str,
}

impl<'a> Line<'a> {
    /// What follows the first `key`, in any letter case. The key is in lower case.
    fn after(&self, key: &str) -> Option<&'a str> {
        self.text.to_ascii_lowercase().find(key).map(|at| &self.text[at + key.len()..])
    }

    fn has(&self, key: &str) -> bool {
        self.after(key).is_some()
    }

    /// What follows `key`, if the line begins with it.
    fn value_of(&self, key: &str) -> Option<&'a str> {
        let (start, rest) = self.text.trim_start_matches([' ', '\t', '"']).split_at_checked(key.len())?;
        start.eq_ignore_ascii_case(key).then(|| rest.trim_matches([' ', '\t', '"', ':', '=', ',', ';']))
    }
}

/// The file being read.
struct Source<'a> {
    file: &'a Origin,
    lines: Vec<Line<'a>>,
    /// Nothing follows the last character of the last line, so the file may have been cut there.
    ends_abruptly: bool,
}

impl<'a> Source<'a> {
    fn head(&self) -> &[Line<'a>] {
        &self.lines[..self.lines.len().min(HEADER_WITHIN)]
    }

    /// The header line that begins with `key`, holding only its value.
    fn field(&self, key: &str) -> Option<Line<'a>> {
        self.head().iter().find_map(|line| Some(Line { text: line.value_of(key)?, ..*line }))
    }

    fn required(&self, key: &str) -> Result<Line<'a>, Diagnostic> {
        self.field(key).ok_or_else(|| self.file.error(format!("the header has no `{key}` line"), FETCH_AGAIN))
    }

    fn error(&self, line: &Line<'_>, cause: impl Into<String>, remedy: impl Into<String>) -> Diagnostic {
        self.file.at(line.number).error(cause, remedy)
    }

    fn unreadable(&self, line: &Line<'_>, what: &str) -> Diagnostic {
        self.error(
            line,
            format!("cannot read {what} from {}", honegumi_text::excerpt(line.text)),
            FETCH_AGAIN,
        )
    }

    fn cut_short(&self, detail: &str) -> Diagnostic {
        let end = self.file.at(self.lines.last().map_or(1, |line| line.number));
        end.error(format!("the file is truncated: {detail}"), FETCH_AGAIN)
    }

    fn not_acceleration(&self, line: &Line<'_>, quantity: &str) -> Diagnostic {
        self.error(
            line,
            format!("the file holds {quantity}, not acceleration"),
            "use the record's acceleration file",
        )
    }
}

const FETCH_AGAIN: &str = "the file is incomplete or damaged; fetch or export it again";

pub fn parse(text: &str, file: &Origin) -> Result<Contents, Diagnostic> {
    let filled = |line: &Line<'_>| {
        line.text.contains(|letter: char| !letter.is_whitespace() && !",;".contains(letter))
    };
    let lines = (1..).zip(text.lines()).map(|(number, text)| Line { number, text }).filter(filled).collect();
    let source = Source { file, lines, ends_abruptly: !text.ends_with(char::is_whitespace) };
    if source.lines.is_empty() {
        Err(file.error("the file is empty", FETCH_AGAIN))
    } else if cosmos::recognise(&source) {
        cosmos::parse(&source)
    } else if csmip::recognise(&source) {
        csmip::parse(&source)
    } else if knet::recognise(&source) {
        knet::parse(&source)
    } else if esm::recognise(&source) {
        esm::parse(&source)
    } else if jma::recognise(&source) {
        jma::parse(&source)
    } else if let Some(at) = peer::count_line(&source) {
        peer::parse(&source, at)
    } else {
        plain::parse(&source)
    }
}
