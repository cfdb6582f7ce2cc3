//! Static stages and pushovers.

use honegumi_model::{Control, DVec3, Dof, LateralPattern, Level, Method, NodeDof, PatternShape, Static};
use honegumi_text::Origin;

use super::stages::{method, or_default, required, unwanted};
use super::{Builder, Result, check};
use crate::spec::{AxisName, ControlName, Either, FreedomSpec, PatternName, Pick, StageSpec};
use crate::{Located, limits};

const STATIC_STEPS: usize = 10;
const PUSHOVER_STEPS: usize = 100;
const ARC_LENGTH_STEPS: usize = 2000;

impl Builder {
    pub(super) fn static_stage(&self, stage: &mut Located<StageSpec>) -> Result<Static> {
        let only_builds = stage.loads.is_none() && (stage.add.is_some() || stage.remove.is_some());
        let loads = if only_builds {
            or_default(&mut stage.value.steps, 1, &stage.origin);
            Vec::new()
        } else {
            self.combination(required(&stage.loads, "loads", &stage.origin)?)?
        };
        let control = self.control(stage)?;
        if only_builds && !matches!(control, Control::Load) {
            return Err(check::missing(&stage.origin, "loads", "a stage with `control`"));
        }
        if !matches!(control, Control::ArcLength { .. } | Control::FixedArc { .. }) {
            or_default(&mut stage.value.path, vec![1.0], &stage.origin);
        }
        Ok(Static { loads, ..stepping(stage, control, STATIC_STEPS)? })
    }

    pub(super) fn pushover(&self, stage: &mut Located<StageSpec>) -> Result<Static> {
        let origin = &stage.origin.clone();
        self.require_mass(origin, "pushover")?;
        let direction = or_default(&mut stage.direction, AxisName::X, origin);
        let dof = Dof::ALL[**direction as usize];
        if dof == Dof::Uz {
            return Err(direction.error("a pushover cannot push along z", "give \"x\" or \"y\""));
        }
        if !self.model.plane.freedoms().contains(dof) {
            return Err(check::out_of_plane(
                &direction.origin,
                self.model.plane,
                "the pushover's `direction`",
            ));
        }
        let pattern = Some(LateralPattern { direction: dof as usize, shape: self.pattern(stage)? });
        if stage.control.is_none() {
            let node = Pick::Id(self.model.nodes[self.roof_node(origin)?].id);
            stage.control =
                Some(Located::new(Either::Long(FreedomSpec { node, dof: dof.name().into() }), origin));
        }
        let control = self.control(stage)?;
        if let Control::Displacement(NodeDof { node, .. }) = control {
            for (key, given) in [("target", &stage.target), ("drift", &stage.drift)] {
                if let Some(zero) = given.as_ref().filter(|given| given.value == 0.0) {
                    return Err(
                        zero.error(format!("`{key}` is 0, where the stage starts"), "say how far to push")
                    );
                }
            }
            if let Some(drift) = stage.drift.as_ref().filter(|drift| drift.abs() >= 1.0) {
                return Err(
                    drift.error(format!("`drift` is {}, but is a ratio", **drift), "write 2 % as 0.02")
                );
            }
            let target = match (stage.path.is_some(), stage.target.take(), stage.drift.take()) {
                (true, None, None) => None,
                (false, Some(target), None) => Some(target),
                (false, None, Some(drift)) => {
                    Some(Located::new(*drift * self.height(node, &drift.origin)?, &drift.origin))
                }
                _ => {
                    return Err(origin.error(
                        "a pushover needs one of `target`, `drift` and `path`",
                        "give exactly one of them",
                    ));
                }
            };
            stage.path =
                target.map(|target| Located::new(vec![*target], &target.origin)).or(stage.path.take());
        } else {
            unwanted(&stage.target, "target", "a pushover without a controlled freedom")?;
            unwanted(&stage.drift, "drift", "a pushover without a controlled freedom")?;
        }
        Ok(Static { pattern, ..stepping(stage, control, PUSHOVER_STEPS)? })
    }

    fn pattern(&self, stage: &mut Located<StageSpec>) -> Result<PatternShape> {
        let pattern = or_default(&mut stage.value.pattern, PatternName::Triangular, &stage.origin).clone();
        if *pattern != PatternName::Modal {
            unwanted(&stage.mode, "mode", "a pattern other than \"modal\"")?;
        }
        if *pattern != PatternName::Ai {
            unwanted(&stage.period, "period", "a pattern other than \"ai\"")?;
        }
        if matches!(*pattern, PatternName::Triangular | PatternName::Ai) {
            self.base_and_roof(&pattern.origin, "this `pattern`")?;
        }
        let mode = stage.mode.as_ref().map(|mode| check::mode(&mode.origin, **mode));
        let period = stage.period.as_ref().map(|period| check::positive(&period.origin, "period", **period));
        Ok(match *pattern {
            PatternName::Uniform => PatternShape::Uniform,
            PatternName::Triangular => PatternShape::Triangular,
            PatternName::Modal => PatternShape::Modal(mode.transpose()?),
            PatternName::Ai => PatternShape::Ai(period.transpose()?),
        })
    }

