use std::f64::consts::PI;

use fastrand::Rng;
use honegumi_sparse::{Error, Factor, Matrix, Pattern, Precision, largest_eigenpairs};

use crate::grids::Grid;
use crate::support::*;

fn pairs(k: &Matrix, b: &Matrix, count: usize) -> Vec<(f64, Vec<f64>)> {
    largest_eigenpairs(k, &Factor::new(k, Precision::Double).unwrap(), b, count).unwrap()
}

/// Checks the values against all the `expected` ones, and the vectors against their definition.
#[track_caller]
fn check(k: &Matrix, b: &Matrix, count: usize, mut expected: Vec<f64>) -> Vec<(f64, Vec<f64>)> {
    expected.retain(|&value| value > 0.0);
    expected.sort_by(|a, b| b.total_cmp(a));
    expected.truncate(count);
    let pairs = pairs(k, b, count);
    assert_eq!(pairs.len(), expected.len());
    for (i, ((value, x), expected)) in pairs.iter().zip(&expected).enumerate() {
        assert!((value / expected - 1.0).abs() < 1e-10, "value {i}: {value:e} for {expected:e}");
        let force = times(k, x);
        for (j, (_, other)) in pairs.iter().enumerate() {
            assert!((dot(other, &force) - f64::from(i == j)).abs() < 1e-9);
        }
        let peak = |values: &[f64]| values.iter().fold(0.0, |most, value| value.abs().max(most));
        let allowed = 1e-10 * (peak(b.values()) + value * peak(k.values())) * peak(x);
        assert!(times(b, x).iter().zip(&force).all(|(left, right)| (left - value * right).abs() <= allowed));
    }
    pairs
}

/// Separate chains of unit springs, each fixed at one end, with a unit mass on every `gap`th node.
fn check_chains(copies: u32, masses: u32, gap: u32, count: usize) {
    let length = masses * gap;
    let mut k = chain(copies * length);
    let mut m = k.clone();
    for node in 0..copies * length {
        if node % length == 0 {
            k.add(&[node], &[1.0])
        } else {
            add_spring(&mut k, node - 1, 1.0)
        }
        m.add(&[node], &[f64::from((node + 1) % gap == 0)]);
    }
    let value = |j: u32| {
        f64::from(gap) / (2.0 * (PI * f64::from(2 * j + 1) / f64::from(4 * masses + 2)).sin()).powi(2)
    };
    check(&k, &m, count, (0..copies * masses).map(|j| value(j % masses)).collect());
}

/// `K = TᵀT` and `B = Tᵀ·diag(values)·T` for a bidiagonal `T`, so the eigenvalues are zero and `values`, and each
/// `T·x` is zero at the places of other values.
fn check_spectrum(values: Vec<f64>, coupling: f64, count: usize) {
    let mut k = chain(values.len() as u32 + 1);
    let mut b = k.clone();
    k.add(&[0], &[1.0]);
    for (i, value) in (0..).zip(&values) {
        let block = [coupling * coupling, coupling, coupling, 1.0];
        k.add(&[i, i + 1], &block);
        b.add(&[i, i + 1], &block.map(|entry| entry * value));
    }
    for (value, x) in check(&k, &b, count, values.clone()) {
        let others = (0..values.len()).filter(|&i| (values[i] / value - 1.0).abs() > 1e-9);
        let stray = others.map(|i| coupling * x[i] + x[i + 1]).fold(x[0], f64::hypot);
        assert!(stray.abs() < 1e-8, "the vector of {value:e} strays by {stray:e}");
    }
}

#[test]
fn shear_buildings_of_every_size() {
    for masses in (1..20).chain([100, 300]) {
        check_chains(1, masses, 1, 3);
        check_chains(1, masses, 1, 1000);
    }
    check_chains(1, 1500, 1, 12);
}

#[test]
fn massless_freedoms_add_no_modes() {
    for (masses, gap) in [(1, 2), (3, 3), (5, 200), (40, 20), (150, 4)] {
        check_chains(1, masses, gap, 4);
        check_chains(1, masses, gap, masses as usize + 5);
    }
}

