//! COSMOS 1.2: for each series, text, integer and real headers, comments, the values and `End-of-data`.

use honegumi_text::Diagnostic;

use super::labels::leading_count;
use super::values::field_width;
use super::{Contents, FETCH_AGAIN, Line, Source, Trace};

/// The real-header item that holds the series' time step, in milliseconds.
const TIME_STEP_ITEM: usize = 62;

pub(super) fn recognise(source: &Source<'_>) -> bool {
    source.head().iter().any(|line| line.has("(format v0") || line.has("real-header values"))
}

fn is_end(line: &Line<'_>) -> bool {
    line.value_of("end-of-data").is_some()
}

pub(super) fn parse(source: &Source<'_>) -> Result<Contents, Diagnostic> {
    let mut traces = Vec::new();
    let mut refusal = None;
    for lines in source.lines.split_inclusive(is_end) {
        let Some((end, lines)) = lines.split_last().filter(|(end, _)| is_end(end)) else {
            return Err(source.cut_short("its last series has no `End-of-data` line"));
        };
        let announces =
            |line: &Line<'_>| leading_count(line.text).is_some() && line.has(" pts") && line.has("units");
        let at = lines
            .iter()
            .position(announces)
            .ok_or_else(|| source.error(end, "this series has no data", FETCH_AGAIN))?;
        if lines[at].has("accel") {
            traces.push(series(source, lines, at, end)?);
        } else {
            let quantity = if lines[at].has("vel") {
                "velocity"
            } else if lines[at].has("disp") {
                "displacement"
            } else {
                "another quantity"
            };
            refusal.get_or_insert(source.not_acceleration(&lines[at], quantity));
        }
    }
    let title = source.lines.get(1).map_or("", |line| line.text).to_owned();
    refusal.filter(|_| traces.is_empty()).map_or(Ok(Contents { format: "COSMOS V2", title, traces }), Err)
}

fn series(source: &Source<'_>, lines: &[Line<'_>], at: usize, end: &Line<'_>) -> Result<Trace, Diagnostic> {
    let (header, line) = (&lines[..at], &lines[at]);
    let count = leading_count(line.text).ok_or_else(|| source.unreadable(line, "the count"))?;
    let unit = source.unit(line, line.after("units").unwrap_or(""))?;
    let samples = source.values(&lines[at + 1..], count, field_width(line))?;

    let reals = header.iter().position(|line| line.has("real-header values"));
    let reals = reals.ok_or_else(|| source.error(line, "this series has no real header", FETCH_AGAIN))?;
    let line = &header[reals];
    let block =
        line.after("follow on").and_then(leading_count).and_then(|rows| header[reals + 1..].get(..rows));
    let (items, block) = leading_count(line.text)
        .zip(block)
        .ok_or_else(|| source.unreadable(line, "the real header's size"))?;
    let items = source.values(block, items, field_width(line))?;
    let dt = items.get(TIME_STEP_ITEM - 1).filter(|&&step| step > 0.0).map(|step| step / 1000.0);

    // `Sta Chan  1: 90 deg (Rcrdr Chan 1)` gives the direction; failing that, the end line gives a code.
    let direction =
        header.iter().find_map(|line| line.value_of("sta chan")?.split_once(':')?.1.split('(').next());
    let code = end.after("chan").and_then(|rest| rest.split_whitespace().next());
    let name = direction.map(str::trim).filter(|name| !name.eq_ignore_ascii_case("other")).or(code);
    Ok(Trace { name: name.unwrap_or("").to_owned(), dt, unit: Some(unit), samples })
}
