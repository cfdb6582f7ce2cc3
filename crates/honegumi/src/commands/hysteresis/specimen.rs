//! The device under test, from the command line or from a model.

use std::collections::BTreeMap;
use std::path::Path;

use honegumi_input::{FORMAT, Located, parse_document, read_document, read_model, suggest};
use honegumi_laws::{Device, DeviceSpec};
use honegumi_model::Dof;
use honegumi_text::{Diagnostic, Origin, excerpt, nearest};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::failure::Failure;

const ISOLATORS: [&str; 2] = ["lead-rubber", "friction-pendulum"];

/// A device, the freedom that is driven, and the deformations at which the others are held.
#[derive(Clone)]
pub struct Specimen {
    pub name: String,
    pub device: Device,
    pub freedom: usize,
    pub deformation: [f64; 6],
}

/// All that is read from a model file.
#[derive(Deserialize)]
struct Devices<T> {
    #[serde(default = "BTreeMap::new")]
    devices: BTreeMap<String, T>,
}

#[derive(Deserialize)]
struct Named {
    law: String,
}

/// A complaint about the command line, which has no file or line to name.
fn about_keys(cause: &str, remedy: &str) -> Failure {
    let wrappers = ["in `uy`", "in `isolator`", "in `only`"];
    let bare = wrappers.iter().find_map(|wrapper| cause.strip_prefix(wrapper)).unwrap_or(cause);
    Failure::usage(format!("{}\n  remedy: {remedy}", bare.trim_start_matches([':', ',', ' '])))
}

/// Reads `table` as the only device of a model.
fn parse<T: DeserializeOwned>(table: &str) -> Result<T, Failure> {
    let text = format!("format = {FORMAT}\ndevices.only = {table}");
    let parsed: Result<Devices<T>, Diagnostic> = parse_document(&text, Path::new(""), FORMAT);
    let mut devices = parsed.map_err(|error| about_keys(&error.cause, &error.remedy))?.devices;
    devices.remove("only").ok_or_else(|| Failure::usage("give the keys of one law"))
}

impl Specimen {
    /// From the keys of one part or one isolator, with or without their braces.
    pub fn from_keys(keys: &str) -> Result<Self, Failure> {
        if !keys.contains('=') {
            let remedy =
                "write keys as in 'law = \"bilinear\", stiffness = 100, yield = 10', or give --model";
            return Err(about_keys(&format!("{} is not a list of keys", excerpt(keys)), remedy));
        }
        let table = if keys.trim_start().starts_with('{') { keys.into() } else { format!("{{ {keys} }}") };
        let Named { law } = parse(&table)?;
        let place =
            if ISOLATORS.contains(&&*law) || nearest(&law, ISOLATORS).is_some() { "isolator" } else { "uy" };
        let spec: DeviceSpec = parse(&format!("{{ {place} = {table} }}"))?;
        let device = spec.build().map_err(|error| about_keys(&error.cause, &error.remedy))?;
        Ok(Self { name: law, device, freedom: 1, deformation: [0.0; 6] })
    }

    pub fn from_model(path: &Path, name: &str, freedom: Option<&str>) -> Result<Self, Failure> {
        let metres = read_model(path)?.model.units.metres;
        let Devices::<Located<DeviceSpec>> { devices } = read_document(path, FORMAT)?;
        let spec = devices.get(name).ok_or_else(|| {
            let remedy = suggest(name, devices.keys().map(String::as_str));
            Origin::file(path).error(format!("there is no device {}", excerpt(name)), remedy)
        })?;
        let device = spec.build_in(metres).map_err(|error| spec.error(error.cause, error.remedy))?;
        let asked = |index: &usize| freedom.is_none_or(|freedom| freedom == Dof::NAMES[*index]);
        let Some(index) = [1, 0, 2, 3, 4, 5].into_iter().filter(asked).find(|&index| device.acts_in(index))
        else {
            let cause = format!("device {} has no part in that freedom", excerpt(name));
            return Err(spec.error(cause, "choose another --freedom").into());
        };
        Ok(Self {
            name: format!("{name}, {}", Dof::NAMES[index]),
            device,
            freedom: index,
            deformation: [0.0; 6],
        })
    }

    /// Holds a friction pendulum under `compression`, without which it would carry nothing.
    pub fn compress(&mut self, compression: Option<f64>) -> Result<(), Failure> {
        let bearing = self.device.bearing_stiffness().filter(|_| matches!(self.freedom, 1 | 2));
        self.deformation[0] = match (bearing, compression) {
            (Some(stiffness), Some(force)) => -force / stiffness,
            (None, None) => 0.0,
            (Some(_), None) => {
                return Err(Failure::usage("a friction pendulum needs its load; give --compression"));
            }
            (None, Some(_)) => {
                return Err(Failure::usage(
                    "only a friction pendulum's shear depends on --compression; remove it",
                ));
            }
        };
        Ok(())
    }
}
