use crate::site::Site;

#[test]
fn counts_totals_and_matrices_are_those_of_the_column() {
    let site = Site::new(101);
    let expected = ["equations    3", "kN·s²/m: x 10,", "`weight` in kN: x 0, y 0, z -98", "200 steps"];
    site.honegumi("check model.toml --matrices m").expect(0, &expected);

    let map = site.read("m/equations.csv");
    let equation = |dof| map.lines().find_map(|line| line.strip_suffix(&format!(",2,{dof}"))).unwrap();
    let diagonal = |file, dof| {
        let (text, start) = (site.read(file), format!("{0} {0} ", equation(dof)));
        assert!(text.starts_with("%%MatrixMarket matrix coordinate real symmetric\n3 3 "));
        text.lines().skip(2).find_map(|line| line.strip_prefix(&start)?.parse().ok()).unwrap_or(0.0_f64)
    };
    // 12EI/L³, EA/L and 4EI/L.
    for (dof, stiffness, mass) in [("ux", 4000.0, 10.0), ("uz", 2e6 / 3.0, 10.0), ("ry", 12000.0, 0.0)] {
        assert!((diagonal("m/stiffness.mtx", dof) / stiffness - 1.0).abs() < 1e-12, "{dof}");
        assert_eq!(diagonal("m/mass.mtx", dof), mass);
    }
}

#[test]
fn a_mechanism_is_bad_input() {
    let site = Site::new(101);
    site.edit("model.toml", r#"fix = "all""#, r#"fix = "ux uz""#);
    site.honegumi("check model.toml").expect(2, &["model.toml", "node"]);
}
