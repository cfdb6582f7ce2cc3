//! The section on fragility: collapse, and drifts passed on the way to it.

use honegumi_model::results::Status;
use honegumi_store::RunRow;

use super::fragility::{Bounds, Fragility, Unfit};
use super::{FEWEST_MOTIONS, Study};
use crate::Plot;
use crate::page::html::Html;
use crate::plot::Stroke;
use crate::text::{count, number, thousands};

const DRIFT_LIMITS: [f64; 3] = [0.02, 0.01, 0.005];
/// A fit to fewer motions than this carries a caution.
const FEW_MOTIONS: usize = 10;
/// The 95th percentile of the standard normal distribution.
const NORMAL_95: f64 = 1.644_853_626_951;

pub(super) fn describe(html: &mut Html, study: &Study) {
    html.section("fragility", "Fragility", None);
    let motions = study.motions.len();
    if motions < FEWEST_MOTIONS {
        html.warning(&format!(
            "No curve is fitted: that takes {FEWEST_MOTIONS} motions, and the study has {motions}."
        ));
        return brackets(html, study);
    }
    let has_drifts = study.summary.runs.iter().any(|run| run.peak_drift.is_some());
    let limits = [None].into_iter().chain(DRIFT_LIMITS.map(Some).into_iter().filter(|_| has_drifts));
    let top = study.motions.iter().flatten().map(|run| run.intensity).fold(0.0, f64::max);
    let mut plot =
        Plot::new("Probability of reaching each state", study.intensity_label(), "Probability").with_zero();
    let (mut rows, mut reasons) = (Vec::new(), Vec::new());
    for (limit, colour) in limits.zip([4, 1, 0, 2]) {
        let name = limit.map_or("Collapse".to_owned(), |limit| format!("Drift of {} %", 100.0 * limit));
        let observations = observations(study, limit);
        let reached = observations.iter().filter(|bounds| bounds[1].is_finite()).count();
        let fit = match Fragility::fit(&observations) {
            Ok(fit) => fit,
            Err(unfit) => {
                reasons
                    .push((limit, format!("{name}: no curve is fitted, because {}.", reason(study, unfit))));
                continue;
            }
        };
        let curve = (0..=240).map(|step| top * f64::from(step) / 240.0).map(|at| [at, fit.probability(at)]);
        plot = plot.series(
            &name,
            if limit.is_none() { Stroke::Bold } else { Stroke::Solid },
            Some(colour),
            curve,
        );
        plot = plot.series("", Stroke::Dots, Some(colour), observed(study, &observations));
        if fit.median > top {
            reasons
                .push((None, format!("{name}: the median lies above every run, so it is an extrapolation.")));
        }
        let mut row = vec![name, thousands(reached), thousands(observations.len() - reached)];
        let interval = [-NORMAL_95, NORMAL_95].map(|z| fit.median * (z * fit.error).exp());
        row.extend([fit.median, fit.dispersion].into_iter().chain(interval).map(number));
        rows.push(row);
    }
    if !rows.is_empty() {
        html.plots(1, vec![plot]);
        let (median, what) = (
            format!("Median {}", study.intensity_label()),
            if study.is_incremental() { "Motions" } else { "Runs" },
        );
        let (reached, others) = (format!("{what} that reached it"), format!("{what} that did not"));
        let head =
            ["State", &reached, &others, &median, "Dispersion", "Median, 5 % bound", "Median, 95 % bound"];
        // Runs of one motion at several levels are not independent, so a stripe analysis has no bounds.
        html.table(&head[..if study.is_incremental() { 7 } else { 5 }], rows);
        html.note(if study.is_incremental() {
            "Lognormal curves of greatest likelihood. Each motion counts as a capacity between the last intensity \
             below the state and the first that reached it; one that never reached it, as a capacity above its \
             highest run. Dots are the fraction of motions known to have reached the state. The dispersion is that \
             among motions alone, without the uncertainty of the model."
        } else {
            "Lognormal curves of greatest likelihood, with each run as one trial. Dots are the fractions observed, \
             in groups of runs of like intensity. The dispersion is that among motions alone, without the \
             uncertainty of the model."
        });
        if motions < FEW_MOTIONS {
            html.warning(&format!(
                "With only {}, these curves are rough estimates.",
                count(motions, "motion")
            ));
        }
    }
    for (limit, reason) in reasons {
        if limit.is_none() { html.warning(&reason) } else { html.note(&reason) }
    }
    brackets(html, study);
}

