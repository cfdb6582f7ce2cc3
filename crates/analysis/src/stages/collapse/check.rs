//! What a collapse stage asks of its model.

use honegumi_model::{Geometry, StageKind};
use honegumi_text::Diagnostic;

use crate::structure::Structure;

/// Refuses what the flexibility method cannot follow.
pub(crate) fn check(structure: &Structure, index: usize) -> Result<(), Diagnostic> {
    let (model, hinges) = (&structure.model, structure.members.hinges());
    let stage = &model.stages[index];
    let refuse = |cause: &str, remedy: &str| {
        Err(stage.origin.error(format!("collapse stage `{}` {cause}", stage.name), remedy))
    };
    let instead = "use a static stage under displacement or arc-length control";
    if hinges.is_empty() {
        refuse("needs hinges, but no member has any", "give members `hinges`")
    } else if model.geometry != Geometry::Linear {
        refuse("needs linear geometry", instead)
    } else if hinges.iter().any(|hinge| hinge.hardening.is_none()) {
        refuse("needs bilinear springs or surfaces, but a hinge has another law", instead)
    } else if model.links.iter().any(|link| !model.devices[link.device].is_linear()) {
        refuse("needs linear links, but a device is not linear", instead)
    } else if index + 1 < model.stages.len() && hinges.iter().any(|hinge| hinge.hardening != Some(0.0)) {
        refuse(
            "leaves hardening out, so no stage can go on from it",
            "put it last, or set every hinge's `ratio` to 0",
        )
    } else if let Some(next) = model
        .stages
        .get(index + 1)
        .filter(|next| matches!(next.kind, StageKind::Modal { .. } | StageKind::Buckling { .. }))
    {
        refuse(
            &format!("leaves a mechanism, which has no modes for stage `{}` to find", next.name),
            "put that stage first, or take some load off in a static stage between them",
        )
    } else {
        Ok(())
    }
}