#[test]
fn repeated_values_are_all_found() {
    check_chains(2, 300, 1, 7);
    check_chains(30, 40, 1, 35);
    check_chains(50, 3, 5, 120);
    check_chains(900, 1, 1, 20);
}

#[test]
fn widely_spread_values() {
    let spread = |len: i32| {
        (0..len).map(|i| 10f64.powf(-10.0 * f64::from(i) / f64::from(len - 1))).collect::<Vec<_>>()
    };
    check_spectrum(spread(12), 0.5, 20);
    check_spectrum(spread(250), 0.5, 250);
    check_spectrum([spread(20), vec![0.0; 800]].concat(), 0.5, 30);
    for unit in [1e-200, 1e200] {
        check_spectrum(spread(30).iter().map(|value| value * unit).collect(), 0.5, 30);
    }
}

#[test]
fn tight_clusters() {
    check_spectrum((0..3000).map(|i| 1.0 / (1.0 + (f64::from(i) / 3000.0).powi(2))).collect(), 0.5, 6);
}

#[test]
fn negative_values_may_dominate() {
    for len in [10, 900] {
        let negatives = |size: f64| (1..=len).map(|i| -size / f64::from(i)).collect::<Vec<_>>();
        check_spectrum(negatives(1.0), 0.5, 3);
        check_spectrum([negatives(1e9), vec![1.0, 0.5, 0.1]].concat(), 0.5, 5);
        for size in [1.0, 1e3, 1e5] {
            let values = [negatives(size), vec![0.0, 0.0, 1.0, 0.5, 0.5, 0.1, 1e-3, 1e-5]].concat();
            check_spectrum(values.clone(), 0.5, 3);
            check_spectrum(values, 0.5, 10);
        }
    }
}

#[test]
fn an_offset_mass_has_one_mode_for_each_direction() {
    let k = Grid::new([4, 4, 8], 6, false).matrix(0.0);
    let (mut m, mut random) = (Matrix::zeros(k.pattern()), Rng::with_seed(7));
    for node in [20, 77, 127] {
        let arm = random_vector(&mut random, 6);
        m.add(
            &(6 * node..6 * node + 6).collect::<Vec<_>>(),
            &(0..36).map(|i| arm[i / 6] * arm[i % 6]).collect::<Vec<_>>(),
        );
    }
    assert_eq!(pairs(&k, &m, 10).len(), 3);
}

#[test]
fn random_pencils_match_a_dense_solution() {
    let mut random = Rng::with_seed(8);
    for nodes in [3, 10, 30, 90] {
        let (k, dense) = random_system(&mut random, nodes, 0.0);
        let (mut b, n) = (k.clone(), dense.len());
        b.values_mut().fill_with(|| random.f64() - 0.5);
        let mut reduced = faer::Mat::<f64>::zeros(n, n);
        b.entries().for_each(|(i, j, value)| (reduced[(i, j)], reduced[(j, i)]) = (value, value));
        // Congruent elimination of `K` down to the identity, applied to both.
        let mut left = dense;
        for p in 0..n {
            for i in p + 1..n {
                let ratio = left[i][p] / left[p][p];
                (p..n).for_each(|j| left[i][j] -= ratio * left[p][j]);
                (0..n).for_each(|j| reduced[(i, j)] -= ratio * reduced[(p, j)]);
                (0..n).for_each(|j| reduced[(j, i)] -= ratio * reduced[(j, p)]);
            }
        }
        let standard = faer::Mat::from_fn(n, n, |i, j| reduced[(i, j)] / (left[i][i] * left[j][j]).sqrt());
        check(&k, &b, 9, standard.self_adjoint_eigenvalues(faer::Side::Lower).unwrap());
    }
}

#[test]
fn the_same_bits_at_any_thread_count() {
    let results = |threads| {
        with_threads(threads, || {
            let k = Grid::new([6, 6, 12], 6, false).matrix(0.0);
            let mut m = Matrix::zeros(k.pattern());
            (0..k.pattern().size() as u32).filter(|i| i % 6 < 3).for_each(|i| m.add(&[i], &[1.0]));
            pairs(&k, &m, 6).into_iter().map(|(value, x)| (value.to_bits(), bits(&x))).collect::<Vec<_>>()
        })
    };
    let alone = results(1);
    assert!(alone.len() == 6 && results(2) == alone && results(5) == alone);
}

