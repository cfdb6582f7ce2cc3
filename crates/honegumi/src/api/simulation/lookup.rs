//! From ids and keys to what the analysis takes.

use std::path::Path;

use honegumi_input::{Input, model_from_keys, suggest};
use honegumi_model::Stage;
use honegumi_text::excerpt;

use super::outline::outline;
use crate::api::builder::drop_nulls;
use crate::{Error, Model, Value, json};

pub struct Lookup {
    model: Model,
    nodes: Places,
    /// By the id of the node.
    supports: Places,
    /// The keys of the model with its files inside it, so that a stage never sees a file that has since changed.
    resolved: Option<Value>,
    /// Their [`outline`].
    outline: Option<Value>,
}

/// Ids and their places, in the order of the ids. Queries come in every step, and a search is quicker than a hash.
struct Places(Vec<(i64, usize)>);

impl Places {
    fn of(ids: impl Iterator<Item = i64>) -> Self {
        let mut places: Vec<_> = ids.zip(0..).collect();
        places.sort_unstable();
        Self(places)
    }

    fn find(&self, id: i64) -> Option<usize> {
        let &(found, place) = self.0[..self.0.partition_point(|entry| entry.0 <= id)].last()?;
        (found == id).then_some(place)
    }
}

/// A stage that has passed its checks.
pub struct Resolved {
    pub stage: Stage,
    /// The model of which it is a stage, in the [`Detail`] that was asked for or more.
    pub input: std::sync::Arc<Input>,
}

/// How much of the model must come with a stage.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Whole,
    Outline,
}

impl Lookup {
    pub fn new(model: &Model) -> Self {
        let honegumi_model::Model { nodes, supports, .. } = &model.input.model;
        Self {
            model: model.clone(),
            nodes: Places::of(nodes.iter().map(|node| node.id)),
            supports: Places::of(supports.iter().map(|support| nodes[support.node].id)),
            resolved: None,
            outline: None,
        }
    }

    pub fn node(&self, id: i64) -> Result<usize, Error> {
        self.nodes.find(id).ok_or_else(|| Error::Usage(format!("there is no node {id}")))
    }

    pub fn support(&self, node: i64) -> Result<usize, Error> {
        self.node(node)?;
        self.supports.find(node).ok_or_else(|| Error::Usage(format!("node {node} has no support")))
    }

    /// One of the model's stages by its name, or any stage by its keys. One without a name gets `number`.
    pub fn stage(&mut self, mut stage: Value, number: usize, detail: Detail) -> Result<Resolved, Error> {
        if let Some(name) = stage.as_str() {
            return self.own_stage(name);
        }
        if let Some(keys) = stage.as_object_mut() {
            keys.entry("name").or_insert_with(|| format!("stage {number}").into());
        }
        // Only the whole model's refusal counts.
        if detail == Detail::Outline
            && let Ok(resolved) = self.in_outline(&stage)
        {
            return Ok(resolved);
        }
        let keys = match &mut self.resolved {
            Some(keys) => keys,
            empty => empty.insert(resolved_keys(&self.model.input)?),
        };
        checked(&stage, keys, self.model.builder().folder())
    }

    fn in_outline(&mut self, stage: &Value) -> Result<Resolved, Error> {
        let input = &self.model.input;
        let keys = match &mut self.outline {
            Some(keys) => keys,
            empty if input.files.is_empty() => empty.insert(outline(self.model.builder().keys())),
            empty => empty.insert(outline(&resolved_keys(input)?)),
        };
        checked(stage, keys, self.model.builder().folder())
    }

    fn own_stage(&self, name: &str) -> Result<Resolved, Error> {
        let model = &self.model.input.model;
        let stage = model.stages.iter().find(|stage| stage.name == name).ok_or_else(|| {
            let known = model.stages.iter().map(|stage| stage.name.as_str());
            model.origin.error(format!("there is no stage {}", excerpt(name)), suggest(name, known))
        })?;
        Ok(Resolved { stage: stage.clone(), input: self.model.input.clone() })
    }
}

/// Checks a `stage` as the only one of the model with these `keys`.
fn checked(stage: &Value, keys: &mut Value, folder: &Path) -> Result<Resolved, Error> {
    keys["stages"] = json!([stage]);
    let input = model_from_keys(keys, folder)?;
    Ok(Resolved { stage: input.model.stages[0].clone(), input: input.into() })
}

/// A model's keys with its defaults filled in and its files inside it.
pub fn resolved_keys(input: &Input) -> Result<Value, Error> {
    let mut keys = serde_json::from_str(&input.resolved).map_err(|error| Error::System(error.into()))?;
    drop_nulls(&mut keys);
    Ok(keys)
}
