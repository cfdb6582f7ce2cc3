//! Span loads, orientations, and warnings of likely slips.

use honegumi_model::{DVec3, SpanAction};

use crate::files::read;
use crate::{HEAD, SECTION, edited, model, parse};

const BEAM: &str = r#"nodes = [{ id = 1, x = 0, y = 0, z = 0 }, { id = 2, x = 4, y = 0, z = 0 }]
members = [{ id = 1, i = 1, j = 2, section = "s" }]
supports = [{ node = 1, fix = "all" }]
"#;

fn beam(more: &str) -> String {
    format!("{HEAD}{BEAM}{more}{SECTION}")
}

#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let fault = parse(text).err().unwrap_or_else(|| panic!("accepted:\n{text}")).to_string();
    assert!(fault.contains(words), "{fault}");
}

fn warnings(text: &str) -> String {
    parse(text).unwrap_or_else(|fault| panic!("{fault}")).warnings.join("\n")
}

#[test]
fn bad_span_loads_are_named() {
    for (row, words) in [
        ("member = [{ member = 1, wz = -1, between = [1, 4.1] }]", "goes beyond member 1, whose length is 4"),
        ("member = [{ member = 1, wz = -1, between = [-1, 2] }]", "goes beyond member 1"),
        ("member = [{ member = 1, wz = -1, fractions = [0, 2] }]", "goes beyond member 1"),
        ("member = [{ member = 1, wz = -1, between = [3, 1] }]", "not before its end"),
        ("member = [{ member = 1, wz = -1, between = [1, 3], fractions = [0, 1] }]", "does not apply"),
        ("member = [{ member = 1, wz = [1, 2, 3] }]", "`wz`"),
        ("member = [{ member = 1, wz = 1, axes = 'locl' }]", "did you mean `local`"),
        ("temperature = [{ member = 1, change = 10 }]", "has no `expansion`"),
        ("strain = [{ member = 1, strain = 1e-3, pretension = 5 }]", "exactly one"),
    ] {
        assert_refused(&beam(&format!("loads.p.{row}")), words);
    }
    for (plane, row) in [
        ("xz", "member = [{ member = 1, wy = 1, axes = 'local' }]"),
        ("xz", "point = [{ member = 1, mx = 1, at = 1 }]"),
        ("xz", "temperature = [{ member = 1, gradient_y = 1 }]"),
        ("grid", "temperature = [{ member = 1, change = 1 }]"),
        ("grid", "member = [{ member = 1, mz = 1, axes = 'local' }]"),
    ] {
        let text = beam(&format!("plane = '{plane}'\nloads.p.{row}")) + "expansion = 1e-5";
        assert_refused(&text, "leaves the model's plane");
    }
    let lifted = beam("mass_from = { p = 1 }\nloads.p.member = [{ member = 1, wz = [-9, 2] }]");
    model(&lifted);
    assert_refused(&edited(&lifted, "j = 2,", "j = 2, divisions = 9,"), "push member 1 upwards");
}

#[test]
fn trapezoids_come_from_csv_cells() {
    let input =
        read(&beam("loads.p.member = 'data'"), "member;wz;between\n1;-1,5 -2,5;1 3\n1;-2;\n").unwrap();
    let loads = &input.model.loads[0].span;
    assert_eq!(loads[0].between, [1.0, 3.0]);
    assert!(matches!(loads[0].action, SpanAction::Distributed(_, [start, _]) if start.force.z == -1.5));
    let line = &input.model.members[0].centreline;
    assert_eq!([loads[0].resultant(line).z, loads[1].resultant(line).z], [-4.0, -8.0]);
}

#[test]
fn an_orientation_fixes_local_z() {
    let oriented = |keys: &str| edited(&beam(""), "j = 2,", &format!("j = 2, {keys},"));
    let axes = |keys: &str, share: f64| {
        let line = model(&oriented(keys)).members[0].centreline;
        line.axes(share * line.length())
    };
    assert!(axes("orientation = [5, 2, 0]", 0.0).z_axis.abs_diff_eq(DVec3::Y, 1e-15));
    assert!(axes("orientation = [5, 2, 0], roll = 90", 0.0).z_axis.abs_diff_eq(DVec3::Z, 1e-15));
    // Past the vertical, an arch's z keeps pointing away from the centre.
    assert!(
        axes("orientation = [0, 0, 1], via = [2, 0, 4]", 0.0)
            .z_axis
            .abs_diff_eq(DVec3::new(-0.8, 0.0, -0.6), 1e-14)
    );
    assert_refused(&oriented("orientation = [1, 1e-4, 0]"), "lies along its axis");
    assert_refused(
        &format!("plane = 'xz'\n{}", oriented("orientation = [0, 1, 1]")),
        "`orientation` of member 1",
    );

    let link = beam("links = [{ id = 1, j = 2, device = 'd', orientation = [0, 1, 0] }]\ndevices.d.uz = 5");
    assert_eq!(model(&link).links[0].axes.z_axis, DVec3::Y);
    assert_refused(&edited(&link, "[0, 1, 0]", "[0, 0, 0]"), "`orientation` of link 1");
}

