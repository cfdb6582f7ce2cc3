//! Percentiles of peak drift over the height, among runs at one level of shaking.

use std::path::Path;

use honegumi_model::results::Status;
use honegumi_store::{Results, RunRow};
use honegumi_text::Origin;

use super::{FEWEST_MOTIONS, PERCENTILES, Study, percentile};
use crate::Plot;
use crate::page::html::Html;
use crate::page::stage::staircase;
use crate::plot::Stroke;
use crate::source::Read;
use crate::text::{count, number, with_unit};

const MOST_PLOTS: usize = 6;
/// With more runs than this, only their percentiles are drawn.
const MOST_CURVES: usize = 60;

type Stripe<'a> = (String, Vec<&'a RunRow>);

/// Adds the section, and returns a sentence on the runs whose files could not be read.
pub(super) fn describe(html: &mut Html, study: &Study, folder: &Path) -> Option<String> {
    if study.summary.runs.iter().all(|run| run.peak_drift.is_none()) {
        return None;
    }
    let (mut plots, mut unread) = (Vec::new(), Vec::new());
    for (name, runs) in stripes(study) {
        let (mut levels, mut profiles) = (Vec::new(), Vec::new());
        let collapsed = runs.iter().filter(|run| run.status == Status::Collapsed).count();
        for run in runs.iter().filter(|run| run.status == Status::Complete) {
            match profile(&folder.join(&run.file), &study.summary.subject.stage, &mut levels) {
                Ok(drifts) => profiles.push(drifts),
                Err(error) => unread.push(format!("{}: {}", run.file, error.cause)),
            }
        }
        if profiles.is_empty() {
            continue;
        }
        // Without some of the runs that stood, the collapses would weigh too much in a percentile.
        let (runs, whole) = (runs.len(), profiles.len() + collapsed == runs.len());
        let tally =
            if collapsed > 0 { format!("{collapsed} of {runs} collapsed") } else { count(runs, "run") };
        let height = with_unit("Height", &study.summary.subject.length_unit);
        let mut plot = Plot::new(format!("{name}: {tally}"), "Peak drift ratio (%)", height).with_zero();
        for drifts in profiles.iter().filter(|_| profiles.len() <= MOST_CURVES) {
            plot = plot.series("", Stroke::Faint, None, staircase(drifts, &levels));
        }
        for ((name, fraction), colour) in
            PERCENTILES.into_iter().zip([2, 0, 1]).filter(|_| whole && runs >= FEWEST_MOTIONS)
        {
            let at = |storey: usize| {
                let stood = profiles.iter().map(|drifts: &Vec<f64>| drifts[storey]);
                percentile(&mut stood.chain(vec![f64::INFINITY; collapsed]).collect::<Vec<_>>(), fraction)
            };
            let drifts: Vec<_> = (0..levels.len().saturating_sub(1)).map(at).collect();
            if drifts.iter().any(|drift| drift.is_finite()) {
                let stroke = if fraction == 0.5 { Stroke::Bold } else { Stroke::Dashed };
                plot = plot.series(
                    name.trim_end_matches(" percentile"),
                    stroke,
                    Some(colour),
                    staircase(&drifts, &levels),
                );
            }
        }
        plots.push(plot);
    }
    html.section("profiles", "Drift profiles", None);
    unread.sort();
    unread.dedup();
    let unread = unread.first().map(|first| {
        format!(
            "The drift profiles leave out {} that could not be read, first {first}",
            count(unread.len(), "run")
        )
    });
    unread.iter().for_each(|line| html.alert(line));
    html.profiles(if matches!(plots.len(), 1 | 2 | 4) { 2 } else { 3 }, plots);
    html.note(
        "Each storey's peak drift, the greater of x and y. Grey lines are runs that stood. Percentiles need three \
         runs and count a collapse as unbounded, so one that falls among the collapses is not drawn.",
    );
    unread
}

/// The runs that share an intensity, or else a scale, where some stood.
fn stripes(study: &Study) -> Vec<Stripe<'_>> {
    let group = |key: fn(&RunRow) -> f64| {
        let mut runs: Vec<_> = study.motions.iter().flatten().collect();
        runs.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let groups = runs.chunk_by(|a, b| key(b) - key(a) <= 1e-6 * key(b).abs());
        groups.map(<[_]>::to_vec).collect::<Vec<_>>()
    };
    let (by_intensity, by_scale) = (group(|run| run.intensity), group(|run| run.scale));
    let mut stripes: Vec<Stripe<'_>> = if by_intensity.len() <= by_scale.len() {
        by_intensity.into_iter().map(|runs| (study.intensity(runs[0].intensity), runs)).collect()
    } else {
        by_scale.into_iter().map(|runs| (format!("Scale {}", number(runs[0].scale)), runs)).collect()
    };
    // A search takes only the milder motions to its higher levels, which would bias their percentiles.
    let fair = |runs: &[&RunRow]| !study.is_incremental() || runs.len() == study.motions.len();
    stripes.retain(|(_, runs)| fair(runs) && runs.iter().any(|run| run.status == Status::Complete));
    let most = MOST_PLOTS - usize::from(study.is_incremental());
    if stripes.len() > most {
        stripes = (0..most).map(|k| stripes[k * (stripes.len() - 1) / (most - 1)].clone()).collect();
    }
    if study.is_incremental() {
        let last = study
            .motions
            .iter()
            .filter_map(|runs| runs.iter().take_while(|run| run.status == Status::Complete).last());
        stripes.push(("Highest that stood".to_owned(), last.collect()));
    }
    stripes
}

/// A run's peak drifts in per cent. `levels` takes those of the first run, and the others must match.
fn profile(path: &Path, stage: &str, levels: &mut Vec<f64>) -> Read<Vec<f64>> {
    let results = Results::open(path)?;
    let own = results.reals("model/storeys/level")?;
    let drifts = results.reals(&format!("stages/{stage}/storeys/peak_drift_ratio"))?;
    if results.status != Status::Complete
        || drifts.len() + 2 != 2 * own.len()
        || !(levels.is_empty() || *levels == own)
    {
        return Err(Origin::file(path).error("it is not the run that the index lists", "run the study again"));
    }
    *levels = own;
    Ok(drifts.chunks(2).map(|pair| 100.0 * pair[0].max(pair[1])).collect())
}
