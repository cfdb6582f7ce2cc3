//! The node that moves most in a stage.

use honegumi_model::Dof;

use super::largest;
use crate::source::{Entity, Read, Stage};

/// A movement of this share of the largest serves as well as the largest.
const ALIKE: f64 = 0.9;

/// Of the nodes that a stage wrote, the one that goes furthest from where the stage found it.
pub(in crate::page) struct Peak {
    pub node: usize,
    /// The freedom in which it does: a translation, unless nothing translates.
    pub dof: usize,
    /// The history of each of its freedoms.
    pub histories: Vec<Vec<f64>>,
}

impl Peak {
    pub fn find(stage: &Stage<'_>) -> Read<Option<Self>> {
        let Some(history) = stage.history("displacement", Entity::Node, 6)? else { return Ok(None) };
        let start = history.row(0)?;
        let mut bounds = stage.envelope("displacement", Entity::Node, 6)?;
        if bounds.is_empty() {
            // A stage that was stopped short may have no envelopes.
            bounds = super::pairs(&start, &history.row(stage.progress.len() - 1)?);
        }
        let range = |&(node, dof): &(usize, usize)| {
            largest(&bounds[6 * node + dof].map(|bound| bound - start[6 * node + dof]))
        };
        let most = |first: usize| {
            let places =
                history.written.iter().flat_map(|&node| (first..first + 3).map(move |dof| (node, dof)));
            places.filter(|place| range(place) > 0.0).max_by(|a, b| range(a).total_cmp(&range(b)))
        };
        let most = most(0).or_else(|| most(3)).unwrap_or((history.written[0], 0));
        // Many nodes of a floor move alike, so keep to the one that the headline names.
        let alike = |place: &(usize, usize)| {
            most.1 < 3 && history.written.contains(&place.0) && range(place) >= ALIKE * range(&most)
        };
        let (node, dof) = headline(stage).filter(alike).unwrap_or(most);
        Ok(Some(Self { node, dof, histories: history.components(node)? }))
    }

    /// The row in which it is furthest from there.
    pub fn row(&self) -> usize {
        let history = &self.histories[self.dof];
        let distance = |row: &usize| (history[*row] - history[0]).abs();
        (0..history.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }
}

/// The node and the freedom of the stage's peak displacement, whose place reads `node 12, ux`.
fn headline(stage: &Stage<'_>) -> Option<(usize, usize)> {
    let figure = stage.summary.figures.iter().find(|figure| figure.key == "peak_displacement")?;
    let (id, dof) = figure.place.strip_prefix("node ")?.split_once(", ")?;
    let id: i64 = id.parse().ok()?;
    let node = stage.source.structure.node_ids.iter().position(|&other| other == id)?;
    Some((node, Dof::NAMES.iter().position(|&name| name == dof)?))
}
