//! Shapes, against sums over a fine grid and published torsion constants.

use honegumi_model::Section;

use crate::{HEAD, assert_close, model};

fn section(keys: &str) -> Section {
    let body = r#"nodes = [{ id = 1, x = 0, y = 0, z = 0 }, { id = 2, x = 1, y = 0, z = 0 }]
        members = [{ id = 1, i = 1, j = 2, section = "s" }]
        materials.m = { E = 260, poisson = 0.3, unit_weight = 9.80665, fy = 1 }"#;
    model(&format!("{HEAD}{body}\nsections.s = {{ material = \"m\", {keys} }}")).sections.remove(0)
}

#[test]
fn areas_inertias_and_plastic_moduli() {
    type Inside = fn(f64, f64) -> bool;
    let shapes: [(&str, Inside); 4] = [
        ("'H', depth = 2, width = 1, web = 0.1, flange = 0.2", |y, z| y < 0.05 || (z > 0.8 && y < 0.5)),
        ("'box', depth = 2, width = 1, web = 0.1, flange = 0.2", |y, z| y < 0.5 && (y > 0.4 || z > 0.8)),
        ("'pipe', diameter = 2, thickness = 0.3", |y, z| (0.7..1.0).contains(&y.hypot(z))),
        ("'rectangle', depth = 2, width = 1", |y, _| y < 0.5),
    ];
    for (keys, inside) in shapes {
        let centres = || (0..1000).map(|cell| (f64::from(cell) + 0.5) / 1000.0);
        let quarter: Vec<_> =
            centres().flat_map(|y| centres().map(move |z| (y, z))).filter(|&(y, z)| inside(y, z)).collect();
        let sum = |of: fn(f64, f64) -> f64| 4e-6 * quarter.iter().map(|&(y, z)| of(y, z)).sum::<f64>();
        let section = section(&format!("shape = {keys}"));
        let [n, _, _, _, my, mz] = section.plastic_strengths.unwrap();
        let area = sum(|_, _| 1.0);
        let found = [section.area, section.mass, n, section.iy, section.iz, my, mz, section.g];
        let expected =
            [area, area, area, sum(|_, z| z * z), sum(|y, _| y * y), sum(|_, z| z), sum(|y, _| y), 100.0];
        found.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected, 2e-4));
    }
}

#[test]
fn torsion_and_shear() {
    // Saint-Venant's coefficients for sides of 1:1 and 2:1, and the sand-heap torque of a square.
    let square = section("shape = 'rectangle', depth = 1, width = 1");
    assert_close(square.j, 0.1406, 1e-3);
    assert_close(square.plastic_strengths.unwrap()[3], 1.0 / 3.0 / 3f64.sqrt(), 1e-12);
    assert_close(section("shape = 'rectangle', depth = 1, width = 2").j, 0.229 * 2.0, 2e-3);
    // Bredt: a square tube has J = b³t on its mid-line.
    assert_close(section("shape = 'box', depth = 1.01, width = 1.01, thickness = 0.01").j, 0.01, 1e-12);
    assert_eq!(square.shear_areas, [None; 2]);
    let thin = section("shape = 'pipe', diameter = 1, thickness = 0.001, shear_deformation = true, Ay = 7");
    assert_eq!(thin.shear_areas[0], Some(7.0));
    assert_close(thin.shear_areas[1].unwrap(), thin.area / 2.0, 1e-5);
}
