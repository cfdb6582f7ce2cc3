//! `honegumi hysteresis`, run as a user runs it.

use std::path::Path;
use std::process::{Command, Output};

const STEEL: &str = "law = 'bilinear', stiffness = 100, yield = 10";
const PENDULUM: &str =
    "law = 'friction-pendulum', stiffness = 1e5, axial_stiffness = 1e6, radius = 2, friction = 0.05";

fn hysteresis(folder: &Path, law: &str, options: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_honegumi"));
    command.current_dir(folder).args(["hysteresis", law]).args(options.split(' ')).output().unwrap()
}

/// Checks the deformation, force and, if given, work of a table's last row.
#[track_caller]
fn assert_ends_with(table: &[u8], expected: &[f64]) {
    let last = str::from_utf8(table).unwrap().lines().last().unwrap();
    for (cell, expected) in last.split(',').skip(1).zip(expected) {
        assert!((cell.parse::<f64>().unwrap() - expected).abs() <= 1e-4 * expected.abs(), "{last}");
    }
}

#[test]
fn a_law_gives_its_forces_and_work_in_one_step_to_each_target() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("path.csv"), "\u{feff}step;Deformation\r\n1;-1,0\r\n2;1,5\r\n")
        .unwrap();
    for options in ["--path -1,1.5 --steps 1", "--path-file path.csv"] {
        assert_ends_with(&hysteresis(folder.path(), STEEL, options).stdout, &[1.5, 10.0, 9.5 + 23.0]);
    }
    assert!(hysteresis(folder.path(), STEEL, "--cycles 1 -o loop.csv --plot loop.svg").status.success());
    assert_ends_with(&std::fs::read(folder.path().join("loop.csv")).unwrap(), &[0.0, 10.0, 35.5]);
    assert!(std::fs::read_to_string(folder.path().join("loop.svg")).unwrap().contains("<svg"));
}

#[test]
fn a_damper_follows_the_period_and_a_pendulum_its_compression() {
    // Half a cycle of amplitude 1 at 2 s dissipates π·C·ω/2.
    let damper = hysteresis(Path::new("."), "law = 'viscous', damping = 2", "--path 2 --period 2");
    assert_ends_with(&damper.stdout, &[2.0, 0.0, std::f64::consts::PI.powi(2)]);
    let pendulum = hysteresis(Path::new("."), PENDULUM, "--path 0.2 --compression 1000");
    assert_ends_with(&pendulum.stdout, &[0.2, 150.0]);
}

#[test]
fn a_device_comes_from_a_model_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let model = "format = 1\nunits = { force = 'kN', length = 'm' }\nnodes = [{ id = 1, x = 0, y = 0, z = 0 }]\n\
                 links = [{ id = 1, j = 1, device = 'pad' }]\n\
                 devices.pad = { ux = 2, uy = 3, uz = 3, rx = 1, ry = 1, rz = 1 }\n";
    std::fs::write(folder.path().join("model.toml"), model).unwrap();
    for (option, stiffness) in [("", 3.0), (" --freedom ux", 2.0)] {
        let output = hysteresis(folder.path(), "pad", &format!("--model model.toml --path 2{option}"));
        assert_ends_with(&output.stdout, &[2.0, 2.0 * stiffness, 2.0 * stiffness]);
    }
}

#[test]
fn bad_requests_are_named_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (law, options, message) in [
        ("law = 'bilinear', stifness = 1", "--path 1", "error: unknown key `stifness`"),
        ("law = 'lead-ruber'", "--path 1", "`lead-rubber`"),
        (
            "law = 'takeda', stiffness = 1, crack = 2, yield = 1, secant = 0.3",
            "--path 1",
            "not above `crack`",
        ),
        (PENDULUM, "--path 1", "--compression"),
        (STEEL, "--path nan", "finite"),
        (STEEL, "--path 1 --steps 4000000000", "fewer --steps"),
        (STEEL, "--path 1 -o model.toml", ".csv"),
    ] {
        let output = hysteresis(folder.path(), law, &format!("{options} --plot loop.svg"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(message), "{said}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
