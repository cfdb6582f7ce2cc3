use std::f64::consts::{PI, TAU};

use honegumi_records::{Channel, Unit};

fn channel(dt: f64, samples: Vec<f64>) -> Channel {
    Channel { name: String::new(), dt, unit: Unit::Metres, samples }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
}

#[test]
fn a_sudden_acceleration_overshoots_as_theory_says() {
    // The shortest period peaks between samples.
    for period in [0.013, 0.3, 4.0] {
        for damping in [0.0, 0.05, 0.5] {
            let overshoot = (-PI * damping / (1.0_f64 - damping * damping).sqrt()).exp();
            assert_near(
                channel(0.02, vec![3.0; 500]).response(period, damping).pseudo_acceleration,
                3.0 * (1.0 + overshoot),
                5e-4,
            );
        }
    }
}

#[test]
fn a_ramp_is_integrated_exactly() {
    let ramp = channel(0.25, (0..=8).map(|index| f64::from(index) * 0.25).collect());
    for period in [0.7, 9.0, 300.0] {
        let omega = TAU / period;
        assert_near(
            ramp.response(period, 0.0).displacement,
            (2.0 - (2.0 * omega).sin() / omega) / omega.powi(2),
            1e-10,
        );
    }
    assert_near(ramp.peak_velocity(), 2.0, 1e-14);
    assert_near(ramp.displacement()[8], 8.0 / 6.0, 1e-14);
    assert_near(ramp.response(1e6, 0.0).displacement, 8.0 / 6.0, 1e-9);
    assert_eq!(ramp.response(0.0, 0.05).pseudo_acceleration, 2.0);
}

#[test]
fn resonance_amplifies_by_half_the_inverse_damping() {
    let peak = channel(0.001, (0..40_000).map(|index| (TAU * f64::from(index) * 0.001).sin()).collect())
        .response(1.0, 0.1);
    assert_near(peak.pseudo_acceleration, 5.0, 1e-4);
    assert_near(peak.velocity, 5.0 / TAU, 1e-4);
    assert_near(peak.acceleration, 26.0_f64.sqrt(), 1e-4);
}