#[test]
fn empty_and_unfit_problems() {
    let empty = chain(0);
    assert!(pairs(&empty, &empty, 3).is_empty());

    let (mut k, outcome) = (chain(1), |k: &Matrix, b: &Matrix| {
        largest_eigenpairs(k, &Factor::new(k, Precision::Double).unwrap(), b, 1)
    });
    let mut b = k.clone();
    k.add(&[0], &[1.0]);
    assert_eq!(outcome(&k, &b), Ok(Vec::new()));
    b.add(&[0], &[-1.0]);
    assert_eq!(outcome(&b, &k), Err(Error::NotPositiveDefinite));
    b.add(&[0], &[f64::NAN]);
    assert_eq!(outcome(&k, &b), Err(Error::NotFinite));
}

#[test]
fn random_spectra() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let len = if seed % 5 == 0 { random.usize(200..500) } else { random.usize(1..60) };
        let [zero, negative, repeated] = [0; 3].map(|_| if random.bool() { random.f64() } else { 0.0 });
        let (decades, mut values) = (4.0 * random.f64(), Vec::<f64>::new());
        for _ in 0..len {
            let sign = if random.f64() < zero {
                0.0
            } else if random.f64() < negative {
                -30.0
            } else {
                1.0
            };
            let fresh = sign * 10f64.powf(-decades * random.f64());
            values.push(values.last().copied().filter(|_| random.f64() < repeated).unwrap_or(fresh));
        }
        check_spectrum(values, if random.bool() { 0.5 } else { 0.0 }, random.usize(1..40));
    }
}

/// A cantilever of unit length, bending stiffness and mass: its stiffness, lumped mass and geometric stiffness.
fn cantilever(elements: u32) -> [Matrix; 3] {
    let (groups, nodes): (Vec<u32>, Vec<u32>) =
        ((0..2 * elements).map(|i| i / 2).collect(), (0..elements).collect());
    let mut k = Matrix::zeros(&Pattern::new(&groups, nodes.windows(2)).unwrap());
    let (mut m, mut g, l) = (k.clone(), k.clone(), 1.0 / f64::from(elements));
    let beam = |matrix: &mut Matrix, node: u32, [a, b, c, d]: [f64; 4]| match node {
        0 => matrix.add(&[0, 1], &[a, -b, -b, c]),
        _ => matrix.add(
            &[2 * node - 2, 2 * node - 1, 2 * node, 2 * node + 1],
            &[[a, b, -a, b], [b, c, -b, d], [-a, -b, a, -b], [b, d, -b, c]].concat(),
        ),
    };
    for node in nodes {
        beam(&mut k, node, [12.0 / l.powi(3), 6.0 / (l * l), 4.0 / l, 2.0 / l]);
        beam(&mut g, node, [1.2 / l, 0.1, 2.0 * l / 15.0, -l / 30.0]);
        m.add(&[2 * node], &[if node + 1 == elements { l / 2.0 } else { l }]);
    }
    [k, m, g]
}

#[test]
fn a_fine_cantilever_vibrates_and_buckles() {
    let [k, m, g] = cantilever(300);
    let modes = pairs(&k, &m, 600);
    assert_eq!(modes.len(), 300);
    // The roots of cos·cosh = −1; lumping the mass errs by about the square of an element's length.
    for ((value, _), root) in modes.iter().zip([1.875_104_07, 4.694_091_13, 7.854_757_44]) {
        assert!((value.powf(-0.25) / root - 1.0).abs() < 3e-5);
    }
    // The modes together give back the flexibility: their values sum to the trace of K⁻¹·M.
    let trace: f64 =
        (1..=300).map(|i| (f64::from(i) / 300.0).powi(3) / 3.0 * m.diagonal()[2 * i as usize - 2]).sum();
    assert!((modes.iter().map(|mode| mode.0).sum::<f64>() / trace - 1.0).abs() < 1e-6);
    let loads: Vec<f64> = pairs(&k, &g, 3).iter().map(|(value, _)| value.recip()).collect();
    assert_close(&loads, &[1.0, 9.0, 25.0].map(|odd| odd * PI * PI / 4.0), 1e-6);
}
