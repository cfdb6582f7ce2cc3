//! Devices against closed forms.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use honegumi_laws::DeviceSpec;

use crate::{Rig, assert_near, device, parse, rate};

const RUBBER: &str = "isolator = { law = 'lead-rubber', stiffness = 1e4, yield = 100, ratio = 0.1 }";
const PENDULUM: &str =
    "law = 'friction-pendulum', stiffness = 1e5, axial_stiffness = 1e6, radius = 2, friction = 0.05";

fn rig(keys: &str) -> Rig {
    Rig::new(device(keys))
}

#[test]
fn parts_of_a_freedom_add_up_and_dampers_rest_in_statics() {
    let mut rig =
        rig("uy = [200, { law = 'viscous', damping = 10 }], rz = { law = 'elastic', stiffness = 7 }");
    let moving = rate([0.0, 3.0, 0.0], 0.1);
    let response = rig.step([0.0, 0.5, 0.0], Some(&moving));
    assert_eq!((response.force[1], response.viscous[1], response.stored_energy), (130.0, 30.0, 25.0));
    assert_eq!(rig.device.reference_stiffness(Some(&moving)), [0.0, 400.0, 0.0, 0.0, 0.0, 7.0]);
    assert_eq!(rig.device.reference_stiffness(None), [0.0, 200.0, 0.0, 0.0, 0.0, 7.0]);
    assert_eq!(rig.step([0.0, 0.5, 0.0], None).force[1], 100.0);
    assert!(rig.device.is_linear() && !device(RUBBER).is_linear());
}

#[test]
fn maxwell_converges_at_second_order() {
    let (spring, relaxation) = (1000.0, 0.1);
    let error = |steps: u32| {
        let (mut rig, dt) =
            (rig("ux = { law = 'viscous', damping = 100, stiffness = 1000 }"), 1.0 / f64::from(steps));
        let errors = (1..=steps).map(|step| {
            let (t, lag) = (f64::from(step) * dt, TAU * relaxation);
            let shape = (TAU * t).sin() - lag * ((TAU * t).cos() - (-t / relaxation).exp());
            (rig.wave(&[[1.0, TAU]], t, dt).force[0] / (spring * lag / (1.0 + lag * lag)) - shape).abs()
        });
        errors.fold(0.0, f64::max)
    };
    assert!(error(20) < 0.01);
    assert_near(error(100) / error(200), 4.0, 0.2);
}

#[test]
fn a_stiff_support_leaves_the_bare_damper_at_any_step() {
    for (keys, expected) in [
        ("law = 'viscous', damping = 100, exponent = 0.5", 50.0),
        ("law = 'viscous', damping = 100, exponent = 2", 6.25),
        ("law = 'oil', damping = 100, relief = 10, ratio = 0.1", 11.5),
        ("law = 'oil', damping = 100, relief = 10", 10.0),
    ] {
        for support in ["", ", stiffness = 1e14"] {
            for dt in [1e-3, 1.0, 1e3] {
                let force = rig(&format!("ux = {{ {keys}{support} }}"))
                    .step([-0.1 * dt, 0.0, 0.0], Some(&rate([-0.25, 0.0, 0.0], dt)))
                    .force[0];
                assert_near(force, -expected, 1e-6);
            }
        }
    }
}

#[test]
fn a_power_law_dissipates_its_closed_form_in_any_unit() {
    // A cycle takes 4·2^α·Γ²(1 + α/2)/Γ(2 + α)·C·ω^α·a^(1 + α); Γ(1.25) = 0.9064025 and Γ(2.5) = ¾√π.
    let factor = 4.0 * 2f64.sqrt() * 0.906_402_5_f64.powi(2) / (0.75 * PI.sqrt());
    let work = |metres: f64| {
        let keys = format!("ux = {{ law = 'viscous', damping = {}, exponent = 0.5 }}", 100.0 * metres.sqrt());
        let mut rig = Rig::new(parse::<DeviceSpec>(&keys).unwrap().build_in(metres).unwrap());
        let powers = (1..=2000).map(|step| {
            let t = f64::from(step) / 2000.0;
            rig.wave(&[[0.002 / metres, TAU]], t, 5e-4).force[0] * 0.002 * TAU * (TAU * t).sin()
        });
        powers.sum::<f64>() / 2000.0
    };
    assert_near(work(1.0) / (factor * 100.0 * TAU.sqrt() * 0.002_f64.powf(1.5)), 1.0, 1e-4);
    assert_near(work(1e-3) / work(1.0), 1.0, 1e-12);
}

#[test]
fn a_gap_acts_only_on_its_own_sides() {
    let mut rig = rig("ux = { law = 'gap', stiffness = 100, compression = 0.5 }, \
                       uy = { law = 'gap', stiffness = 10, compression = 0, tension = 2 }");
    assert_eq!(rig.device.reference_stiffness(None)[..2], [0.0, 10.0]);
    for (at, forces) in [(-0.25, [0.0, -2.5]), (-1.0, [-50.0, -10.0]), (1.0, [0.0, 0.0]), (3.0, [0.0, 10.0])]
    {
        assert_eq!(rig.step([at, at, 0.0], None).force[..2], forces);
    }
}

#[test]
fn lead_rubber_is_bilinear_along_any_diameter() {
    let (mut bearing, mut spring) =
        (rig(RUBBER), rig("ux = { law = 'bilinear', stiffness = 1e4, yield = 100, ratio = 0.1 }"));
    for at in [0.005, 0.2, 0.19, -0.1, 0.03] {
        let expected = spring.step([at, 0.0, 0.0], None).force[0];
        let force = bearing.step([0.0, 0.6 * at, -0.8 * at], None).force;
        assert_near(force[1], 0.6 * expected, 1e-9);
        assert_near(force[2], -0.8 * expected, 1e-9);
    }
}

