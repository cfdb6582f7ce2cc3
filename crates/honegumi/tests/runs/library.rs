//! Stops at chosen steps, which only the library can ask for.

use honegumi::{Event, Options, Outcome, Status};

use crate::site::Site;

pub fn run_for(site: &Site, steps: usize, resume: bool) -> Outcome {
    let mut options = Options::default();
    options.resume = resume;
    let mut taken = 0;
    let stop = |event: Event<'_>| {
        taken += usize::from(matches!(event, Event::Progress(_)));
        if taken == steps {
            options.control.stop();
        }
    };
    honegumi::run_observed(site.path("model.toml"), site.path("out.h5"), &options, stop).unwrap()
}

/// Stops inside the static stage, at both stage boundaries, and several times in the earthquake.
fn assert_resumes_exactly(site: &Site) {
    site.edit("model.toml", "collapse_drift = 0.1", "");
    honegumi::run(site.path("model.toml"), site.path("unbroken.h5"), &Options::default()).unwrap();
    for steps in [1, 3, 1, 1, 97, 111, 83] {
        assert_eq!(run_for(site, steps, true).status, Status::Interrupted);
    }
    assert_eq!(run_for(site, usize::MAX, true).status, Status::Complete);
    site.assert_same("unbroken.h5", "out.h5");
}

#[test]
fn every_law_resumes_with_the_same_bits() {
    let cracking = "crack = 3, secant = 0.5";
    for (law, keys) in [
        ("bilinear", "ratio = 0.05"),
        ("trilinear", cracking),
        ("takeda", cracking),
        ("peak-oriented", cracking),
        ("origin-oriented", cracking),
        ("slip", "ratio = 0.05"),
        ("capped", "pre_cap = 0.001, post_cap = 0.05, residual = 0.4"),
    ] {
        println!("{law}");
        let site = Site::new(250);
        site.edit(
            "model.toml",
            r#""bilinear", yield = 60, ratio = 0.05"#,
            &format!("'{law}', yield = 8, {keys}"),
        );
        assert_resumes_exactly(&site);
        assert!(
            site.results("out.h5")
                .reals("stages/quake/hinges/ductility")
                .unwrap()
                .iter()
                .any(|&ductility| ductility > 1.0)
        );
    }
}

#[test]
fn every_device_resumes_with_the_same_bits() {
    for device in [
        "ux = { law = 'viscous', damping = 5, exponent = 0.4, stiffness = 900 }",
        "ux = { law = 'viscous', damping = 5, exponent = 0.4 }",
        "ux = { law = 'oil', damping = 50, relief = 1, ratio = 0.1, stiffness = 900 }",
        "ux = { law = 'gap', stiffness = 5000, compression = 0.001, tension = 0.002, yield = 4 }",
        "isolator = { law = 'lead-rubber', stiffness = 900, yield = 1, ratio = 0.1 }",
        "isolator = { law = 'friction-pendulum', stiffness = 900, axial_stiffness = 1e6, radius = 2, friction = 0.02 }",
    ] {
        println!("{device}");
        let site = Site::new(250);
        let link = format!("links = [{{ id = 1, j = 2, device = 'd' }}]\ndevices.d.{device}\nmasses");
        site.edit("model.toml", "masses", &link);
        assert_resumes_exactly(&site);
    }
}

#[test]
fn an_interrupted_run_does_not_replace_a_finished_result() {
    let site = Site::new(100);
    run_for(&site, usize::MAX, false);
    site.edit("model.toml", "Column", "Revised");
    for (resume, partial) in [(false, "out.h5.partial"), (true, "out.h5.partial2")] {
        assert_eq!(run_for(&site, 20, resume).file, site.path(partial));
        assert_eq!(site.results(partial).status, Status::Interrupted);
        assert_eq!(site.results("out.h5").title, "Column");
    }
    assert_eq!(run_for(&site, usize::MAX, true).status, Status::Complete);
    assert_eq!(site.results("out.h5").title, "Revised");
    assert_eq!(site.names(""), ["model.toml", "out.h5", "shake.txt"]);
}
