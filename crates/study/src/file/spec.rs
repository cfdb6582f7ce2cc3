//! The study file as written.

use honegumi_input::{GroundSpec, Located, OutputSpec};
use serde::Deserialize;
use serde::de::IgnoredAny;

pub type Numbers = Located<Vec<Located<f64>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct StudySpec {
    /// Checked by the reader.
    #[serde(rename = "format")]
    _format: u32,
    pub title: Option<String>,
    pub model: Located<String>,
    pub stage: Option<Located<String>>,
    pub intensity: Option<Located<IntensitySpec>>,
    pub scales: Option<Numbers>,
    pub targets: Option<Numbers>,
    pub ida: Option<Located<IdaSpec>>,
    pub output: Option<OutputSpec>,
    pub motions: Located<Vec<Located<MotionSpec>>>,
}

/// The keys that tell a study from a model.
#[derive(Deserialize)]
pub struct Marks {
    pub model: Option<String>,
    pub motions: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct MotionSpec {
    pub name: Option<String>,
    pub ground: Vec<Located<GroundSpec>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct IntensitySpec {
    pub measure: MeasureName,
    pub unit: Located<String>,
    pub period: Option<Located<f64>>,
    pub damping: Option<Located<f64>>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum MeasureName {
    Pga,
    Pgv,
    Sa,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct IdaSpec {
    pub step: Located<f64>,
    pub max: Located<f64>,
    pub start: Option<Located<f64>>,
    pub tolerance: Option<Located<f64>>,
}
