//! Loads along one member, against closed forms and against many members with loads on their nodes.

use std::f64::consts::PI;

use honegumi_model::{Centreline, DVec3};

use crate::models::*;
use crate::results::*;

pub const HELD: &str = r#"supports = [{ node = [1, 2], fix = "all" }]"#;
pub const CANTILEVER: &str = r#"supports = [{ node = 1, fix = "all" }]"#;
const INSIDE: &str = r#"output = { fields = ["displacement", "reaction", "section_force", "interior_displacement"], stations = 5 }"#;

/// One static step under load case `p`.
pub fn loaded(model: &str, loads: &str) -> Results {
    let stage = stage("s", "static", &format!("loads = {{ p = 1 }}\nsteps = 1\n{INSIDE}"));
    run(&format!("{model}\nloads.p = {{ {loads} }}\n{stage}"))
}

/// The vertical forces and the moments at both ends of a fixed beam that is 6 long.
fn end_reactions(extra: &str, loads: &str) -> [f64; 4] {
    let results = loaded(&format!("{}\n{HELD}", line([6.0, 0.0, 0.0], 1, extra)), loads);
    [2, 4, 8, 10].map(|entry| results.final_row("s/reaction")[entry])
}

#[test]
fn triangles_part_loads_and_couples_give_the_tabulated_end_moments() {
    for extra in ["", ", divisions = 4", ", divisions = 5"] {
        // 3wl/20, wl²/30, 7wl/20 and wl²/20.
        let triangle = end_reactions(extra, "member = [{ member = 1, wz = [0, -10] }]");
        assert_close(&triangle, &[9.0, -12.0, 21.0, 18.0], 1e-11);
        // 13wl/32, 11wl²/192, 3wl/32 and 5wl²/192.
        let half = end_reactions(extra, "member = [{ member = 1, wz = -16, fractions = [0, 0.5] }]");
        assert_close(&half, &[39.0, -33.0, 9.0, 15.0], 1e-11);
        // 6Mab/l³, Mb(2a − b)/l² and Ma(2b − a)/l².
        let couple = end_reactions(extra, "point = [{ member = 1, my = 32, at = 1.5 }]");
        assert_close(&couple, &[-6.0, -6.0, 6.0, 10.0], 1e-11);
        // A uniform couple is carried by shear alone.
        let couples = end_reactions(extra, "member = [{ member = 1, my = 3 }]");
        assert_close(&couples, &[-3.0, 0.0, 3.0, 0.0], 1e-11);
    }
    // wl²/15 at the fixed end of a propped beam, and wl/10 on the prop.
    let propped = end_reactions(r#", release_j = "my""#, "member = [{ member = 1, wz = [-10, 0] }]");
    assert_close(&propped, &[24.0, -24.0, 6.0, 0.0], 1e-11);
}

#[test]
fn torques_twist_a_cantilever() {
    let model = format!("{}\n{CANTILEVER}", line([4.0, 0.0, 0.0], 1, ", rigid_i = 0.5"));
    let results =
        loaded(&model, "member = [{ member = 1, mx = 3 }], point = [{ member = 1, mx = 5, at = 1.5 }]");
    assert_close(&results.moved("s", 2, 3), &[0.0, (3.0 * 16.0 / 2.0 + 5.0 * 1.5) / GJ], 1e-11);
    let torques: Vec<_> = results.final_row("s/section_force").iter().skip(3).step_by(6).copied().collect();
    assert_close(&torques, &[17.0, 14.0, 6.0, 3.0, 0.0], 1e-11);
}

#[test]
fn a_radial_load_only_compresses_a_free_arc() {
    for (via, side) in [("[0, 0, 5]", "wz = -2"), ("[0, 5, 0]", "wy = -2")] {
        let model = format!(
            "{}\n{}\n{CANTILEVER}",
            nodes([[-5.0, 0.0, 0.0], [5.0, 0.0, 0.0]]),
            members([[1, 2]], &format!(", via = {via}"))
        );
        let thrust = if side.contains('z') { "fz = 10" } else { "fy = 10" };
        let loads = format!(
            r#"member = [{{ member = 1, {side}, axes = "local" }}], nodal = [{{ node = 2, {thrust} }}]"#
        );
        let results = loaded(&model, &loads);
        assert_close(
            results.final_row("s/section_force"),
            &[-10.0, 0.0, 0.0, 0.0, 0.0, 0.0].repeat(5),
            1e-10,
        );
        assert_close(&results.moved("s", 2, 0), &[0.0, -10.0 * 10.0 / EA], 1e-7);
    }
}

/// A load on the middle half of a member, with all six components.
const START: [f64; 6] = [1.0, -2.0, 3.0, 0.5, -1.5, 2.5];
const END: [f64; 6] = [-2.0, 1.0, 4.0, 2.0, 1.0, -3.0];

fn trapezoid(axes: &str, scale: f64) -> String {
    let keys = ["wx", "wy", "wz", "mx", "my", "mz"];
    let values = (0..6).map(|k| format!("{} = [{:?}, {:?}]", keys[k], scale * START[k], scale * END[k]));
    let values = values.collect::<Vec<_>>().join(", ");
    format!(r#"member = [{{ member = 1, {values}, fractions = [0.25, 0.75], axes = "{axes}" }}]"#)
}

/// A cantilever of `count` members along `line`, and that load on its nodes by Simpson's rule.
fn chain(line: &Centreline, count: usize, axes: &str, scale: f64) -> (String, String) {
    let step = line.length() / count as f64;
    let points = nodes((0..=count).map(|k| line.point(step * k as f64).to_array()));
    let rows = (1..=count).map(|k| {
        let via = line.point(step * (k as f64 - 0.5)).to_array();
        let via = if line.is_straight() { String::new() } else { format!(", via = {via:?}") };
        format!(r#"{{ id = {k}, i = {k}, j = {}, section = "s"{via} }}"#, k + 1)
    });
    let intervals = count / 2;
    let loads = (0..=intervals).map(|k| {
        let node = count / 4 + k;
        let weight = if k == 0 || k == intervals { 1.0 } else { [2.0, 4.0][k % 2] } * step / 3.0 * scale;
        let values: [f64; 6] =
            std::array::from_fn(|c| weight * (START[c] + (END[c] - START[c]) * k as f64 / intervals as f64));
        let [force, moment] = [0, 3].map(|c| DVec3::from_slice(&values[c..])).map(|vector| match axes {
            "local" => line.axes(step * node as f64) * vector,
            _ => vector,
        });
        let [fx, fy, fz] = force.to_array();
        let [mx, my, mz] = moment.to_array();
        format!(
            "{{ node = {}, fx = {fx:?}, fy = {fy:?}, fz = {fz:?}, mx = {mx:?}, my = {my:?}, mz = {mz:?} }}",
            node + 1
        )
    });
    (
        format!("{points}\nmembers = {}\n{SECTION}\n{CANTILEVER}", list(rows)),
        format!("nodal = {}", list(loads)),
    )
}

#[test]
fn one_member_equals_many_with_loads_on_their_nodes() {
    const COUNT: usize = 64;
    let end = DVec3::new(5.0, 3.0, 1.0);
    for (geometry, scale, divisions, tolerance) in [("linear", 1.0, 1, 1e-5), ("large", 150.0, 24, 2e-3)] {
        for via in [None, Some([3.5, 0.0, 0.8])] {
            for axes in ["global", "local"] {
                let line = Centreline::new(DVec3::ZERO, end, via.map(DVec3::from), 0.0).unwrap();
                let via = via.map_or(String::new(), |via| format!(", via = {via:?}"));
                let head = format!("geometry = \"{geometry}\"");
                let member =
                    crate::models::line(end.to_array(), 1, &format!(", divisions = {divisions}{via}"));
                let one = loaded(&format!("{head}\n{member}\n{CANTILEVER}"), &trapezoid(axes, scale));
                let (model, loads) = chain(&line, COUNT, axes, scale);
                let many = loaded(&format!("{head}\n{model}"), &loads);
                let moved = many.final_row("s/displacement");
                assert_close(&one.final_row("s/displacement")[6..], &moved[6 * COUNT..], tolerance);
                assert_close(one.final_row("s/reaction"), many.final_row("s/reaction"), tolerance);
                let middle = &one.final_row("s/interior_displacement")[12..18];
                assert_close(middle, &moved[3 * COUNT..][..6], tolerance);
            }
        }
    }
}

#[test]
fn divisions_change_nothing_with_zones_releases_and_arcs() {
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..40 {
        let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let shape = pick(&["", ", via = [3.5, 0, 0.8]", ", via = [3.5, 0, 0.8], orientation = [1, -2, 3]"]);
        let zones = pick(&["", ", rigid_i = 1.9, rigid_j = 0.3"]);
        let releases =
            pick(&["", r#", release_j = "my""#, r#", release_i = "t mz""#, r#", release_j = "vz""#]);
        let axes = pick(&["global", "local"]);
        let at = 5.5 * random.f64();
        let loads = format!(
            r#"{}, point = [{{ member = 1, fy = 2, mx = 3, my = -4, at = {at:?}, axes = "{axes}" }}],
            temperature = [{{ member = 1, change = 0.3, gradient_y = 5, gradient_z = -7, between = [0.1, 4] }}]"#,
            trapezoid(axes, 1.0)
        )
        .replace('\n', "");
        let solve = |divisions: usize| {
            let member =
                line([5.0, 3.0, 1.0], 1, &format!(", divisions = {divisions}{shape}{zones}{releases}"));
            let member = member.replace("J = 1e-4", "J = 1e-4, Az = 0.004, expansion = 1e-5");
            loaded(&format!("{member}\n{HELD}"), &loads)
        };
        let whole = solve(1);
        let divided = solve(random.usize(2..6));
        for path in ["s/reaction", "s/section_force"] {
            assert_close(divided.final_row(path), whole.final_row(path), 1e-8);
        }
    }
}

#[test]
fn hinges_carry_a_triangular_load_to_collapse() {
    // With hinges at both ends and in the span, w·l²/(9√3) = 2·Mp.
    let hinged = |extra: &str| {
        let member = line([6.0, 0.0, 0.0], 1, &format!(r#", hinges = "h"{extra}"#));
        format!("plane = \"xz\"\n{member}\n{HELD}\nhinges.h.my = {{ law = \"bilinear\", yield = 100 }}")
    };
    let collapse = stage("c", "collapse", "loads = { p = 1 }");
    let results = run(&format!(
        "{}\nloads.p.member = [{{ member = 1, wz = [0, -1] }}]\n{collapse}",
        hinged(", divisions = 26")
    ));
    assert_close(&[last(results.all("c/load_factor"))], &[200.0 * 9.0 * 3f64.sqrt() / 36.0], 1e-5);

    let warns = |loads: &str| {
        loaded(&hinged(""), loads).last().warnings.iter().any(|text| text.contains("between hinges"))
    };
    assert!(warns("member = [{ member = 1, wz = [0, -90] }]"));
    assert!(!warns("member = [{ member = 1, wz = [0, -80] }]"));
    // Beside a couple at a quarter point the moment is 0.53 of it on one side, and 0.47 on the other.
    assert!(warns("point = [{ member = 1, my = 190, fraction = 0.75 }]"));
    assert!(warns("point = [{ member = 1, my = 190, fraction = 0.25 }]"));
}

#[test]
fn an_arc_warns_of_a_moment_that_peaks_between_its_hinges() {
    // Under a load P on its tip, a level cantilever of radius R bends by P·R·sin φ at the angle φ from that tip.
    for degrees in [120f64, 150.0, 180.0] {
        let point = |share: f64| {
            let (sin, cos) = (share * degrees).to_radians().sin_cos();
            [4.0 * cos, 4.0 * sin, 0.0]
        };
        let member = members([[1, 2]], &format!(r#", hinges = "h", via = {:?}"#, point(0.5)));
        let hinges = r#"hinges.h.my = { law = "bilinear", yield = 100 }"#;
        let model = format!("{}\n{member}\n{CANTILEVER}\n{hinges}", nodes([point(0.0), point(1.0)]));
        let warns = |load: f64| {
            let results = loaded(&model, &format!("nodal = [{{ node = 2, fz = {load:?} }}]"));
            results.last().warnings.iter().any(|text| text.contains("between hinges"))
        };
        assert_eq!([-26.0, -24.0, 24.0, 26.0].map(warns), [true, false, false, true], "{degrees}");
    }
}

#[test]
fn mass_from_loads_follows_divisions() {
    let period = |loads: &str| {
        let model = format!(
            "plane = \"xz\"\n{}\nsupports = [{{ node = 1, fix = \"ux uz\" }}, {{ node = 2, fix = \"uz\" }}]",
            line([10.0, 0.0, 0.0], 1, ", divisions = 20")
        );
        let modal = stage("m", "modal", "modes = 1");
        run(&format!("{model}\nmass_from = {{ g = 0.5 }}\nloads.g = {{ {loads} }}\n{modal}")).all("m/period")
            [0]
    };
    let spread = 2.0 * 100.0 / PI * (2.0 / EI).sqrt();
    assert_close(&[period("member = [{ member = 1, wz = -39.2266 }]")], &[spread], 1e-6);
    let triangles = r#"member = [{ member = 1, wz = [0, -39.2266] }, { member = 1, wz = [-39.2266, 0], axes = "local" }]"#;
    assert_close(&[period(triangles)], &[spread], 1e-6);
    let lumped = 2.0 * PI * (2.0 * 1000.0 / (48.0 * EI)).sqrt();
    assert_close(&[period("point = [{ member = 1, fz = -39.2266, at = 5 }]")], &[lumped], 1e-9);
}

#[test]
fn a_column_that_is_soft_in_shear_buckles_at_engessers_load() {
    let column = |geometry: &str, divisions: usize| {
        let member = line([0.0, 0.0, 4.0], 1, &format!(", divisions = {divisions}"));
        let member = member.replace("A = 0.01", "A = 100, Az = 1e-4");
        format!("plane = \"xz\"\ngeometry = \"{geometry}\"\n{member}\n{CANTILEVER}")
    };
    let shear_stiffness = 8000.0;
    let euler = PI * PI * EI / 64.0;
    let buckling = stage("b", "buckling", "loads = { p = 1 }");
    let results =
        run(&format!("{}\nloads.p.nodal = [{{ node = 2, fz = -1 }}]\n{buckling}", column("linear", 32)));
    assert_close(results.all("b/load_factor"), &[euler / (1.0 + euler / shear_stiffness)], 1e-4);

    // The sway is (H/P)·(tan(kl)/(k·c) − l), with c = 1 − P/GAs and k² = P/(c·EI).
    let c: f64 = 1.0 - 3000.0 / shear_stiffness;
    let k = (3000.0 / (c * EI)).sqrt();
    let results = loaded(&column("large", 32), "nodal = [{ node = 2, fx = 1, fz = -3000 }]");
    assert_close(&results.moved("s", 2, 0), &[0.0, ((4.0 * k).tan() / (k * c) - 4.0) / 3000.0], 1e-3);
}

#[test]
fn a_column_a_hair_out_of_plumb_bends_as_a_plumb_one() {
    let sway = |lean: [f64; 2], extra: &str| {
        let member = line([lean[0], lean[1], 4.0], 1, extra).replace("Iz = 2e-4", "Iz = 5e-5");
        last(&loaded(&format!("{member}\n{CANTILEVER}"), "nodal = [{ node = 2, fx = 10 }]").moved("s", 2, 0))
    };
    let strong = 10.0 * 64.0 / (3.0 * EI);
    for lean in [[0.0, 1e-5], [0.002, -0.003], [0.0039, 0.0]] {
        assert_close(&[sway(lean, "")], &[strong], 1e-5);
    }
    assert_close(&[sway([0.0, 0.02], ", orientation = [1, 0, 0]")], &[strong], 1e-4);
    assert_close(&[sway([0.0, 0.0], ", orientation = [0, 2, 7]")], &[4.0 * strong], 1e-11);
}

#[test]
fn the_strain_energy_includes_the_bending_between_the_ends() {
    for geometry in ["linear", "large"] {
        for extra in ["", ", divisions = 3"] {
            // w²l⁵/1440EI when fixed, w²l⁵/640EI when propped and w²l⁵/240EI when pinned.
            let pinned = r#", release_i = "my", release_j = "my""#;
            for (releases, divisor) in [("", 1440.0), (r#", release_j = "my""#, 640.0), (pinned, 240.0)] {
                let beam = line([6.0, 0.0, 0.0], 1, &format!("{extra}{releases}"));
                let loads = "member = [{ member = 1, wz = [-0.1, 0] }, { member = 1, wz = [0, -0.1] }]";
                let results = loaded(&format!("geometry = \"{geometry}\"\n{beam}\n{HELD}"), loads);
                let energy = 0.01 * 6f64.powi(5) / (divisor * EI);
                assert_close(results.final_row("s/energy"), &[energy, 0.0, 0.0, energy, 0.0, 0.0], 1e-5);
            }
        }
    }
}

#[test]
fn a_moment_that_a_span_load_puts_on_a_free_joint_is_a_mechanism() {
    let is_refused = |extra: &str, loads: &str| {
        let bar =
            line([4.0, 3.0, 0.0], 1, &format!(r#", release_i = "t my mz", release_j = "my mz"{extra}"#));
        let pins = r#"supports = [{ node = [1, 2], fix = "ux uy uz" }]"#;
        let stage = stage("s", "static", "loads = { p = 1 }");
        prepare(&format!("{bar}\n{pins}\nloads.p = {{ {loads} }}\n{stage}")).is_err()
    };
    assert!(!is_refused("", r#"member = [{ member = 1, wz = -1, my = 2, axes = "local" }]"#));
    assert!(is_refused("", r#"member = [{ member = 1, mx = 2, axes = "local" }]"#));
    assert!(is_refused("", "point = [{ member = 1, mz = 2, at = 0 }]"));
    assert!(is_refused(", rigid_i = 0.5", "member = [{ member = 1, wz = -1 }]"));
}
