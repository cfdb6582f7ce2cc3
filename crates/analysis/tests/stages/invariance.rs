//! What must not change a result: threads, restarts, company, numbering and units.

use std::sync::{Arc, Mutex};

use honegumi_analysis::{Job, Queue};
use honegumi_model::StageKind;
use honegumi_model::results::*;

use crate::models::*;
use crate::results::*;

const TAKEDA: &str = "law = \"takeda\"";
/// A law that soon loses so much stiffness that a run by itself renews its factor.
const CRACKING: &str = "law = \"takeda\", crack = 10, secant = 0.25";

fn roof(building: &Building) -> Vec<f64> {
    let (master, text) = building.text();
    let results = run(&text);
    assert!(
        results.figure("peak_ductility") > 2.0 && results.figure("energy_imbalance") < 1e-3,
        "{:?}",
        results.last()
    );
    [0, 1]
        .iter()
        .flat_map(|&freedom| results.moved("quake", master, freedom))
        .map(|value| value / building.units.3)
        .collect()
}

#[test]
fn numbering_and_units_do_not_matter() {
    for geometry in ["linear", "p-delta", "large"] {
        let expected = roof(&Building { geometry, ..Building::default() });
        assert_close(&roof(&Building { geometry, seed: Some(3), ..Building::default() }), &expected, 1e-7);
        assert_close(
            &roof(&Building { geometry, units: ("N", "mm", 1e3, 1e3), ..Building::default() }),
            &expected,
            1e-7,
        );
        assert_close(
            &roof(&Building { geometry, units: ("MN", "ft", 1e-3, 1.0 / 0.3048), ..Building::default() }),
            &expected,
            1e-7,
        );
    }
}

#[test]
fn the_three_geometries_agree_while_displacements_are_small() {
    let [p_delta, large] =
        ["p-delta", "large"].map(|geometry| roof(&Building { geometry, ..Building::default() }));
    assert_close(&large, &p_delta, 0.01);
}

#[test]
fn a_damaged_building_can_be_pushed_over_whatever_its_law_and_geometry() {
    let laws = [
        TAKEDA,
        "law = \"peak-oriented\"",
        "law = \"slip\"",
        "law = \"origin-oriented\"",
        "law = \"bilinear\"",
    ];
    for (beam, geometry) in
        laws.into_iter().flat_map(|beam| ["linear", "p-delta", "large"].map(|geometry| (beam, geometry)))
    {
        let text = Building { beam, geometry, ..Building::default() }.text().1;
        let results = run(&(text + &stage("push", "pushover", "path = [0.3, -0.2]\nsteps = 15")));
        assert_close(&[last(results.all("push/control_displacement"))], &[-0.2], 1e-9);
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let text = Building { storeys: 30, bays: 6, beam: TAKEDA, ..Building::default() }.text().1;
    let text = text
        .replace("dt = 0.02\ndamping", "dt = 0.02\nduration = 0.8\ndamping")
        .replace("weight = 1 }", "weight = 0.2 }");
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| run(&text.replace("\"x\"", "\"x\", scale = 4")))
    };
    let one = on(1);
    assert!(one.figure("yielded_hinges") > 0.0);
    one.assert_identical(&on(3));
}

pub fn assert_resumes(text: &str, every: usize) {
    let analysis = prepare(text).unwrap_or_else(|error| panic!("{error}"));
    let mut whole = Results::default();
    whole.every = Some(every);
    assert_eq!(
        analysis.start().run(usize::MAX, &mut whole).unwrap(),
        Status::Complete,
        "{}",
        whole.last().message
    );
    assert!(whole.checkpoints.len() > 1);
    for (bytes, so_far) in &whole.checkpoints {
        let (again, mut resumed) = (prepare(text).unwrap(), so_far.clone());
        again.restore(bytes).unwrap().run(usize::MAX, &mut resumed).unwrap();
        resumed.assert_identical(&whole);
        assert!(again.restore(&bytes[..40]).is_err());
    }
}

#[test]
fn a_resumed_time_history_gives_the_same_bits() {
    let laws = [TAKEDA, "law = \"bilinear\"", "law = \"slip\"", "law = \"peak-oriented\""];
    let dampings = [
        "{ ratio = 0.03, modes = [1], basis = \"current\" }",
        "{ ratio = 0.03, modes = [1, 3], basis = \"elastic\" }\nintegrator = \"hht\"",
        "{ modal = 0.03, modes = 5 }",
        "{ mass = 0.3 }\nmethod = \"corrected\"",
    ];
    for (k, (beam, damping)) in laws.into_iter().zip(dampings).enumerate() {
        assert_resumes(
            &Building {
                beam,
                damping,
                geometry: ["large", "p-delta", "linear"][k % 3],
                ..Building::default()
            }
            .text()
            .1,
            43,
        );
    }
}