/// What the runs say of the intensity that brings a drift, or collapse.
fn observations(study: &Study, limit: Option<f64>) -> Vec<Bounds> {
    let reaches = |run: &RunRow| {
        run.status == Status::Collapsed
            || limit.zip(run.peak_drift).is_some_and(|(limit, drift)| drift >= limit)
    };
    let bounds = |runs: &[RunRow]| {
        let below = runs.iter().take_while(|run| !reaches(run)).last().map_or(0.0, |run| run.intensity);
        [below, runs.iter().find(|run| reaches(run)).map_or(f64::INFINITY, |run| run.intensity)]
    };
    let mut all: Vec<_> = if study.is_incremental() {
        study.motions.iter().map(|runs| bounds(runs)).collect()
    } else {
        study.motions.iter().flat_map(|runs| runs.chunks(1)).map(bounds).collect()
    };
    all.retain(|bounds| 0.0 <= bounds[0] && bounds[0] < bounds[1]);
    all
}

/// Intensities with the fraction that reached the state.
fn observed(study: &Study, observations: &[Bounds]) -> Vec<[f64; 2]> {
    let reached = |bounds: &Bounds| bounds[1].is_finite();
    let intensity = |bounds: &Bounds| bounds[usize::from(reached(bounds))];
    let mut sorted = observations.to_vec();
    sorted.sort_by(|a, b| intensity(a).total_cmp(&intensity(b)));
    if study.is_incremental() {
        let ranked = sorted.iter().filter(|bounds| reached(bounds)).zip(1..);
        return ranked.map(|(bounds, rank)| [bounds[1], f64::from(rank) / sorted.len() as f64]).collect();
    }
    let mut groups: Vec<_> = sorted.chunk_by(|a, b| intensity(b) <= intensity(a) * (1.0 + 1e-6)).collect();
    if groups.len() * 2 > sorted.len() {
        groups = sorted.chunks(study.motions.len()).collect();
    }
    let point = |group: &[Bounds]| {
        let mean = group.iter().map(intensity).sum::<f64>();
        [mean, group.iter().filter(|bounds| reached(bounds)).count() as f64]
            .map(|sum| sum / group.len() as f64)
    };
    groups.into_iter().map(point).collect()
}

fn reason(study: &Study, unfit: Unfit) -> String {
    match unfit {
        Unfit::NeverReached => "no run reached it; add higher intensities".to_owned(),
        Unfit::AlwaysReached => "even the weakest runs reached it; add lower intensities".to_owned(),
        Unfit::NoOverlap([below, above]) => format!(
            "no run below {} reached it and none above {} withstood it, which leaves the dispersion unknown; \
             add motions, or intensities near there",
            study.intensity(above),
            study.intensity(below)
        ),
        Unfit::NoTrend => "it does not become more frequent as the intensity rises".to_owned(),
    }
}

fn brackets(html: &mut Html, study: &Study) {
    if !study.is_incremental() {
        return;
    }
    let rows = study.summary.brackets.iter().map(|bracket| {
        vec![bracket.motion.clone(), number(bracket.survived), number(bracket.collapsed.unwrap_or(f64::NAN))]
    });
    let [stood, collapsed] =
        ["Stood", "Collapsed"].map(|what| format!("{what} at {}", study.intensity_label()));
    html.heading("Collapse intensity of each motion");
    html.table(&["Motion", &stood, &collapsed], rows);
}
