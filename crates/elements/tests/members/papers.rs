//! The member against the printed formulae of the spring-member and large-deflection papers.

use honegumi_elements::Width;

use crate::rig::{Rig, error};

const EI: f64 = 3.0e4;
const CLEAR: f64 = 4.2;
const ZONES: [f64; 2] = [0.5, 0.3];
/// The freedoms `v_i, θ_i, v_j, θ_j` of bending about z on a member along X.
const PLANE: [usize; 4] = [1, 5, 7, 11];

/// A member whose three springs all flow, with stiffness ratios λ at i, at j and in shear.
///
/// One bilinear law has one ratio, so the ends get theirs from the slope after cracking of a trilinear law.
fn flowing([a, b, s]: [f64; 3]) -> Rig {
    let mut rig = Rig::new(
        &format!(
            r#"nodes = [{{ id = 1, x = 0, y = 0, z = 0 }}, {{ id = 2, x = 5, y = 0, z = 0 }}]
            members = [{{ id = 1, i = 1, j = 2, section = "s", hinges = "h", rigid_i = 0.5, rigid_j = 0.3 }}]
            sections.s = {{ E = 2e8, G = 8e7, A = 0.01, Iy = 2e-4, Iz = 1.5e-4, J = 1e-4 }}
            hinges.h.mz = {{ law = "trilinear", crack = 1e-9, yield = 1e9, cracked_ratio = {{ i = {a}, j = {b} }} }}
            hinges.h.vy = {{ law = "bilinear", yield = 1e-9, ratio = {s} }}"#
        ),
        Width::Widest,
    );
    rig.shift([[0.0, 0.004, 0.0, 0.0, 0.0, 0.011], [0.0, -0.013, 0.0, 0.0, 0.0, 0.017]]);
    rig
}

fn ratios() -> impl Iterator<Item = [f64; 3]> {
    let mut random = fastrand::Rng::with_seed(10);
    (0..20).map(move |_| [(); 3].map(|()| 0.02 + 0.9 * random.f64()))
}

/// The springs' stiffnesses, by (10.25), and R of (10.11).
fn springs([a, b, s]: [f64; 3]) -> [f64; 4] {
    let l = CLEAR;
    let (ka, kb, ks) =
        (a / (1.0 - a) * 6.0 * EI / l, b / (1.0 - b) * 6.0 * EI / l, s / (1.0 - s) * 12.0 * EI / l.powi(3));
    let r = ka * kb * ks * l.powi(4)
        + 12.0 * EI * EI * (ka + kb + ks * l * l)
        + 4.0 * EI * (3.0 * ka * kb * l + (ka + kb) * ks * l.powi(3));
    [ka, kb, ks, r]
}

/// R of (10.26).
fn denominator([a, b, s]: [f64; 3]) -> f64 {
    b + 2.0 * s + b * s + a * (1.0 - 4.0 * b * (s - 1.0) + s)
}

/// Compares the tangent with `k11, k21, k22, k41, k42, k44` carried through the rigid zones by (10.2).
fn assert_stiffness(lambdas: [f64; 3], [k11, k21, k22, k41, k42, k44]: [f64; 6]) {
    let faces =
        [[k11, k21, -k11, k41], [k21, k22, -k21, k42], [-k11, -k21, k11, -k41], [k41, k42, -k41, k44]];
    let zones =
        [[1.0, ZONES[0], 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, -ZONES[1]], [0.0, 0.0, 0.0, 1.0]];
    let entry = |i: usize, j: usize| {
        (0..16).map(|k| zones[k / 4][i] * faces[k / 4][k % 4] * zones[k % 4][j]).sum::<f64>()
    };
    let tangent = flowing(lambdas).tangent();
    let (got, expected): (Vec<f64>, Vec<f64>) =
        (0..16).map(|k| (tangent[PLANE[k / 4]][PLANE[k % 4]], entry(k / 4, k % 4))).unzip();
    assert!(error(&got, &expected) < 1e-10, "{lambdas:?}: {got:?}, expected {expected:?}");
}

