use honegumi_records::{GRAVITY, GroundType, Options, Synthesis, Target, Unit, log_periods};
use honegumi_text::Origin;

use crate::samples::read;

fn request(target: Target, seed: u64) -> Synthesis {
    Synthesis { target, damping: 0.05, periods: [0.1, 3.0], duration: 20.0, dt: 0.02, seed }
}

#[test]
fn code_spectra_follow_their_formulas() {
    let check = |target: Target, unit: f64, points: &[[f64; 2]]| {
        for [period, value] in points {
            assert!((target.at(*period) / unit - value).abs() < 1e-12, "{target:?} at {period}");
        }
    };
    check(Target::Japan { factor: 1.0 }, 1.0, &[[0.1, 3.2 + 30.0 * 0.1], [0.3, 8.0], [2.0, 5.12 / 2.0]]);
    check(
        Target::Asce7 { sds: 1.0, sd1: 0.6, tl: 4.0 },
        GRAVITY,
        &[[0.0, 0.4], [0.06, 0.7], [0.5, 1.0], [2.0, 0.3], [8.0, 2.4 / 64.0]],
    );
    check(
        Target::Eurocode8 { ag: 0.2, ground: GroundType::C },
        GRAVITY * 0.2 * 1.15,
        &[[0.0, 1.0], [0.4, 2.5], [1.2, 1.25], [4.0, 3.0 / 16.0]],
    );
    let table = Target::parse("Site\nPeriod;Sa (gal)\n0;100\n0,5;400\n2;100\n", &Origin::file("a.csv"), None)
        .unwrap();
    check(table, 1.0, &[[0.25, 2.5], [1.0, 2.0]]);
}

#[test]
fn doubtful_targets_are_refused() {
    for (text, units, words) in [
        ("period,sa\n0.1,1\n1,1\n", None, "--units"),
        ("period,sa (g)\n0.1,1\n1,1\n", Some(Unit::Gal), "the file says g"),
        ("period,sa (g)\n1,1\n0.1,1\n", None, "a.csv:3: the periods"),
        ("period,sa (g)\n0.1,0\n1,1\n", None, "not positive"),
    ] {
        assert!(
            Target::parse(text, &Origin::file("a.csv"), units).unwrap_err().to_string().contains(words),
            "{text}"
        );
    }
    let good = request(Target::Japan { factor: 1.0 }, 1);
    for bad in [
        Synthesis { dt: f64::NAN, ..good.clone() },
        Synthesis { dt: 0.05, ..good.clone() },
        Synthesis { duration: 1e12, ..good.clone() },
        Synthesis { periods: [3.0, 0.1], ..good.clone() },
        request(Target::Japan { factor: 0.0 }, 1),
        request(Target::Table(vec![[0.5, 1.0], [1.0, 1.0]]), 1),
    ] {
        assert!(bad.motion(0).is_err(), "{bad:?}");
    }
}

#[test]
fn motions_fit_and_come_to_rest() {
    let targets = [
        Target::Japan { factor: 1.0 },
        Target::Eurocode8 { ag: 0.3, ground: GroundType::D },
        Target::Asce7 { sds: 1.0, sd1: 0.4, tl: 8.0 },
    ];
    for (seed, target) in (1..).zip(targets) {
        let made = request(target.clone(), seed).motion(0).unwrap().channel;
        let channel = read(&made.to_at2(["A", "B"]), &Options::default()).unwrap().channels.remove(0);
        assert_eq!((channel.samples.len(), channel.dt), (1001, 0.02));
        for period in log_periods(0.1, 3.0, 211) {
            let ratio = channel.response(period, 0.05).pseudo_acceleration * GRAVITY / target.at(period);
            assert!((0.9..1.1).contains(&ratio), "{ratio} at {period} s");
        }
        for history in [channel.samples.clone(), channel.velocity(), channel.displacement()] {
            assert!(
                history[1000].abs() < 1e-4 * history.iter().fold(0.0, |peak, value| value.abs().max(peak))
            );
        }
        let energy = |samples: &[f64]| samples.iter().map(|sample| sample * sample).sum::<f64>();
        assert!(energy(&channel.samples[800..]) < 0.1 * energy(&channel.samples[200..400]));
    }
}

#[test]
fn the_seed_and_the_component_choose_the_motion() {
    let make = |seed, component| {
        request(Target::Japan { factor: 1.0 }, seed).motion(component).unwrap().channel.samples
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let first = make(7, 0);
    assert_eq!(first, make(7, 0));
    for other in [make(7, 1), make(8, 0)] {
        assert!(dot(&first, &other).abs() < 0.3 * (dot(&first, &first) * dot(&other, &other)).sqrt());
    }
}
