//! Generated models are valid, and have the shape asked for.

use std::fs;

use honegumi_input::generate::{Building, Deck, Grillage, Law, RecordFile, Structure};
use honegumi_input::read_model;
use honegumi_model::{Geometry, Model};

use crate::{assert_close, model};

fn generated(structure: Structure) -> Model {
    let text = structure.to_toml(&[RecordFile::new("r")]).unwrap();
    model(&text.replace("file = \"r\"", "values = [0, 1]\nunits = 'g'\ndt = 0.01"))
}

#[test]
fn benchmarks_have_their_sizes() {
    for (name, sizes) in
        [("tower20", [1029, 2660, 21]), ("tower20-floors", [1049, 2660, 21]), ("viaduct", [8020, 15581, 0])]
    {
        let model = generated(Structure::named(name).unwrap());
        assert_eq!([model.nodes.len(), model.members.len(), model.levels.len()], sizes);
    }
}

#[test]
fn any_building_is_valid() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let (storeys, bays) = (random.usize(1..5), [random.usize(1..4), random.usize(..3)]);
        let model = generated(Structure::Building(Building {
            storeys,
            bays,
            floors: random.bool(),
            gravity: random.bool(),
            rigid: random.f64(),
            geometry: [Geometry::Linear, Geometry::PDelta, Geometry::Large][random.usize(..3)],
            law: if random.bool() { Law::Takeda } else { Law::Bilinear },
            ..Building::default()
        }));
        assert_eq!(model.levels.len(), storeys + 1);
        let mass: f64 = model.nodes.iter().map(|node| node.mass[0]).sum();
        assert_eq!(mass, 30.0 * (storeys * (bays[0] + 1) * (bays[1] + 1)) as f64);
    }
}

#[test]
fn grillages_curve_and_skew() {
    let curved = generated(Structure::Grillage(Grillage {
        deck: Deck { girders: 1, angle: 90.0, ..Deck::default() },
        spatial: true,
        ..Grillage::default()
    }));
    assert_close(curved.members.iter().map(|member| member.centreline.length()).sum(), 3.0 * 36.0, 1e-8);
    assert_close(
        curved.members.iter().map(|member| member.centreline.angle()).sum::<f64>().to_degrees(),
        90.0,
        1e-5,
    );
    let skew = generated(Structure::Grillage(Grillage {
        deck: Deck { angle: 0.0, ..Deck::default() },
        skew: 45.0,
        ..Grillage::default()
    }));
    assert_eq!((skew.nodes[3].position.to_array(), skew.supports.len()), ([9.0, 9.0, 0.0], 16));
}

#[test]
fn absurd_sizes_are_refused() {
    let huge = Building { bays: [3, usize::MAX], ..Building::default() };
    assert!(Structure::Building(huge).to_toml(&[RecordFile::new("r")]).is_err());
}

#[test]
fn a_saved_model_is_complete_and_replaces_nothing_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (path, deck) = (folder.path().join("deck \"1\".toml"), Structure::named("grillage").unwrap());
    let written = deck.save(&path, &[], 1, false).unwrap();
    assert_eq!(read_model(&path).unwrap().files, [path.clone(), written[0].clone()]);
    fs::write(&path, "mine").unwrap();
    let records = [RecordFile::new(&written[0])];
    assert!(deck.save(&path, &records, 1, false).unwrap_err().to_string().contains("--force"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    deck.save(&path, &records, 1, true).unwrap();
    assert_eq!(read_model(&path).unwrap().model.stages.len(), 3);
}

#[test]
fn a_relative_record_is_named_from_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let record = folder.path().join("r.txt");
    fs::write(&record, "0\n1\n0\n").unwrap();
    let to_root: std::path::PathBuf = std::env::current_dir().unwrap().iter().skip(1).map(|_| "..").collect();
    let mut record = RecordFile::new(to_root.join(record.strip_prefix("/").unwrap()));
    (record.options.units, record.options.dt) = ("gal".parse().ok(), Some(0.02));
    fs::create_dir(folder.path().join("models")).unwrap();
    let path = folder.path().join("models/b.toml");
    Structure::named("building").unwrap().save(&path, &[record], 1, false).unwrap();
    assert!(fs::read_to_string(&path).unwrap().contains("file = \"../r.txt\""));
    assert_eq!(read_model(&path).unwrap().files.len(), 2);
}
