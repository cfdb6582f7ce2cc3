//! Forces that `scripts/reference/laws.py` took from OpenSeesPy.

use honegumi_laws::DeviceSpec;
use serde::Deserialize;

use crate::Rig;

#[derive(Deserialize)]
struct Reference {
    dt: f64,
    kept_every: usize,
    r#static: Vec<StaticCase>,
    dynamic: Vec<DynamicCase>,
}

#[derive(Deserialize)]
struct StaticCase {
    peer: String,
    device: DeviceSpec,
    path: Vec<f64>,
    forces: Vec<f64>,
}

#[derive(Deserialize)]
struct DynamicCase {
    peer: String,
    device: DeviceSpec,
    waves: Vec<[f64; 2]>,
    forces: Vec<Vec<f64>>,
}

fn reference() -> Reference {
    serde_json::from_str(include_str!("opensees.json")).unwrap()
}

/// The largest difference over the largest expected force.
fn difference(peer: &str, pairs: &[(f64, f64)]) -> f64 {
    assert!(pairs.iter().all(|pair| pair.0.is_finite()));
    let largest = |size: fn(&(f64, f64)) -> f64| pairs.iter().map(size).fold(0.0, f64::max);
    let difference = largest(|(found, expected)| (found - expected).abs()) / largest(|pair| pair.1.abs());
    println!("{peer}: {difference:.1e}");
    difference
}

#[test]
fn one_step_to_each_target_gives_the_forces_of_two_thousand_in_opensees() {
    let differences = reference().r#static.into_iter().map(|case| {
        let mut rig = Rig::new(case.device.build().unwrap());
        let forces = case.path.iter().map(|&target| rig.step([target, 0.0, 0.0], None).force[0]);
        difference(&case.peer, &forces.zip(case.forces).collect::<Vec<_>>())
    });
    assert!(differences.collect::<Vec<_>>().iter().all(|&difference| difference < 1e-8));
}

#[test]
fn dampers_and_isolators_are_within_one_percent() {
    let Reference { dt, kept_every, dynamic, .. } = reference();
    let mut differences = Vec::new();
    for case in dynamic {
        let mut rig = Rig::new(case.device.build().unwrap());
        let steps = 1..=kept_every * case.forces.len();
        let history: Vec<_> = steps.map(|step| rig.wave(&case.waves, step as f64 * dt, dt).force).collect();
        for freedom in 0..case.waves.len() {
            let kept = history.chunks(kept_every).map(|chunk| chunk[kept_every - 1][freedom]);
            let pairs: Vec<_> = kept.zip(case.forces.iter().map(|row| row[freedom])).collect();
            differences.push(difference(&case.peer, &pairs));
        }
    }
    assert!(differences.iter().all(|&difference| difference < 0.01));
}
