//! PEER AT2: a few lines of description, the count and the time step, then the values.

use honegumi_text::Diagnostic;

use super::labels::{leading_count, time_step};
use super::{Contents, Source, Trace};

/// The index of the `NPTS, DT` line. In a comment it belongs to a plain file.
pub(super) fn count_line(source: &Source<'_>) -> Option<usize> {
    source
        .head()
        .iter()
        .position(|line| line.has("npts") && line.has("dt") && !line.text.starts_with(['#', '%']))
}

pub(super) fn parse(source: &Source<'_>, at: usize) -> Result<Contents, Diagnostic> {
    let (header, line) = (&source.lines[..at], &source.lines[at]);
    let unit = source.described_unit(header)?;
    // Older files put the numbers first: `4096  0.0100  NPTS, DT`.
    let (count, dt) = match leading_count(line.text) {
        Some(count) => {
            let rest = line.text.trim_start().trim_start_matches(|letter: char| letter.is_ascii_digit());
            (Some(count), time_step(rest.trim_start_matches([',', ' ', '\t'])))
        }
        None => (line.after("npts").and_then(leading_count), line.after("dt").and_then(time_step)),
    };
    let (count, dt) = count.zip(dt).ok_or_else(|| source.unreadable(line, "NPTS and DT"))?;
    let samples = source.values(&source.lines[at + 1..], count, None)?;
    let title = header.get(usize::from(header.len() > 2)).map_or("", |line| line.text).to_owned();
    Ok(Contents {
        format: "PEER AT2",
        title,
        traces: vec![Trace { name: String::new(), dt: Some(dt), unit, samples }],
    })
}