    fn base_and_roof(&self, origin: &Origin, user: &str) -> Result<(&Level, &Level)> {
        let none = || {
            if self.model.supports.is_empty() && self.model.links.iter().all(|link| link.i.is_some()) {
                return origin.error("the model has no supports to push against", "give `supports`");
            }
            origin.error(format!("{user} needs storeys, and none were found"), "declare them with `levels`")
        };
        self.model.levels.first().zip(self.model.levels.last()).ok_or_else(none)
    }

    /// The node nearest to the middle of the top level.
    fn roof_node(&self, origin: &Origin) -> Result<usize> {
        let nodes = &self.base_and_roof(origin, "a pushover without `control`")?.1.nodes;
        let at = |node: usize| self.model.nodes[node].position;
        let middle = nodes.iter().map(|&node| at(node)).sum::<DVec3>() / nodes.len() as f64;
        let nearest =
            nodes.iter().copied().min_by(|&a, &b| at(a).distance(middle).total_cmp(&at(b).distance(middle)));
        nearest.ok_or_else(|| check::missing(origin, "control", "the stage"))
    }

    /// A node's height above the base.
    fn height(&self, node: usize, origin: &Origin) -> Result<f64> {
        let base = self.base_and_roof(origin, "`drift`")?.0;
        let level = self.model.levels.iter().find(|level| level.nodes.contains(&node));
        let height = level.map_or(self.model.nodes[node].position.z, |level| level.z) - base.z;
        (height > 0.0)
            .then_some(height)
            .ok_or_else(|| origin.error("the control is not above the base", "give `target`"))
    }

    fn control(&self, stage: &mut Located<StageSpec>) -> Result<Control> {
        let control =
            or_default(&mut stage.value.control, Either::Short(ControlName::Load), &stage.origin).clone();
        if let (Either::Short(ControlName::ArcLength), Some(length)) = (&control.value, &stage.arc_length) {
            unwanted(&stage.until, "until", "steps of a given `arc_length`")?;
            required(&stage.steps, "steps", &stage.origin)?;
            let weight = stage.load_weight.as_ref();
            let weight = weight.map(|weight| check::not_negative(&weight.origin, "load_weight", **weight));
            return Ok(Control::FixedArc {
                length: check::positive(&length.origin, "arc_length", **length)?,
                load_weight: weight.transpose()?.unwrap_or(0.0),
            });
        }
        unwanted(&stage.arc_length, "arc_length", "a stage without arc-length control")?;
        unwanted(&stage.load_weight, "load_weight", "a stage without `arc_length`")?;
        let control = match &control.value {
            Either::Short(ControlName::Load) => Control::Load,
            Either::Long(at) => Control::Displacement(self.controlled(&control.origin, &at.node, &at.dof)?),
            Either::Short(ControlName::ArcLength) => {
                let until = required(&stage.until, "until", &control.origin)?;
                let value = check::bounded(&until.origin, "value", until.value.value)?;
                if value == 0.0 {
                    return Err(until.error(
                        "`until` has a `value` of 0, where the stage starts",
                        "give the displacement to reach",
                    ));
                }
                return Ok(Control::ArcLength {
                    until: self.controlled(&until.origin, &until.node, &until.dof)?,
                    value,
                });
            }
        };
        unwanted(&stage.until, "until", "a stage without arc-length control").map(|()| control)
    }

    fn controlled(&self, origin: &Origin, node: &Pick, dof: &str) -> Result<NodeDof> {
        let node = self.nodes.one(origin, node)?;
        let dof = Dof::ALL[check::choice(origin, "freedom", &dof.to_lowercase(), &Dof::NAMES)?];
        let what = format!("the controlled freedom, {} of node {},", dof.name(), self.model.nodes[node].id);
        if !self.model.plane.freedoms().contains(dof) {
            Err(check::out_of_plane(origin, self.model.plane, what))
        } else if self.held()[node].contains(dof) {
            Err(origin.error(
                format!("{what} is supported"),
                "choose a free one; to move a support, use `settlement`",
            ))
        } else {
            Ok(NodeDof { node, dof })
        }
    }
}

/// The stage without its loads.
fn stepping(stage: &mut Located<StageSpec>, control: Control, default_steps: usize) -> Result<Static> {
    let method = method(stage);
    let (path, default_steps) = if let Control::ArcLength { .. } | Control::FixedArc { .. } = control {
        unwanted(&stage.path, "path", "arc-length control")?;
        if method != Method::Converged {
            unwanted(&stage.method, "method", "arc-length control, which always converges")?;
        }
        (Vec::new(), ARC_LENGTH_STEPS)
    } else {
        let path = required(&stage.path, "path", &stage.origin)?;
        if path.is_empty() {
            return Err(path.error("`path` has no targets", "list at least one"));
        } else if !matches!(control, Control::Load) && path.iter().all(|&target| target == 0.0) {
            return Err(
                path.error("`path` never leaves 0, where the stage starts", "give a target other than 0")
            );
        }
        (
            path.iter().map(|&target| check::bounded(&path.origin, "path", target)).collect::<Result<_>>()?,
            default_steps,
        )
    };
    let steps = or_default(&mut stage.value.steps, default_steps, &stage.origin);
    let steps = check::count(&steps.origin, "steps", **steps, limits::STEPS / path.len().max(1))?;
    Ok(Static { loads: Vec::new(), pattern: None, control, path, steps, method })
}
