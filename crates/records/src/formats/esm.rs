//! The ASCII files of the Engineering Strong-Motion database: `KEY: value` lines, then one value a line.

use honegumi_text::{Diagnostic, excerpt};

use super::labels::{leading_count, time_step};
use super::{Contents, Source, Trace};

pub(super) fn recognise(source: &Source<'_>) -> bool {
    ["EVENT_NAME", "SAMPLING_INTERVAL_S", "NDATA"].iter().any(|key| source.field(key).is_some())
}

pub(super) fn parse(source: &Source<'_>) -> Result<Contents, Diagnostic> {
    let kind = source.required("DATA_TYPE")?;
    if !kind.text.eq_ignore_ascii_case("acceleration") {
        return Err(source.not_acceleration(&kind, &excerpt(&kind.text.to_lowercase())));
    }
    let stated = |key| source.field(key).filter(|line| !line.text.is_empty());
    let unit = stated("UNITS").map(|line| source.unit(&line, line.text)).transpose()?;
    let dt = stated("SAMPLING_INTERVAL_S")
        .map(|line| time_step(line.text).ok_or_else(|| source.unreadable(&line, "the time step")));
    let line = source.required("NDATA")?;
    let count = leading_count(line.text).ok_or_else(|| source.unreadable(&line, "NDATA"))?;

    let header = source.head().iter().rposition(|line| line.text.contains(':')).map_or(0, |last| last + 1);
    let samples = source.values(&source.lines[header..], count, None)?;
    let text = |key| stated(key).map_or("", |line| line.text);
    Ok(Contents {
        format: "ESM",
        title: format!(
            "{} {}, station {}",
            text("EVENT_NAME"),
            text("EVENT_DATE_YYYYMMDD"),
            text("STATION_CODE")
        ),
        traces: vec![Trace { name: text("STREAM").to_owned(), dt: dt.transpose()?, unit, samples }],
    })
}