/// Compares `θn, vp, θp, vq, θr` with the matrix `t` times the faces' displacements.
fn assert_interior(lambdas: [f64; 3], t: [[f64; 4]; 5], r: f64) {
    let mut rig = flowing(lambdas);
    rig.accept();
    let [m, n, p, q, before_j, s] = rig
        .members
        .inside(&rig.model, &rig.mesh, &rig.state, rig.shape(), &[0.0], 0)
        .interior_displacements();
    let faces = [0.004 + ZONES[0] * 0.011, 0.011, -0.013 - ZONES[1] * 0.017, 0.017];
    assert!(error(&[m[1], m[5], s[1], s[5]], &faces) < 1e-9);
    let expected = t.map(|row| (0..4).map(|k| row[k] * faces[k]).sum::<f64>() / r);
    let got = [n[5], p[1], p[5], q[1], before_j[5]];
    assert!(error(&got, &expected) < 1e-8, "{lambdas:?}: {got:?}, expected {expected:?}");
}

#[test]
fn stiffness_matches_10_11() {
    for lambdas in ratios() {
        let ([a, b, s, r], l) = (springs(lambdas), CLEAR);
        let k = [
            12.0 * EI * s * (EI * (a + b) + a * b * l),
            6.0 * EI * s * a * l * (2.0 * EI + b * l),
            4.0 * EI * a * (3.0 * EI * (b + s * l * l) + s * b * l.powi(3)),
            6.0 * EI * s * b * l * (2.0 * EI + a * l),
            -2.0 * EI * a * b * (6.0 * EI - s * l.powi(3)),
            4.0 * EI * b * (3.0 * EI * (a + s * l * l) + s * a * l.powi(3)),
        ];
        assert_stiffness(lambdas, k.map(|k| k / r));
    }
}

#[test]
fn stiffness_matches_10_26() {
    for lambdas @ [a, b, s] in ratios() {
        let l = CLEAR;
        let k = [
            12.0 / l.powi(3) * s * (a + b + 4.0 * a * b),
            12.0 / (l * l) * a * s * (1.0 + 2.0 * b),
            6.0 / l * a * (b + 2.0 * s + b * s),
            12.0 / (l * l) * b * s * (1.0 + 2.0 * a),
            6.0 / l * a * b * (3.0 * s - 1.0),
            6.0 / l * b * (a + 2.0 * s + a * s),
        ];
        assert_stiffness(lambdas, k.map(|k| EI * k / denominator(lambdas)));
    }
}

#[test]
fn interior_displacements_match_10_17() {
    for lambdas in ratios() {
        let ([a, b, s, r], l, e) = (springs(lambdas), CLEAR, EI);
        let (l3, l4) = (l.powi(3), l.powi(4));
        // The rows for end i; swapping the ends gives those for end j.
        let slope = |a: f64, b: f64| {
            let t = -6.0 * e * s * l * (2.0 * e + b * l);
            [
                t,
                a * (12.0 * e * e + b * s * l4 + 4.0 * e * (3.0 * b * l + s * l3)),
                -t,
                2.0 * e * b * (6.0 * e - s * l3),
            ]
        };
        let deflection = |a: f64, b: f64| {
            [
                a * b * s * l4 / 2.0
                    + 6.0 * e * e * (2.0 * (a + b) + s * l * l)
                    + e / 4.0 * (48.0 * a * b * l + (11.0 * a + 5.0 * b) * s * l3),
                a * l / 8.0 * (48.0 * e * e + b * s * l4 + 6.0 * e * (6.0 * b * l + s * l3)),
                s * l * l / 4.0 * (24.0 * e * e + e * l * (5.0 * a + 11.0 * b) + 2.0 * a * b * l * l),
                -b * l / 8.0 * (-48.0 * e * e - 12.0 * e * a * l + 6.0 * e * s * l3 + a * s * l4),
            ]
        };
        let t31 = -1.5 * s * l * (8.0 * e * e + 3.0 * e * l * (a + b) + a * b * l * l);
        let middle = |a: f64, b: f64| a / 4.0 * (2.0 * e + b * l) * (24.0 * e - s * l3);
        let (q, far) = (deflection(b, a), slope(b, a));
        let t = [
            slope(a, b),
            deflection(a, b),
            [t31, middle(a, b), -t31, middle(b, a)],
            [q[2], -q[3], q[0], -q[1]],
            [far[0], far[3], far[2], far[1]],
        ];
        assert_interior(lambdas, t, r);
    }
}

