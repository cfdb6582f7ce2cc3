use std::time::Duration;

use honegumi::Status;
use honegumi_store::Results;

use crate::site::{Site, until};

/// A checkpoint after every step makes the run far slower than the test's reactions.
const CRAWL: &str = "run model.toml -o out.h5 --resume --checkpoint-interval 0";
const FINISH: &str = "run model.toml -o out.h5 --resume";

fn with_unbroken_run() -> Site {
    let site = Site::new(10_000);
    site.edit("model.toml", "collapse_drift = 0.1", "damping = { mass = 0.4 }");
    site.honegumi("run model.toml -o unbroken.h5").expect(0, &[]);
    site
}

#[test]
fn signals_stop_in_good_order_and_resuming_gives_the_same_bits() {
    let site = with_unbroken_run();
    let mut rows = 0;
    for signal in ["INT", "TERM"] {
        let checkpoint = || std::fs::read(site.path("out.h5.checkpoint")).ok();
        let (before, run) = (checkpoint(), site.start(CRAWL));
        until(|| checkpoint() != before);
        site.await_checkpoint("out.h5", "quake");
        run.signal(signal);
        run.wait().expect(3, &["interrupted", "--resume"]);
        let results = site.results("out.h5");
        assert_eq!(results.status, Status::Interrupted);
        let reached = results.reals("stages/quake/time").unwrap().len();
        assert!(reached > std::mem::replace(&mut rows, reached));
    }
    site.honegumi(FINISH).expect(0, &["resuming", "gravity (static): complete"]);
    site.assert_same("unbroken.h5", "out.h5");
    site.honegumi(FINISH).expect(0, &["already ended"]);
    assert_eq!(site.names(""), ["model.toml", "out.h5", "shake.txt", "unbroken.h5"]);
}

#[test]
fn kills_lose_nothing() {
    let site = with_unbroken_run();
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..15 {
        let run = site.start(CRAWL);
        if round > 5 {
            site.await_checkpoint("out.h5", "quake");
        }
        std::thread::sleep(Duration::from_micros(random.u64(0..40_000)));
        assert_eq!(run.kill().0, None);
        assert!(
            site.names("")
                .iter()
                .all(|name| name == "unbroken.h5" || Results::open(&site.path(name)).is_err())
        );
    }
    site.honegumi(FINISH).expect(0, &["resuming"]);
    site.assert_same("unbroken.h5", "out.h5");
}

#[test]
fn a_full_disk_loses_nothing() {
    let site = with_unbroken_run();
    for blocks in [0, 30, 3000, 6000] {
        site.on_small_disk(blocks, &format!("{FINISH} --checkpoint-interval 0.005"))
            .expect(1, &["cannot write", "--resume"]);
        assert!(!site.path("out.h5").exists());
    }
    site.honegumi(FINISH).expect(0, &[]);
    site.assert_same("unbroken.h5", "out.h5");
}

#[test]
fn a_second_process_is_turned_away_and_changed_input_is_named() {
    let site = with_unbroken_run();
    let run = site.start(CRAWL);
    site.await_checkpoint("out.h5", "quake");
    run.signal("STOP");
    site.honegumi("run model.toml -o out.h5").expect(2, &["another process"]);
    run.kill();
    for name in ["shake.txt", "model.toml"] {
        let text = site.read(name);
        site.write(name, &text.replacen('3', "4", 1));
        site.honegumi(FINISH).expect(2, &[&format!("{name}: this file has changed")]);
        site.write(name, &text);
    }
    site.honegumi(FINISH).expect(0, &["resuming"]);
    site.assert_same("unbroken.h5", "out.h5");
}

#[test]
fn the_user_signal_takes_a_checkpoint_and_goes_on() {
    let site = Site::new(101);
    site.edit(
        "model.toml",
        "collapse_drift = 0.1",
        "duration = 45000\noutput = { fields = [], interval = 1000 }",
    );
    let run = site.start("run model.toml -o out.h5 --checkpoint-interval 9999");
    until(|| site.path("out.h5.partial").exists());
    let checkpoint = || std::fs::read(site.path("out.h5.checkpoint")).unwrap();
    for _ in 0..3 {
        let before = checkpoint();
        until(|| {
            run.signal("USR1");
            checkpoint() != before
        });
    }
    assert_eq!(run.kill().0, None);
}
