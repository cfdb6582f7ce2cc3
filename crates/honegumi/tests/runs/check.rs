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

#[test]
fn a_study_is_checked_without_running() {
    let site = crate::study::site(101);
    let before = site.names("");
    site.honegumi("check study.toml").expect(0, &["PGA in g", "runs: 6", "no faults"]);
    assert_eq!(site.names(""), before);
    site.honegumi("check study.toml --matrices m").expect(2, &["needs a model"]);
    site.edit("model.toml", r#"fix = "all""#, r#"fix = "ux uz""#);
    site.honegumi("check study.toml").expect(2, &["model.toml", "node"]);
}

#[test]
fn a_step_that_skips_samples_is_warned_of_once() {
    let site = crate::study::site(101);
    site.edit("model.toml", "dt = 0.005", "dt = 0.05");
    for (command, count) in [
        ("check model.toml", 1),
        ("run model.toml -o out.h5", 1),
        ("check study.toml", 2),
        ("batch study.toml -o out", 2),
    ] {
        let printed = site.honegumi(command).expect(0, &["passed over"]);
        assert_eq!(printed.matches("warning").count(), count, "{printed}");
    }
}

#[test]
fn motions_of_no_or_absurd_strength_do_not_pass_in_silence() {
    for (scaling, warning) in [("scale = 0", "scaled by 0"), ("scale_to.pga = '300 g'", "reaches 300 g")] {
        let site = Site::new(101);
        site.edit("model.toml", r#"direction = "x""#, &format!("direction = 'x', {scaling}"));
        site.honegumi("check model.toml").expect(0, &["warning: model.toml:", warning]);
    }
    let site = Site::new(101);
    for target in ["--ag 300 --ground C", "--sds 980 --sd1 0.5", "--sds 1 --sd1 490", "--japan 100"] {
        site.honegumi(&format!("motion {target} -o x.AT2")).expect(2, &["up to"]);
    }
}
