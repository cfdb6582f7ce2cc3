use std::f64::consts::{PI, TAU};

use honegumi_model::results::Status;

use crate::models::*;
use crate::results::*;

/// The sway stiffness of [`column`].
const STIFFNESS: f64 = 3.0 * EI / 64.0;
const MASS: f64 = 20.0;
const STEP_FORCE: &str = "forces = [{ loads = { p = 1 }, table = [[0, 1], [100, 1]] }]";

/// A plane cantilever 4 high with a mass and a load of 30 at its tip. Its rotation has no mass.
fn column(extra: &str, tables: &str, keys: &str) -> String {
    format!(
        "plane = \"xz\"\n{}\nsupports = [{{ node = 1, fix = \"all\" }}]\nmasses = [{{ node = 2, mx = {MASS:?} }}]\nloads.p.nodal = [{{ node = 2, fx = 30 }}]\n{tables}\n{}",
        line([0.0, 0.0, 4.0], 1, extra),
        stage("d", "dynamic", keys)
    )
}

fn step_response(times: &[f64], ratio: f64) -> Vec<f64> {
    let (frequency, root) = ((STIFFNESS / MASS).sqrt(), (1.0 - ratio * ratio).sqrt());
    let at = |time: &f64| {
        let (sin, cos) = (root * frequency * time).sin_cos();
        30.0 / STIFFNESS * (1.0 - (-ratio * frequency * time).exp() * (cos + ratio / root * sin))
    };
    times.iter().map(at).collect()
}

#[test]
fn every_integrator_and_damping_model_gives_the_damped_step_response() {
    let frequency = (STIFFNESS / MASS).sqrt();
    let dampings = [
        format!("{{ mass = {:?} }}", 0.1 * frequency),
        format!("{{ stiffness = {:?} }}", 0.1 / frequency),
        "{ ratio = 0.05, modes = [1] }".into(),
        format!("{{ ratio = 0.05, periods = [{:?}, 0.01] }}", TAU / frequency),
        "{ modal = 0.05, modes = 1 }".into(),
        "{ ratio = 0.05, modes = [1], basis = \"current\" }".into(),
        "{ ratio = 0.05, modes = [1], basis = \"elastic\" }".into(),
    ];
    for (damping, integrator) in
        dampings.iter().flat_map(|d| ["average-acceleration", "linear-acceleration", "hht"].map(|i| (d, i)))
    {
        let results = run(&column(
            "",
            "",
            &format!(
                "dt = 0.002\nduration = 2\n{STEP_FORCE}\ndamping = {damping}\nintegrator = \"{integrator}\""
            ),
        ));
        assert_close(&results.moved("d", 2, 0), &step_response(results.all("d/time"), 0.05), 2e-4);
        assert!(results.figure("energy_imbalance") < 2e-4, "{damping} {integrator}");
        results.data.get("d/damping/ratio").iter().for_each(|ratios| assert_close(&ratios.1, &[0.05], 1e-9));
    }
}

#[test]
fn a_steady_ground_acceleration_is_a_step_force() {
    let record = "records.r = { units = \"m/s2\", dt = 5, values = [-1.5, -1.5] }";
    let results = run(&column(
        "",
        record,
        "dt = 0.001\nduration = 1\nground = [{ record = \"r\", direction = \"x\" }]",
    ));
    let expected = step_response(results.all("d/time"), 0.0);
    assert_close(&results.moved("d", 2, 0), &expected, 1e-4);
    let scaled = |factor: f64| expected.iter().map(|value| factor * value).collect::<Vec<_>>();
    assert_close(&results.column("d/acceleration", 6), &scaled(-STIFFNESS / MASS), 1e-4);
    assert_close(&results.column("d/reaction", 0), &scaled(-STIFFNESS), 1e-4);
    assert_close(&results.column("d/storeys/drift_ratio", 0), &scaled(0.25), 1e-4);
    assert_close(&results.column("d/storeys/overturning_moment", 0), &scaled(4.0 * STIFFNESS), 1e-4);
}

