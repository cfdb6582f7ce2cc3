//! Periods, effective masses and buckling loads.

use crate::page::html::Html;
use crate::source::{Read, Stage};
use crate::text::number;

pub(super) fn table(html: &mut Html, stage: &Stage<'_>) -> Read<()> {
    let values = stage.eigenvalues()?;
    let modes = values.iter().enumerate();
    if stage.summary.kind != "modal" {
        html.table(
            &["Shape", "Load factor"],
            modes.map(|(k, &value)| vec![(k + 1).to_string(), number(value)]),
        );
        return Ok(());
    }
    let ratios = stage.source.array(&stage.path("effective_mass_ratio"), 3 * values.len())?;
    let per_cent =
        |ratio: f64| if ratio.is_finite() { format!("{:.1}", 100.0 * ratio) } else { number(f64::NAN) };
    let mut sums = [0.0; 3];
    let rows = modes.map(|(k, &period)| {
        let ratio = [0, 1, 2].map(|axis| ratios.as_ref().map_or(f64::NAN, |ratios| ratios[3 * k + axis]));
        (0..3).for_each(|axis| sums[axis] += ratio[axis]);
        let first = [(k + 1).to_string(), number(period), number(1.0 / period)];
        first.into_iter().chain(ratio.map(per_cent)).chain(sums.map(per_cent)).collect()
    });
    let masses = ["Mass x (%)", "Mass y (%)", "Mass z (%)", "Sum x (%)", "Sum y (%)", "Sum z (%)"];
    html.heading("Periods and effective masses");
    html.table(&[&["Mode", "Period (s)", "Frequency (Hz)"][..], &masses].concat(), rows);
    Ok(())
}