#[test]
fn a_line_repeated_backwards_is_one_member() {
    let mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 4 0 0\n$EndNodes
        $Elements\n2\n3 1 2 3 1 1 2\n4 1 2 4 1 2 1\n$EndElements\n";
    let rows = "[{ set = 'curve_4', section = 's', orientation = [0, 1, 0] }]";
    let input = read(&format!("{HEAD}mesh = {{ file = 'data', members = {rows} }}{SECTION}"), mesh).unwrap();
    let [member] = &input.model.members[..] else { panic!("{} members", input.model.members.len()) };
    assert_eq!(member.nodes, [0, 1]);
    assert_eq!(member.centreline.axes(0.0).z_axis, DVec3::Y);
}

#[test]
fn leaning_sections_are_warned_of_unless_they_are_symmetric_or_oriented() {
    let round = |lean: &str| edited(&beam(""), "x = 4, y = 0, z = 0", &format!("x = 0, y = {lean}, z = 4"));
    let flat = |lean: &str| edited(&round(lean), "Iz = 1e-4", "Iz = 1e-5");
    assert!(warnings(&flat("0.02")).contains("member 1 is nearly vertical"));
    let oriented = edited(&flat("0.02"), "j = 2,", "j = 2, orientation = [1, 0, 0],");
    for quiet in [flat("0.003"), flat("1"), round("0.02"), oriented] {
        assert_eq!(warnings(&quiet), "");
    }
    let link = "links = [{ id = 7, i = 1, j = 2, device = 'd' }]\ndevices.d.uz = 5\nmembers";
    assert!(warnings(&edited(&round("0.02"), "members", link)).contains("link 7 is nearly vertical"));
}

#[test]
fn unjoined_nodes_and_duplicate_members_are_warned_of() {
    let twin = |more: &str| edited(&beam(more), "z = 0 }]", "z = 0 }, { id = 3, x = 4, y = 1e-7, z = 0 }]");
    assert!(warnings(&twin("")).contains("nodes 2 and 3 are coincident"));
    for joined in [
        "ties = [{ master = 2, nodes = 3, dofs = 'ux' }]",
        "rigid_links = [{ master = 1, nodes = [2, 3] }]",
        "links = [{ id = 1, i = 3, j = 2, device = 'd' }]\ndevices.d.ux = 5",
    ] {
        assert_eq!(warnings(&twin(joined)), "");
    }
    let second = |keys: &str| {
        edited(&beam(""), "\"s\" }", &format!("\"s\" }}, {{ id = 2, i = 2, j = 1, section = 's'{keys} }}"))
    };
    assert!(warnings(&second("")).contains("member 2 is a duplicate of member 1"));
    assert_eq!(warnings(&second(", via = [2, 1, 0]")), "");
}

#[test]
fn friction_bearings_need_weight_before_they_are_shaken() {
    let shaken = |before: &str| {
        warnings(&beam(&format!(
            "links = [{{ id = 1, j = 2, device = 'd' }}]
            devices.d.isolator = {{ law = 'friction-pendulum', stiffness = 1e4, axial_stiffness = 1e6, friction = 0.1 }}
            masses = [{{ node = 2, m = 1 }}]
            loads.down.nodal = [{{ node = 2, fz = -10 }}]
            loads.side.nodal = [{{ node = 2, fx = 10 }}]
            stages = [{before}{{ name = 'q', kind = 'dynamic', dt = 0.01, duration = 1, forces = [{{ loads = {{ side = 1 }}, sine = {{ period = 1 }} }}] }}]"
        )))
    };
    assert!(shaken("").contains("no weight on them"));
    assert!(shaken("{ name = 'g', kind = 'static', loads = { side = 1 } }, ").contains("no weight on them"));
    assert_eq!(shaken("{ name = 'g', kind = 'static', loads = { down = 1 } }, "), "");
}