#[test]
fn interior_displacements_match_10_27() {
    for lambdas @ [a, b, s] in ratios() {
        let l = CLEAR;
        let slope = |a: f64, b: f64| {
            let t = 2.0 / l * s * (a - 1.0) * (1.0 + 2.0 * b);
            [t, a * (1.0 + b * (5.0 - 3.0 * s) + 3.0 * s), -t, b * (a - 1.0) * (3.0 * s - 1.0)]
        };
        let deflection = |a: f64, b: f64| {
            [
                -(a * (-4.0 + 16.0 * b * (s - 1.0) - 3.0 * s) - 4.0 * s + b * (3.0 * s - 4.0)) / 4.0,
                -l / 4.0 * a * (-2.0 + 7.0 * b * (s - 1.0) - s),
                s * (4.0 + a + 7.0 * b) / 4.0,
                -l / 4.0 * b * (-2.0 + a * (s - 1.0) + 5.0 * s),
            ]
        };
        let t31 = -s * (4.0 + 5.0 * b + a * (5.0 + 4.0 * b)) / (2.0 * l);
        let middle = |a: f64, b: f64| -a * (1.0 + 2.0 * b) * (3.0 * s - 2.0) / 2.0;
        let (q, far) = (deflection(b, a), slope(b, a));
        let t = [
            slope(a, b),
            deflection(a, b),
            [t31, middle(a, b), -t31, middle(b, a)],
            [q[2], -q[3], q[0], -q[1]],
            [far[0], far[3], far[2], far[1]],
        ];
        assert_interior(lambdas, t, denominator(lambdas));
    }
}

fn bowed(member: &str) -> Vec<f64> {
    let text = format!(
        r#"geometry = "large"
        nodes = [{{ id = 1, x = 0, y = 0, z = 0 }}, {{ id = 2, x = 5, y = 0, z = 0 }}]
        members = [{{ id = 1, i = 1, j = 2, section = "s", {member} }}]
        sections.s = {{ E = 2e8, G = 8e7, A = 0.1, Iy = 2e-4, Iz = 1.5e-4, J = 1e-4 }}"#
    );
    let (tangent, plane) = (Rig::new(&text, Width::Widest).tangent(), [0, 1, 5, 6, 7, 11]);
    (0..36).map(|k| tangent[plane[k / 6]][plane[k % 6]]).collect()
}

/// The bowed element's elastic stiffness: the axial strain of (37) with C1 to C3 of (38), and the cubic's bending.
fn bowed_stiffness([a, b]: [f64; 2]) -> Vec<f64> {
    let (l, ea) = (5.0, 2e7);
    let (c1, c2, c3) = ((a + b) / 10.0, 2.0 * a / 15.0 - b / 30.0, 2.0 * b / 15.0 - a / 30.0);
    let strain = [-1.0, c1, c2 * l, 1.0, -c1, c3 * l];
    let slopes = [[0.0, 1.0 / l, 1.0, 0.0, -1.0 / l, 0.0], [0.0, 1.0 / l, 0.0, 0.0, -1.0 / l, 1.0]];
    let bending = |i: usize, j: usize| {
        (0..4).map(|k| slopes[k / 2][i] * [4.0, 2.0, 2.0, 4.0][k] * slopes[k % 2][j]).sum::<f64>()
    };
    (0..36).map(|k| (ea * strain[k / 6] * strain[k % 6] + EI * bending(k / 6, k % 6)) / l).collect()
}

#[test]
fn bowed_stiffness_matches_38() {
    assert!(error(&bowed("bow = [0, 0, 0.05, -0.02]"), &bowed_stiffness([0.05, -0.02])) < 1e-12);
}

/// An arc differs from the cubic with its end slopes θ only in terms of relative order θ².
#[test]
fn a_shallow_arc_is_the_bowed_element() {
    let slope: f64 = 0.04;
    let arc = bowed(&format!("via = [2.5, {}, 0]", 2.5 * (slope / 2.0).tan()));
    assert!(error(&arc, &bowed_stiffness([slope, -slope])) < slope * slope);
}
