//! Ordinary, editable model files of buildings, grillages and bridges.
//!
//! ```
//! use honegumi_input::generate::{Building, RecordFile, Structure};
//!
//! let building = Structure::Building(Building { storeys: 3, ..Building::default() });
//! let text = building.to_toml(&[RecordFile::new("kobe.AT2")])?;
//! assert!(text.contains("[sections.column]"));
//! # Ok::<(), honegumi_input::generate::GenerateError>(())
//! ```

mod bridge;
mod building;
mod deck;
mod grillage;
mod quake;
mod save;
mod sheet;

use std::fmt;

use honegumi_text::Diagnostic;

pub use self::bridge::Bridge;
pub use self::building::{Building, Law};
pub use self::deck::Deck;
pub use self::grillage::Grillage;
pub use self::quake::{Quake, RecordFile};
use crate::limits;

/// What to generate.
#[derive(Clone, Debug)]
pub enum Structure {
    /// A moment frame.
    Building(Building),
    /// A bridge deck.
    Grillage(Grillage),
    /// A deck on bearings and piers.
    Bridge(Bridge),
}

impl Structure {
    /// The names of the benchmark models.
    pub const BENCHMARKS: [&'static str; 6] =
        ["tower20", "tower20-floors", "tower50", "tower50-wide", "viaduct", "viaduct-million"];

    /// One of the [`BENCHMARKS`](Self::BENCHMARKS), or the default `building`, `grillage` or `bridge`.
    pub fn named(name: &str) -> Option<Self> {
        let quake = |scale, duration, period| Quake { scale, duration: Some(duration), period: Some(period) };
        let tower = |storeys, bays, strength, quake| Building {
            storeys,
            bays: [bays; 2],
            strength,
            quake,
            ..Building::default()
        };
        let tower20 = tower(20, 6, 1.0, quake(2.5, 20.0, 2.3));
        let viaduct = Grillage {
            deck: Deck {
                girders: 20,
                spans: 40,
                span: 15.0 * 160f64.to_radians(),
                angle: 160.0,
                ..Deck::default()
            },
            weight: 0.8,
            quake: quake(2.0, 10.0, 0.5),
            ..Grillage::default()
        };
        Some(match name {
            "building" => Self::Building(Building::default()),
            "grillage" => Self::Grillage(Grillage::default()),
            "bridge" => Self::Bridge(Bridge::default()),
            "tower20" => Self::Building(tower20),
            "tower20-floors" => Self::Building(Building { floors: true, eccentricity: 0.08, ..tower20 }),
            "tower50" => Self::Building(tower(50, 10, 0.6, quake(2.5, 10.0, 3.7))),
            "tower50-wide" => Self::Building(tower(50, 20, 0.6, quake(2.5, 10.0, 3.7))),
            "viaduct" => Self::Grillage(viaduct),
            "viaduct-million" => {
                let deck = Deck { girders: 40, spans: 425, ..viaduct.deck };
                Self::Grillage(Grillage { deck, spatial: true, ..viaduct })
            }
            _ => return None,
        })
    }

    /// The directions that records shake it in, in order.
    pub fn directions(&self) -> &'static [&'static str] {
        match self {
            Self::Building(building) => building.directions(),
            Self::Grillage(grillage) => grillage.directions(),
            Self::Bridge(_) => Bridge::DIRECTIONS,
        }
    }

    /// The model file, with one record for each of the first [`directions`](Self::directions). Their paths
    /// are written as they are.
    pub fn to_toml(&self, records: &[RecordFile]) -> Result<String, GenerateError> {
        let directions = self.directions();
        if !(1..=directions.len()).contains(&records.len()) {
            let (most, names) = (directions.len(), directions.join(", "));
            return Err(GenerateError::Option(format!(
                "give from 1 to {most} records, for the directions {names}"
            )));
        }
        match self {
            Self::Building(building) => building.to_toml(records),
            Self::Grillage(grillage) => grillage.to_toml(records),
            Self::Bridge(bridge) => bridge.to_toml(records),
        }
    }
}

/// Why a model was not generated.
#[derive(Debug)]
pub enum GenerateError {
    /// An option that makes no sense, or a file in the way.
    Option(String),
    /// A record that cannot be read, or a path that cannot be the output.
    File(Diagnostic),
    /// A file that cannot be written.
    Write(String),
}

impl fmt::Display for GenerateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Option(message) | Self::Write(message) => f.write_str(message),
            Self::File(diagnostic) => diagnostic.fmt(f),
        }
    }
}

impl std::error::Error for GenerateError {}

fn within(name: &str, value: f64, least: f64, most: f64) -> Result<(), GenerateError> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(GenerateError::Option(format!("{name} is {value}; give from {least} to {most}")))
}

/// Keeps the file within what can be read back.
fn fits(nodes: f64) -> Result<(), GenerateError> {
    within("the number of nodes", nodes, 1.0, limits::GENERATED_NODES as f64)
}
