//! The names, axes and units of datasets.

use honegumi_model::results::{Array, Figure, Layout, Values};
use honegumi_model::{Component, Dof, Units};

/// An axis: its name and length.
pub(crate) type Axis = (&'static str, usize);

/// What the values of a dataset are. Some kinds add a labelled last axis.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    /// One unit, with `F` and `L` standing for the model's force and length.
    Plain(&'static str),
    /// Six freedoms: the unit of the translations, then of the rotations.
    Freedoms(&'static str, &'static str),
    SectionForces,
    /// So many of x, y and z.
    Directions(usize, &'static str),
    Energies,
}

pub(crate) const DISPLACEMENT: Quantity = Quantity::Freedoms("L", "rad");
pub(crate) const VELOCITY: Quantity = Quantity::Freedoms("L/s", "rad/s");
pub(crate) const ACCELERATION: Quantity = Quantity::Freedoms("L/s²", "rad/s²");
pub(crate) const FORCE: Quantity = Quantity::Freedoms("F", "F·L");
pub(crate) const HINGE_FORCE: Quantity = Quantity::Plain("F or F·L");
pub(crate) const HINGE_DEFORMATION: Quantity = Quantity::Plain("L or rad");
pub(crate) const NUMBER: Quantity = Quantity::Plain("");

/// A unit in the model's own names.
pub(crate) fn unit(units: &Units, pattern: &str) -> String {
    let name = |letter: char| match letter {
        'F' => units.force.into(),
        'L' => units.length.into(),
        other => other.to_string(),
    };
    pattern.chars().map(name).collect()
}

pub(crate) fn layout(units: &Units, path: impl Into<String>, axes: &[Axis], quantity: Quantity) -> Layout {
    let split = |first, second| vec![first, first, first, second, second, second];
    let (last, labels, patterns): (_, &[&str], _) = match quantity {
        Quantity::Plain(unit) => (None, &[], vec![unit]),
        Quantity::Freedoms(translation, rotation) => {
            (Some("freedom"), &Dof::NAMES, split(translation, rotation))
        }
        Quantity::SectionForces => (Some("component"), &Component::NAMES, split("F", "F·L")),
        Quantity::Directions(count, unit) => (Some("direction"), &["x", "y", "z"][..count], vec![unit]),
        Quantity::Energies => (Some("energy"), &super::energy::NAMES, vec!["F·L"]),
    };
    let axes = axes.iter().copied().chain(last.map(|name| (name, labels.len())));
    Layout {
        path: path.into(),
        shape: axes.clone().map(|axis| axis.1).collect(),
        axes: axes.map(|axis| axis.0.into()).collect(),
        labels: labels.iter().map(|&label| label.into()).collect(),
        units: patterns.into_iter().map(|pattern| unit(units, pattern)).collect(),
        codes: false,
    }
}

/// Hands whole datasets to a sink, under one group.
pub(crate) struct Writer<'a> {
    pub sink: &'a mut dyn honegumi_model::results::Sink,
    pub units: Units,
    pub group: String,
}

pub(crate) type Written = Result<(), honegumi_model::results::SinkError>;

impl Writer<'_> {
    pub fn reals(
        &mut self,
        path: &str,
        axes: &[Axis],
        quantity: Quantity,
        values: impl IntoIterator<Item = f64>,
    ) -> Written {
        self.write(path, axes, quantity, Values::Real(values.into_iter().collect()))
    }

    pub fn integers(
        &mut self,
        path: &str,
        axes: &[Axis],
        quantity: Quantity,
        values: impl IntoIterator<Item = i64>,
    ) -> Written {
        self.write(path, axes, quantity, Values::Integer(values.into_iter().collect()))
    }

    fn write(&mut self, path: &str, axes: &[Axis], quantity: Quantity, values: Values) -> Written {
        self.sink.array(Array {
            layout: layout(&self.units, format!("{}/{path}", self.group), axes, quantity),
            values,
        })
    }
}

/// What a stage has to say at its end.
#[derive(Default)]
pub(crate) struct Remarks {
    pub figures: Vec<Figure>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Remarks {
    pub fn figure(&mut self, key: &str, value: f64, unit: String, place: String) {
        self.figures.extend(value.is_finite().then(|| Figure::new(key, value, unit, place)));
    }
}

/// A number to so many significant digits, without an exponent where that is readable.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let order = value.abs().log10().floor();
    if (-4.0..9.0).contains(&order) {
        format!("{value:.*}", (digits as f64 - 1.0 - order).max(0.0) as usize)
    } else if value == 0.0 {
        "0".into()
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// The first few of `items`, and how many more there are.
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const MOST: usize = 12;
    let more = items.len().saturating_sub(MOST);
    let listed = items.take(MOST).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{listed} and {more} more") } else { listed }
}

/// "member 3", or "members 3, 4".
pub(crate) fn members(ids: impl ExactSizeIterator<Item = i64>) -> String {
    format!("member{} {}", if ids.len() == 1 { "" } else { "s" }, some_of(ids.map(|id| id.to_string())))
}
