use std::process::{Command, Stdio};

use honegumi::Status;

use crate::site::{COLUMN, PROGRAM, Site};

#[test]
fn a_sudden_steady_acceleration_doubles_the_static_sway() {
    let site = Site::new(2);
    site.record("shake.txt", std::iter::repeat_n(0.5, 101));
    let expected = ["quake (dynamic): complete", "peak drift", "factorisations", "reading the input"];
    site.honegumi("run model.toml -o out.h5 --timings").expect(0, &expected);
    let sway = site.results("out.h5").column("stages/quake/displacement", &[1, 0]).unwrap();
    assert_eq!(sway.len(), 201);
    for (step, sway) in sway.into_iter().enumerate() {
        // Average acceleration advances the phase by 2 atan(ωh/2) a step.
        let exact = -0.005 * (1.0 - (step as f64 * 2.0 * 0.025_f64.atan()).cos());
        assert!((sway - exact).abs() < 1e-7, "step {step}: {sway} against {exact}");
    }
    assert_eq!(site.names(""), ["model.toml", "out.h5", "shake.txt"]);
}

#[test]
fn the_stored_input_and_any_thread_count_give_the_same_bits() {
    let site = Site::new(300);
    site.honegumi("run model.toml -o one.h5 --threads 1").expect(0, &[]);
    site.write("elsewhere/model.json", &site.results("one.h5").input().unwrap());
    site.honegumi("run elsewhere/model.json -o three.h5 --threads 3").expect(0, &[]);
    site.assert_same("one.h5", "three.h5");
}

#[test]
fn collapse_is_a_result() {
    let site = Site::new(2);
    site.record("shake.txt", std::iter::repeat_n(20.0, 101));
    site.honegumi("run model.toml -o out.h5").expect(0, &["collapsed"]);
    let results = site.results("out.h5");
    assert_eq!(results.status, Status::Collapsed);
    assert!(results.reals("stages/quake/time").unwrap().len() < 201);
}

#[test]
fn a_failed_run_keeps_its_steps() {
    let site = Site::new(101);
    site.edit("model.toml", "ratio = 0.05", "ratio = 0");
    site.edit("model.toml", "loads = { weight = 1 }\nsteps = 3", "loads = { push = 9 }\nsteps = 10");
    for command in ["run model.toml -o out.h5", "run model.toml -o out.h5 --resume"] {
        site.honegumi(command).expect(3, &["`gravity` could not go on", "quake: not run"]);
        let results = site.results("out.h5");
        assert_eq!(results.status, Status::Failed);
        // The column carries 20 kN, and each step adds 4.5.
        let factors = results.reals("stages/gravity/load_factor").unwrap();
        assert!(
            (factors[4] - 0.4).abs() < 1e-12 && factors.iter().all(|factor| 45.0 * factor < 20.001),
            "{factors:?}"
        );
    }
}

#[test]
fn a_rejected_run_touches_nothing() {
    let site = Site::new(101);
    site.write("out.h5", "precious");
    for (from, to) in [("title", "titel"), (r#"fix = "all""#, r#"fix = "uz""#), ("shake.txt", "none.txt")] {
        site.write("model.toml", &COLUMN.replace(from, to));
        site.honegumi("run model.toml -o out.h5").expect(2, &["model.toml"]);
    }
    site.write("model.toml", COLUMN);
    for arguments in [
        "out.h5 --threads 0",
        "out.h5 --checkpoint-interval nan",
        "out.h5 --resume",
        "model.toml",
        "shake.txt",
        ".",
    ] {
        site.honegumi(&format!("run model.toml -o {arguments}")).expect(2, &["error"]);
    }
    assert_eq!((site.read("out.h5").as_str(), site.read("model.toml").as_str()), ("precious", COLUMN));
    assert_eq!(site.names(""), ["model.toml", "out.h5", "shake.txt"]);
}

#[test]
fn a_closed_pipe_does_not_end_the_run() {
    let site = Site::new(101);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(PROGRAM);
    command.args(["run", "model.toml", "-o", "out.h5"]).current_dir(site.path(""));
    assert!(
        command.stdout(Stdio::from(writer.try_clone().unwrap())).stderr(writer).status().unwrap().success()
    );
    assert_eq!(site.results("out.h5").status, Status::Complete);
}

#[test]
fn a_file_that_is_no_result_is_not_overwritten() {
    let site = Site::new(50);
    site.write("notes.toml", "kept");
    site.honegumi("run model.toml -o notes.toml").expect(2, &["would be lost"]);
    assert_eq!(site.read("notes.toml"), "kept");
}