#[test]
fn resumed_static_and_collapse_stages_give_the_same_bits() {
    let frame = portal("surface = { n = 2000, my = 100 }")
        + "\nloads.p = { nodal = [{ node = 2, fx = 1 }, { node = 3, fz = -1.5 }], member = [{ member = 2, wz = -0.1 }] }\n";
    let cycles = stage(
        "s",
        "static",
        "loads = { p = 1 }\ncontrol = { node = 2, dof = \"ux\" }\npath = [0.1, -0.02]\nsteps = 6",
    );
    assert_resumes(&format!("{frame}{cycles}{}", stage("c", "collapse", "loads = { p = 1 }")), 1);
    let arc = stage(
        "a",
        "static",
        "loads = { p = 1 }\ncontrol = \"arc-length\"\nuntil = { node = 2, dof = \"ux\", value = 0.4 }",
    );
    assert_resumes(&format!("geometry = \"large\"\n{frame}{cycles}{arc}"), 5);
}

struct Shared(Arc<Mutex<Results>>);

impl Sink for Shared {
    fn array(&mut self, array: Array) -> Result<(), SinkError> {
        self.0.lock().unwrap().array(array)
    }

    fn begin_stage(&mut self, header: &StageHeader) -> Result<(), SinkError> {
        self.0.lock().unwrap().begin_stage(header)
    }

    fn row(&mut self, fill: &mut dyn FnMut(&mut [f64])) -> Result<(), SinkError> {
        self.0.lock().unwrap().row(fill)
    }

    fn end_stage(&mut self, summary: &StageSummary) -> Result<(), SinkError> {
        self.0.lock().unwrap().end_stage(summary)
    }
}

struct Jobs(Vec<Job>);

impl Queue for Jobs {
    fn next(&mut self) -> Option<Job> {
        self.0.pop()
    }

    fn finish(&mut self, _: usize, result: Result<StageSummary, SinkError>) {
        result.unwrap();
    }
}

#[test]
fn a_factor_that_follows_damage_is_resumed_with_the_same_bits() {
    let text = Building { beam: CRACKING, ..Building::default() }.text().1;
    let effort = run(&text).last().effort.clone();
    assert!(effort.factorisations > 1 && effort.cuts == 0, "{effort:?}");
    assert_resumes(&text, 31);
}

#[test]
fn runs_that_share_a_factor_equal_runs_alone_even_beside_a_collapse() {
    for beam in [Building::default().beam, CRACKING] {
        assert_company_does_not_matter(&Building { beam, ..Building::default() });
    }
}

fn assert_company_does_not_matter(building: &Building) {
    let text = |scale: f64| building.text().1.replace("\"x\"", &format!("\"x\", scale = {scale:?}"));
    let scales = [0.1, 1.0, 40.0, 2.0, 1.5];
    let analysis = prepare(&text(1.0)).unwrap();
    let (mut before, stage) = (analysis.start(), &analysis.model().stages[2]);
    before.run(2, &mut Results::default()).unwrap();
    let StageKind::Dynamic(dynamic) = &stage.kind else { panic!("the third stage is dynamic") };
    let together = scales.map(|_| Arc::new(Mutex::new(Results::default())));
    let job = |id: usize| {
        let mut ground = dynamic.ground.clone();
        ground[0].direction[0] *= scales[id];
        Job { id, ground, sink: Box::new(Shared(together[id].clone())), checkpoint: None }
    };
    before.run_together(&stage.output, 3, &mut Jobs((0..scales.len()).map(job).collect()));
    for (scale, shared) in scales.into_iter().zip(&together) {
        let (alone, shared) = (attempt(&text(scale)), shared.lock().unwrap());
        assert_eq!(shared.last().status, if scale > 10.0 { Status::Collapsed } else { Status::Complete });
        assert_close(shared.all("quake/displacement"), alone.all("quake/displacement"), 1e-7);
    }
}

/// A building that is large enough to solve steps ahead.
fn large_pushover(keys: &str) -> String {
    let building = Building { storeys: 10, bays: 7, ..Building::default() }.text().1;
    let until_modes = &building[..building.find("[[stages]]\nname = \"modes\"").unwrap()];
    format!("{until_modes}{}", stage("push", "pushover", keys))
}

#[test]
fn a_pushover_that_looks_ahead_loses_its_stability_where_its_load_peaks() {
    let text = large_pushover("drift = 0.03\nsteps = 90");
    let results = run(&text);
    let factors = results.all("push/load_factor");
    let peak_row = factors.iter().position(|&factor| factor == peak(factors)).unwrap();
    let unstable_row = results.all("push/negative_pivots").iter().position(|&pivots| pivots > 0.0).unwrap();
    assert!((peak_row..=peak_row + 1).contains(&unstable_row), "{peak_row}, {unstable_row}");
    assert!(results.last().notes.iter().any(|note| note.starts_with("limit point")));
    assert!(results.last().effort.factorisations < 60);
    assert_resumes(&text, 19);
}

/// Checkpoints fall among steps that are found but not yet taken.
#[test]
fn a_pushover_that_looks_ahead_resumes_with_the_same_bits() {
    let text = large_pushover("drift = 0.01\nsteps = 30");
    let factorisations = run(&text).last().effort.factorisations;
    assert!(factorisations < 20, "{factorisations}");
    assert_resumes(&text, 7);
}
