//! The job scripts, against stand-ins for Slurm's commands. `scripts/slurm-test` uses the real ones.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::site::{PROGRAM, Running, Site};
use crate::study::{assert_agree, site, summary};

const FOLDER: &str = "it's $(touch hacked) `touch hacked`\n\"%j\"";

fn start(site: &Site, command: &mut Command) -> Running {
    let path = format!("{}:{}", site.path("bin").display(), std::env::var("PATH").unwrap());
    site.spawn(command.env("PATH", path).env("CALLS", site.path("calls")))
}

fn submit(site: &Site, options: &[&str]) {
    for name in ["sbatch", "scontrol"] {
        site.write(
            &format!("bin/{name}"),
            &format!("#!/bin/sh\necho \"{name} $*\" >> \"$CALLS\"\necho '41;cluster'\n"),
        );
        std::fs::set_permissions(site.path(&format!("bin/{name}")), PermissionsExt::from_mode(0o755))
            .unwrap();
    }
    let arguments = ["batch", "study.toml", "-o", FOLDER, "--slurm", "--shards", "2", "--sbatch=--time=9"];
    start(site, Command::new(PROGRAM).args(arguments).args(options)).wait().expect(0, &["array job 41"]);
}

fn job(site: &Site, script: &str, task: &str) -> Running {
    let mut command = Command::new("bash");
    command.arg(site.path(FOLDER).join("slurm").join(script));
    start(site, command.env("SLURM_ARRAY_JOB_ID", "41").env("SLURM_ARRAY_TASK_ID", task))
}

#[test]
fn the_scripts_run_the_study_whatever_its_folder_is_called() {
    let site = site(100);
    site.honegumi("batch study.toml -o local").expect(0, &[]);
    submit(&site, &["--threads", "2", "--memory", "1G"]);
    assert!(site.read("calls").ends_with("--time=9 --cpus-per-task=1 --dependency=afterany:41 collect.sh\n"));
    assert!(
        site.read(&format!("{FOLDER}/slurm/array.sh"))
            .contains("#SBATCH --cpus-per-task=2\n#SBATCH --array=1-2\n")
    );
    for (script, task) in [("array.sh", "1"), ("array.sh", "2"), ("collect.sh", "")] {
        job(&site, script, task).wait().expect(0, &[]);
    }
    assert_agree(&summary(&site, "local"), &summary(&site, FOLDER));
    assert!(!site.path("hacked").exists() && !site.read("calls").contains("scontrol"));
}

#[test]
fn the_warning_requeues_a_shard_and_cancelling_does_not() {
    for (signal, requeued) in [("USR1", true), ("TERM", false)] {
        let site = site(4000);
        submit(&site, &["--checkpoint-interval", "0"]);
        let shard = job(&site, "array.sh", "1");
        site.await_checkpoint(&format!("{FOLDER}/runs/001-a-01.h5"), "quake");
        shard.signal(signal);
        shard.wait().expect(3, &["interrupted"]);
        assert_eq!(site.read("calls").ends_with("scontrol requeue 41_1\n"), requeued);
    }
}
