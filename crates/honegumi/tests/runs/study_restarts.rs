use std::time::Duration;

use crate::site::Site;
use crate::study::{assert_agree, site, summary};

const CRAWL: &str = "batch study.toml -o out --resume --width 3 --checkpoint-interval 0";
const FINISH: &str = "batch study.toml -o out --resume";
const FIRST: &str = "out/runs/001-a-01.h5";

fn with_unbroken_study() -> Site {
    let site = site(2000);
    site.edit("model.toml", "dt = 0.005", "dt = 0.005\ndamping = { mass = 0.4 }");
    site.honegumi("batch study.toml -o unbroken").expect(0, &[]);
    site
}

#[test]
fn a_stopped_study_carries_on_and_keeps_its_finished_runs() {
    let site = with_unbroken_study();
    let batch = site.start(CRAWL);
    // The collapsing run has ended by the time that the next one takes its place.
    site.await_checkpoint("out/runs/002-b-01.h5", "quake");
    site.honegumi(FINISH).expect(2, &["another process"]);
    batch.signal("TERM");
    batch.wait().expect(3, &["interrupted", "5 missing"]);
    let finished = || site.path("out/runs/001-a-03.h5").metadata().unwrap().modified().unwrap();
    let written = finished();

    site.edit("records/b.txt", "1.", "1.0");
    site.honegumi(FINISH).expect(2, &["b.txt: this file has changed"]);
    site.noise("records/b.txt", 2000, 2);
    let log = site.honegumi(FINISH).expect(0, &["runs already ended: 1"]);
    assert!(!log.contains("stage gravity") && !log.contains("starts again"), "{log}");
    assert_eq!(written, finished());
    assert_agree(&summary(&site, "unbroken"), &summary(&site, "out"));
    assert_eq!(site.names("out/runs"), site.names("unbroken/runs"));
}

#[test]
fn kills_a_full_disk_and_damage_lose_no_run() {
    let site = with_unbroken_study();
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..12 {
        let batch = site.start(CRAWL);
        if round > 5 {
            site.await_checkpoint(FIRST, "quake");
        }
        std::thread::sleep(Duration::from_micros(random.u64(0..80_000)));
        assert_eq!(batch.kill().0, None);
    }
    for blocks in [0, 100, 400] {
        site.on_small_disk(blocks, FINISH).expect(1, &["cannot write"]);
    }
    site.honegumi(FINISH).expect(0, &[]);
    assert_agree(&summary(&site, "unbroken"), &summary(&site, "out"));

    site.write(FIRST, "damaged");
    site.honegumi("collect out").expect(3, &["missing: a × 0.25"]);
    site.honegumi(FINISH).expect(0, &["runs already ended: 5", "starts again"]);
    assert_agree(&summary(&site, "unbroken"), &summary(&site, "out"));
}