/// Under a step force F, a perfectly plastic oscillator of strength R peaks at R/(2(R − F)) times its yield.
#[test]
fn a_plastic_oscillator_peaks_where_work_and_energy_meet() {
    let hinge = r#"hinges.h.my = { law = "bilinear", yield = 160 }"#;
    let results =
        run(&column(r#", hinges = "h""#, hinge, &format!("dt = 0.0005\nduration = 1.5\n{STEP_FORCE}")));
    let yield_sway = 40.0 / STIFFNESS;
    assert_close(&[results.figure("peak_displacement")], &[2.0 * yield_sway], 1e-4);
    assert_close(&[results.final_row("d/energy")[4]], &[40.0 * yield_sway], 1e-3);
    assert_close(&[results.all("d/hinges/cumulative_deformation")[0]], &[yield_sway / 4.0], 1e-3);
    assert_close(
        &[results.all("d/hinges/first_yield")[0]],
        &[(-1.0f64 / 3.0).acos() * (MASS / STIFFNESS).sqrt()],
        3e-3,
    );
    assert_close(&[results.figure("peak_ductility")], &[1.0 + yield_sway / 4.0 / (160.0 / (1.5 * EI))], 1e-3);
}

/// Pushed past its strength, the column slides at the speed at which damping takes the excess.
#[test]
fn only_initial_stiffness_damping_resists_a_flowing_hinge() {
    let speed = |basis: &str| {
        let keys = format!(
            "dt = 0.002\nduration = 12\n{STEP_FORCE}\ndamping = {{ mass = 2, stiffness = 0.02, basis = \"{basis}\" }}"
        );
        let results =
            run(&column(r#", hinges = "h""#, r#"hinges.h.my = { law = "bilinear", yield = 100 }"#, &keys));
        assert!(results.figure("energy_imbalance") < 1e-6, "{basis}");
        last(&results.column("d/velocity", 6))
    };
    // The column turns as a rigid bar, so the initial stiffness against that is the end's 4EI/l over l².
    assert_close(&[speed("initial")], &[5.0 / (2.0 * MASS + 0.02 * 4.0 * EI / 64.0)], 1e-5);
    assert_close(&[speed("current"), speed("elastic")], &[5.0 / (2.0 * MASS); 2], 1e-5);
}

#[test]
fn a_linear_damper_is_mass_damping_on_one_mass() {
    let damper = format!(
        "links = [{{ id = 1, j = 2, device = \"d\" }}]\ndevices.d.ux = {{ law = \"viscous\", damping = {:?} }}",
        0.4 * (STIFFNESS * MASS).sqrt()
    );
    let results = run(&column("", &damper, &format!("dt = 0.002\nduration = 2\n{STEP_FORCE}")));
    assert_close(&results.moved("d", 2, 0), &step_response(results.all("d/time"), 0.2), 1e-4);
    assert!(results.figure("energy_imbalance") < 1e-9);
}

#[test]
fn a_loaded_building_with_a_damper_waits_for_a_motion_that_starts_at_nothing() {
    let text = Building::default()
        .text()
        .1
        .replace("direction = \"x\"", "direction = \"x\", scale = 1e-12")
        .replace("scale = 0.6", "scale = 1e-14");
    let results = run(&text);
    assert_eq!(results.last().effort.cuts, 0);
    assert_close(results.final_row("quake/displacement"), results.final_row("gravity/displacement"), 1e-6);
}

#[test]
fn an_unstable_time_step_is_refused_with_the_limit() {
    let limit = 12.0f64.sqrt() * (MASS / STIFFNESS).sqrt();
    let with = |dt: f64| {
        prepare(&column(
            "",
            "",
            &format!("dt = {dt:?}\nduration = 50\n{STEP_FORCE}\nintegrator = \"linear-acceleration\""),
        ))
    };
    assert!(with(0.99 * limit).is_ok());
    let error = with(1.01 * limit).err().unwrap();
    assert!(error.cause.contains("unstable") && error.remedy.contains("3.57"), "{error}");
}

/// A chain of n equal masses and springs has ω = 2√(k/m)·sin((2r − 1)π/(4n + 2)), here twice: along x and y.
#[test]
fn a_lumped_storey_model_has_all_its_repeated_modes() {
    const COUNT: usize = 30;
    let links = list((1..=COUNT).map(|k| format!("{{ id = {k}, i = {k}, j = {}, device = \"d\" }}", k + 1)));
    let model = format!(
        "{}\nlinks = {links}\ndevices.d = {{ uy = 900, uz = 900 }}\nmasses = [{{ node = \"all\", m = 4 }}]\nsupports = [{{ node = 1, fix = \"all\" }}, {{ node = \"all\", fix = \"uz rx ry rz\" }}]",
        nodes((0..=COUNT).map(|k| [0.0, 0.0, 3.0 * k as f64]))
    );
    let results = run(&format!("{model}\n{}", stage("m", "modal", &format!("modes = {}", 2 * COUNT))));
    let period =
        |mode: usize| TAU / (30.0 * ((2 * (mode / 2) + 1) as f64 * PI / (4 * COUNT + 2) as f64).sin());
    assert_close(results.all("m/period"), &(0..2 * COUNT).map(period).collect::<Vec<_>>(), 1e-9);
    let total = |direction: usize| results.all("m/effective_mass").iter().skip(direction).step_by(3).sum();
    assert_close(&[total(0), total(1), total(2)], &[120.0, 120.0, 0.0], 1e-8);
}

#[test]
fn a_building_that_falls_over_has_collapsed_and_not_failed() {
    for geometry in ["p-delta", "large"] {
        let text = Building { geometry, ..Building::default() }
            .text()
            .1
            .replace("ratio = 0.03 }", "ratio = 0 }")
            .replace("weight = 1 }", "weight = 3 }");
        let results = attempt(&text.replace("direction = \"x\"", "direction = \"x\", scale = 6"));
        assert_eq!(results.last().status, Status::Collapsed, "{}", results.last().message);
        assert!(results.last().message.contains("storey"));
        assert_eq!(results.figure("collapse_time"), last(results.all("quake/time")));
        assert!((0.1..0.13).contains(&results.figure("peak_column_drift")));
    }
}
