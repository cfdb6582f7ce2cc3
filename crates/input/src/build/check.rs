//! Checks on single values.

use std::collections::HashMap;

use honegumi_model::{DVec3, Dof, DofSet, Plane};
use honegumi_text::{Diagnostic, Origin, excerpt};

use super::Result;
use crate::limits;
use crate::spec::Named;
use crate::syntax::suggest_value;

pub fn bounded(origin: &Origin, key: &str, value: f64) -> Result<f64> {
    if value.abs() <= limits::MAGNITUDE {
        return Ok(value);
    }
    Err(origin.error(
        format!("`{key}` is {value:e}, beyond the limit of {:e}", limits::MAGNITUDE),
        "check the number",
    ))
}

pub fn positive(origin: &Origin, key: &str, value: f64) -> Result<f64> {
    if value >= 1.0 / limits::MAGNITUDE {
        return bounded(origin, key, value);
    }
    Err(origin.error(format!("`{key}` is {value:?}, but must be positive"), "give a number above 0"))
}

pub fn not_negative(origin: &Origin, key: &str, value: f64) -> Result<f64> {
    if value >= 0.0 {
        return bounded(origin, key, value);
    }
    Err(origin.error(format!("`{key}` is {value:?}, but must not be negative"), "give 0 or more"))
}

pub fn ratio(origin: &Origin, key: &str, value: f64) -> Result<f64> {
    if (0.0..1.0).contains(&value) {
        return Ok(value);
    }
    Err(origin.error(format!("`{key}` is {value:?}, but must be from 0 to below 1"), "write 2 % as 0.02"))
}

pub fn count(origin: &Origin, key: &str, value: usize, most: usize) -> Result<usize> {
    if (1..=most).contains(&value) {
        return Ok(value);
    }
    Err(origin.error(
        format!("`{key}` is {value}, outside the limits of 1 and {most}"),
        "give a number between them",
    ))
}

/// A mode that the user counts from 1, counted from 0.
pub fn mode(origin: &Origin, number: usize) -> Result<usize> {
    Ok(count(origin, "mode", number, limits::MODES)? - 1)
}

/// Refuses a list that would grow beyond the limit.
pub fn room(origin: &Origin, what: &str, length: usize) -> Result {
    if length <= limits::ITEMS {
        return Ok(());
    }
    Err(origin.error(format!("this brings the {what} beyond the limit of {}", limits::ITEMS), "use fewer"))
}

pub fn vector(origin: &Origin, key: &str, parts: [f64; 3]) -> Result<DVec3> {
    parts.iter().try_for_each(|&part| bounded(origin, key, part).map(drop))?;
    Ok(parts.into())
}

pub fn unknown<'a>(
    origin: &Origin,
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    origin.error(format!("unknown {what} {}", excerpt(name)), suggest_value(name, known))
}

pub fn choice(origin: &Origin, what: &str, name: &str, known: &[&str]) -> Result<usize> {
    known
        .iter()
        .position(|&known| known == name)
        .ok_or_else(|| unknown(origin, what, name, known.iter().copied()))
}

/// The places of named tables in their list.
pub struct Names<'a> {
    what: &'static str,
    places: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn of<T>(what: &'static str, tables: &'a Option<Named<T>>) -> Self {
        Self { what, places: tables.iter().flatten().map(|(name, _)| name.as_str()).zip(0..).collect() }
    }

    pub fn find(&self, origin: &Origin, name: &str) -> Result<usize> {
        self.places.get(name).copied().ok_or_else(|| {
            let mut known: Vec<_> = self.places.keys().copied().collect();
            known.sort_unstable();
            unknown(origin, self.what, name, known)
        })
    }
}

/// Which of six names a text such as "ux uz" lists.
pub fn listed(origin: &Origin, what: &str, text: &str, names: &[&str; 6]) -> Result<[bool; 6]> {
    let mut found = [false; 6];
    for word in text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()) {
        found[choice(origin, what, &word.to_lowercase(), names)?] = true;
    }
    Ok(found)
}

/// The freedoms of the plane that "all" or "ux uz" names; there must be one.
pub fn freedoms(origin: &Origin, plane: Plane, text: &str) -> Result<DofSet> {
    let all = text.trim().eq_ignore_ascii_case("all");
    let named = if all { [true; 6] } else { listed(origin, "freedom", text, &Dof::NAMES)? };
    let set: DofSet = plane.freedoms().iter().filter(|&dof| named[dof as usize]).collect();
    if set == DofSet::default() {
        let cause = format!("{} names no freedom of this model", excerpt(text));
        return Err(origin.error(cause, format!("give \"all\" or some of {}", spelled(plane.freedoms()))));
    }
    Ok(set)
}

pub fn spelled(set: DofSet) -> String {
    set.iter().map(Dof::name).collect::<Vec<_>>().join(" ")
}

pub fn out_of_plane(origin: &Origin, plane: Plane, what: impl std::fmt::Display) -> Diagnostic {
    let remedy =
        format!("keep to the freedoms {}, or remove `plane` for a 3D model", spelled(plane.freedoms()));
    origin.error(format!("{what} leaves the model's plane"), remedy)
}

/// Values under `keys`, one for each freedom in order; those the plane lacks must be zero.
pub fn in_plane<const N: usize>(
    origin: &Origin,
    plane: Plane,
    keys: [&str; N],
    values: [Option<f64>; N],
) -> Result<[f64; N]> {
    if values.iter().all(Option::is_none) {
        return Err(origin.error("the row has no values", format!("give some of {}", keys.join(", "))));
    }
    let values = values.map(|value| value.unwrap_or(0.0));
    for ((dof, key), value) in Dof::ALL.into_iter().zip(keys).zip(values) {
        if bounded(origin, key, value)? != 0.0 && !plane.freedoms().contains(dof) {
            return Err(out_of_plane(origin, plane, format_args!("`{key}`")));
        }
    }
    Ok(values)
}

/// Refuses the first of the `given` keys that is not among the `allowed`.
pub fn applicable(origin: &Origin, given: &[&str], allowed: &[&str], to: &str) -> Result {
    match given.iter().find(|key| !allowed.contains(key)) {
        Some(key) => Err(inapplicable(origin, key, to)),
        None => Ok(()),
    }
}

pub fn inapplicable(origin: &Origin, key: &str, to: &str) -> Diagnostic {
    origin.error(format!("`{key}` does not apply to {to}"), "remove it")
}

pub fn missing(origin: &Origin, key: &str, from: &str) -> Diagnostic {
    origin.error(format!("`{key}` is missing from {from}"), format!("add `{key}`"))
}
