use crate::study::{STUDY, site, summary};

#[test]
fn faults_are_located_before_anything_is_written() {
    let site = site(20);
    let pga = "intensity = { measure = 'pga', unit = 'g' }\n";
    let scales = "scales = [1.0, 0.25, 40.0]";
    let cases = [
        ("format = 1", "format = 2", 1, "newer"),
        ("model.toml", "none.toml", 2, "none.toml"),
        ("\"quake\"", "\"modes\"", 3, "quake"),
        ("scales", "scale", 4, "scales"),
        ("0.25", "-0.25", 4, "above 0"),
        ("0.25", "nan", 4, ""),
        ("0.25", "1", 4, "twice"),
        (scales, "scales = []", 4, "empty"),
        ("scales", "targets", 4, "intensity"),
        (scales, &format!("{pga}{scales}\ntargets = [1]"), 6, "exclude"),
        (scales, &format!("{pga}ida = {{ step = 1e-9, max = 1 }}"), 5, "too small"),
        (scales, &format!("{pga}ida = {{ step = 2, max = 1 }}"), 5, "below"),
        (scales, "intensity = { measure = 'sa', unit = 'g' }", 4, "period"),
        (scales, "intensity = { measure = 'pgv', unit = 'g' }", 4, "velocity"),
        (scales, "output = { nodes = [9] }", 4, "9"),
        ("*.txt", "*.AT2", 7, "no file matches"),
        ("*.txt", "***.txt", 7, "not a pattern"),
        ("\"x\"", "\"x\", scale = 0", 7, "`scale` is 0"),
        ("\"x\"", "\"y\"", 7, "ground motion in y"),
        ("}]", "}, { file = 'records/a*.txt', direction = 'z' }]", 7, "partner"),
        (
            "}]",
            "}]\n[[motions]]\nname = 'b'\nground = [{ record = 'shake', direction = 'x' }]",
            8,
            "already taken",
        ),
    ];
    for (from, to, line, text) in cases {
        site.write("study.toml", &STUDY.replacen(from, to, 1));
        for command in ["batch study.toml -o out", "check study.toml"] {
            site.honegumi(command).expect(2, &[&format!("study.toml:{line}:"), text]);
        }
    }
    site.write("study.toml", STUDY);
    site.honegumi("batch study.toml -o out --shard 0/2").expect(2, &["K/N"]);
    site.honegumi("batch study.toml -o model.toml").expect(2, &["folder"]);
    for place in ["", " --slurm"] {
        site.honegumi(&format!("batch study.toml -o out --memory 1K{place}")).expect(2, &["at least 7M"]);
    }
    site.write("records/z.txt", "0\n0\n0\n");
    site.honegumi("batch study.toml -o out").expect(2, &["`z` has intensity 0"]);
    site.write("records/z.txt", "0.1\n0.2\nbroken\n0.3\n");
    site.honegumi("batch study.toml -o out").expect(2, &["z.txt:3"]);
    assert!(!site.path("out").exists());
}

#[test]
fn patterns_pair_components_and_pass_over_hidden_files() {
    let site = site(20);
    for (seed, name) in (0..).zip(["kobe_H", "kobe_V", "east/hino_H", "east/hino_V"]) {
        site.noise(&format!("[set]/records/{name}.txt"), 20, seed);
    }
    site.write("[set]/records/._kobe_H.txt", "\0\0");
    let row = |part, direction| {
        format!("{{ file = 'records/**/*_{part}.txt', units = 'g', dt = 0.01, direction = '{direction}' }}")
    };
    let study = format!(
        "format = 1\nmodel = '../model.toml'\n[[motions]]\nground = [{}, {}]",
        row("H", "x"),
        row("V", "z")
    );
    site.write("[set]/study.toml", &study);
    site.honegumi("batch [set]/study.toml -o out").expect(0, &[]);
    let runs = summary(&site, "out").runs;
    assert_eq!(runs.iter().map(|run| run.motion.as_str()).collect::<Vec<_>>(), ["east/hino", "kobe"]);
    let peak = site
        .read("[set]/records/kobe_H.txt")
        .lines()
        .map(|line| line.parse::<f64>().unwrap().abs())
        .fold(0.0, f64::max);
    assert!((runs[1].intensity / peak - 1.0).abs() < 1e-12);
}

#[test]
fn a_new_study_replaces_the_old_one_and_nothing_else() {
    let site = site(20);
    site.honegumi("batch study.toml -o out").expect(0, &[]);
    site.write("out/runs/001-mine-01.h5", "precious");
    site.edit("study.toml", "[1.0, 0.25, 40.0]", "[2.0]");
    site.honegumi("batch study.toml -o out --resume").expect(2, &["study.toml: this file has changed"]);
    assert_eq!(summary(&site, "out").runs.len(), 6);
    site.honegumi("batch study.toml -o out").expect(0, &["earlier runs replaced: 6"]);
    assert_eq!(site.names("out/runs"), ["001-a-01.h5", "001-mine-01.h5", "002-b-01.h5"]);
}
