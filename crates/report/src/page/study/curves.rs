//! Response against intensity: the curves of an incremental dynamic analysis.

use honegumi_model::results::Status;
use honegumi_store::RunRow;

use super::{FEWEST_MOTIONS, PERCENTILES, Study, percentile};
use crate::Plot;
use crate::page::html::Html;
use crate::plot::Stroke;
use crate::text::with_unit;

/// More motions than this are drawn in grey, without names.
const NAMED: usize = 6;

type Response = fn(&RunRow) -> Option<f64>;

/// One motion's response and intensity, from rest up to its first collapse.
struct Curve {
    points: Vec<[f64; 2]>,
    collapses: bool,
}

impl Curve {
    fn new(runs: &[RunRow], response: Response, from_rest: bool) -> Self {
        let stood = runs.iter().take_while(|run| run.status == Status::Complete);
        let points = stood.filter_map(|run| Some([response(run)?, run.intensity]));
        let points = from_rest.then_some([0.0; 2]).into_iter().chain(points).collect();
        Self { points, collapses: runs.iter().any(|run| run.status == Status::Collapsed) }
    }

    /// The response at an intensity: ∞ above the last that it stood, if it collapses, and otherwise unknown.
    fn at(&self, intensity: f64) -> Option<f64> {
        let between = self.points.windows(2).find(|pair| (pair[0][1]..=pair[1][1]).contains(&intensity));
        let value = between.map(|pair| {
            let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
            if y1 > y0 { x0 + (x1 - x0) * (intensity - y0) / (y1 - y0) } else { x1 }
        });
        let above = self.points.last().is_none_or(|last| intensity > last[1]);
        value.or((self.collapses && above).then_some(f64::INFINITY))
    }
}

pub(super) fn describe(html: &mut Html, study: &Study) {
    let summary = &study.summary;
    let responses: [(&str, String, Response); 5] = [
        ("Peak storey drift", "%".to_owned(), |run| Some(100.0 * run.peak_drift?)),
        ("Peak ductility", String::new(), |run| run.ductility),
        ("Peak base shear", summary.subject.force_unit.clone(), |run| run.base_shear),
        ("Residual drift", "%".to_owned(), |run| Some(100.0 * run.residual_drift?)),
        ("Peak floor acceleration", format!("{}/s²", summary.subject.length_unit), |run| {
            run.floor_acceleration
        }),
    ];
    let known =
        responses.into_iter().filter(|(.., response)| summary.runs.iter().any(|run| response(run).is_some()));
    let mut plots: Vec<_> = known.map(|(name, unit, response)| plot(study, name, &unit, response)).collect();
    html.section("ida", "IDA curves", None);
    if plots.is_empty() {
        return html.note("The runs have no drift, ductility or base shear to draw.");
    }
    let others = plots.split_off(1);
    html.plots(1, plots);
    html.plots(2, others);
    html.note(
        "Each curve is one motion, straight between its runs. It turns flat at the last intensity that the structure \
         stood before a collapse. Percentiles are of the response at a given intensity, with a collapse counted as \
         unbounded; they need three motions, and end where a motion that never collapsed has no higher run.",
    );
}

fn plot(study: &Study, name: &str, unit: &str, response: Response) -> Plot {
    // The loads already in place leave some ductility at no intensity.
    let curves: Vec<_> =
        study.motions.iter().map(|runs| Curve::new(runs, response, !unit.is_empty())).collect();
    let most =
        |axis: usize| curves.iter().flat_map(|curve| &curve.points).map(|at| at[axis]).fold(0.0, f64::max);
    let (edge, top) = (1.08 * most(0), most(1));
    let mut plot = Plot::new(name, with_unit(name, unit), study.intensity_label()).with_zero();
    let named = curves.len() <= NAMED;
    for (k, (curve, runs)) in curves.iter().zip(&study.motions).enumerate() {
        let (name, colour) = if named { (runs[0].motion.as_str(), Some(k)) } else { ("", None) };
        let flat = curve.points.last().filter(|_| curve.collapses).map(|&last| [last, [edge, last[1]]]);
        plot = plot.series(
            name,
            if named { Stroke::Dotted } else { Stroke::Faint },
            colour,
            curve.points.clone(),
        );
        plot = plot.series("", Stroke::Faint, colour, flat.into_iter().flatten());
    }
    if curves.len() < FEWEST_MOTIONS {
        return plot;
    }
    for ((name, fraction), colour) in PERCENTILES.into_iter().zip([2, 0, 1]) {
        let point = |intensity: f64| {
            let mut values = curves.iter().map(|curve| curve.at(intensity)).collect::<Option<Vec<_>>>()?;
            Some([percentile(&mut values, fraction), intensity])
        };
        let points = (0..=300).filter_map(|step| point(top * f64::from(step) / 300.0));
        plot = match (named, fraction == 0.5) {
            (true, true) => plot.series(name, Stroke::Bold, None, points),
            (true, false) => plot,
            (false, median) => {
                plot.series(name, if median { Stroke::Bold } else { Stroke::Dashed }, Some(colour), points)
            }
        };
    }
    plot
}

#[test]
fn a_curve_is_unknown_beyond_its_runs_unless_it_collapses() {
    let points = vec![[0.0, 0.0], [1.0, 0.5], [3.0, 1.0]];
    let [stands, collapses] = [false, true].map(|collapses| Curve { points: points.clone(), collapses });
    assert_eq!([stands.at(0.75), stands.at(1.1), collapses.at(1.1)], [Some(2.0), None, Some(f64::INFINITY)]);
}