#[test]
fn on_a_circular_orbit_the_lead_force_trails_by_the_closed_form_angle() {
    let mut rig = rig(RUBBER);
    let orbit = (1..=8000).map(|step| (TAU * f64::from(step) / 4000.0).sin_cos());
    let force = orbit.map(|(sin, cos)| rig.step([0.0, 0.1 * cos, 0.1 * sin], None).force).last().unwrap();
    // Its radial part is the yield deformation over the orbit's radius.
    assert_near(force[1], 100.0 + 90.0 * 0.1, 0.1);
    assert_near(force[2], 90.0 * 0.99_f64.sqrt(), 0.1);
}

#[test]
fn a_pendulum_follows_its_compression_and_lifts_off() {
    let mut rig = rig(&format!("isolator = {{ {PENDULUM} }}"));
    assert_near(rig.step([-1e-3, 0.1, 0.0], None).force[1], 1000.0 * (0.1 / 2.0 + 0.05), 1e-9);
    assert_near(rig.step([-2e-3, 0.2, 0.0], None).force[1], 2000.0 * (0.2 / 2.0 + 0.05), 1e-9);
    assert_near(rig.step([-2e-3, 0.1, 0.0], None).force[1], 0.0, 1e-9);
    assert_eq!(rig.step([1e-3, 0.3, 0.1], None).force, [0.0; 6]);
    // It lands without friction locked in.
    let force = rig.step([-1e-3, 0.3, 0.1], None).force;
    [-1000.0, 150.0, 50.0]
        .into_iter()
        .zip(force)
        .for_each(|(expected, found)| assert_near(found, expected, 1e-9));
}

#[test]
fn friction_rises_with_speed() {
    let mut rig = rig(&format!("isolator = {{ {PENDULUM}, fast_friction = 0.1, rate = 20 }}"));
    let force = rig.step([-1e-3, 0.0, 0.1], Some(&rate([0.0, 0.0, 0.05], 0.01))).force[2];
    assert_near(force, 1000.0 * (0.05 + 0.1 - 0.05 * (-1.0_f64).exp()), 1e-9);
}

#[test]
fn at_the_committed_deformation_the_tangent_is_elastic() {
    let pendulum = format!("isolator = {{ {PENDULUM}, fast_friction = 0.1, rate = 20 }}");
    let law = "uy = { law = 'peak-oriented', stiffness = 1e4, yield = 10 }";
    let gap = "uy = { law = 'gap', stiffness = 1e4, tension = 0.01, yield = 10 }";
    for (keys, elastic) in [(RUBBER, 1e4), (&pendulum, 1e5), (law, 1e4), (gap, 1e4)] {
        let (mut rig, at) = (rig(keys), [-1e-3, 0.123, 0.045]);
        assert!(rig.step(at, Some(&rate([0.0, 1.0, 0.4], 0.01))).tangent[1][1] < 0.2 * elastic);
        assert_near(rig.trial(at, None).0.tangent[1][1], elastic, 1e-6);
    }
}

#[test]
fn tangents_are_symmetric_not_negative_and_match_differences() {
    let pendulum = format!("isolator = {{ {PENDULUM} }}");
    let parts = [
        "law = 'viscous', damping = 100, exponent = 0.2",
        "law = 'viscous', damping = 100, exponent = 0.2, stiffness = 1e4",
        "law = 'viscous', damping = 100, exponent = 1.8, stiffness = 1e4",
        "law = 'oil', damping = 100, relief = 30, ratio = 0.05",
        "law = 'oil', damping = 100, relief = 30, stiffness = 1e4",
        "law = 'gap', stiffness = 1e4, tension = 0.01, compression = 0, yield = 50, ratio = 0.1",
        "law = 'takeda', stiffness = 1e4, crack = 20, yield = 60, secant = 0.3",
    ]
    .map(|part| format!("uy = {{ {part} }}"));
    let mut rng = Rng::with_seed(5);
    for keys in parts.iter().map(String::as_str).chain([RUBBER, &pendulum]) {
        let (mut rig, mut at, mut velocity) = (rig(keys), [-1e-3, 0.0, 0.0], [0.0; 3]);
        assert!(rig.trial(at, Some(&rate(velocity, 0.01))).0.tangent[1][1].is_finite());
        for _ in 0..300 {
            let dt = 10f64.powf(-3.0 + 3.0 * rng.f64());
            for a in 1..3 {
                at[a] += 0.02 * (rng.f64() - 0.5);
                velocity[a] = 2.0 * (rng.f64() - 0.5);
            }
            let nudged = |b: usize, nudge: f64| {
                let (mut at, mut velocity) = (at, velocity);
                (at[b], velocity[b]) = (at[b] + nudge, velocity[b] + 2.0 / dt * nudge);
                rig.trial(at, Some(&rate(velocity, dt))).0
            };
            let tangent = nudged(1, 0.0).tangent;
            assert!(tangent[1][2] == tangent[2][1] && tangent[1][1] >= 0.0);
            for (a, b) in [(1, 1), (1, 2), (2, 2)] {
                let difference = (nudged(b, 1e-9).force[a] - nudged(b, -1e-9).force[a]) / 2e-9;
                assert_near(tangent[a][b], difference, 1e-2 + 1e-5 * difference.abs());
            }
            rig.step(at, Some(&rate(velocity, dt)));
        }
    }
}
