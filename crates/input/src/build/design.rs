//! Spectrum and combination stages.

use std::sync::Arc;

use honegumi_model::{DirectionRule, Dof, ModeRule, NamedCombination, Spectrum, SpectrumCurve, Units};
use honegumi_records::{GroundType, Target};
use honegumi_text::{Origin, excerpt};

use super::stages::{or_default, required, unwanted};
use super::{Builder, Result, check};
use crate::spec::{CodeSpec, DirectionRuleName, ModeRuleName, Rows, StageSpec};
use crate::{Located, limits};

/// The damping ratio by default, and that of the codes' spectra.
const DAMPING: f64 = 0.05;
/// ASCE 7's long-period transition by default, in seconds.
const LONG_PERIOD: f64 = 8.0;
/// No code has a greater acceleration than this, in g.
const STRONGEST: f64 = 10.0;

impl Builder {
    pub(super) fn combinations(&self, stage: &Located<StageSpec>) -> Result<Vec<NamedCombination>> {
        let rows = required(&stage.combinations, "combinations", &stage.origin)?;
        if rows.is_empty() {
            return Err(rows.error("`combinations` is empty", "give rows of `name` and `loads`"));
        }
        let mut names = std::collections::HashSet::new();
        let mut combinations = Vec::new();
        for row in rows.iter() {
            if !names.insert(&row.name) {
                let cause = format!("duplicate combination name {}", excerpt(&row.name));
                return Err(row.error(cause, "give each its own name"));
            }
            combinations
                .push(NamedCombination { name: row.name.clone(), loads: self.combination(&row.loads)? });
        }
        Ok(combinations)
    }

    pub(super) fn spectrum(&mut self, stage: &mut Located<StageSpec>) -> Result<Spectrum> {
        let origin = &stage.origin.clone();
        self.require_mass(origin, "spectrum")?;
        let modes = required(&stage.modes, "modes", origin)?;
        let modes = check::count(&modes.origin, "modes", **modes, limits::MODES)?;
        let curve = match (&stage.spectrum, &stage.code) {
            (Some(points), None) => tabulated(points)?,
            (None, Some(code)) => of_code(code, &self.model.units)?,
            _ => {
                return Err(
                    origin.error("the stage needs one of `spectrum` and `code`", "give exactly one of them")
                );
            }
        };
        let damping = damping(stage)?;
        if stage.code.is_some() && damping != DAMPING {
            let text =
                "the `code` spectrum stays that for 5 % damping; `scale` can correct it for another ratio";
            self.warn(origin, text);
        }
        Ok(Spectrum {
            modes,
            curve,
            scales: self.scales(stage)?,
            damping,
            mode_rule: match **or_default(&mut stage.combine, ModeRuleName::Cqc, origin) {
                ModeRuleName::Cqc => ModeRule::Cqc,
                ModeRuleName::Srss => ModeRule::Srss,
            },
            direction_rule: match **or_default(&mut stage.combine_directions, DirectionRuleName::Srss, origin)
            {
                DirectionRuleName::Srss => DirectionRule::Srss,
                DirectionRuleName::Thirty => DirectionRule::Thirty,
            },
            missing_mass: **or_default(&mut stage.missing_mass, false, origin),
        })
    }

    /// The factor on the spectrum along x, y and z.
    fn scales(&self, stage: &Located<StageSpec>) -> Result<[f64; 3]> {
        let mut given = [None; 3];
        let origin = match &stage.directions {
            Some(directions) => {
                unwanted(&stage.direction, "direction", "a stage with `directions`")?;
                given = [directions.x, directions.y, directions.z];
                &directions.origin
            }
            None => {
                let direction = required(&stage.direction, "direction", &stage.origin)?;
                given[**direction as usize] = Some(1.0);
                &direction.origin
            }
        };
        if given == [None; 3] {
            return Err(origin.error("`directions` is empty", "give factors, as in `{ x = 1.0, y = 1.0 }`"));
        }
        let common =
            stage.scale.as_ref().map_or(Ok(1.0), |own| check::positive(&own.origin, "scale", **own))?;
        let mut scales = [0.0; 3];
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let Some(own) = given[axis] else { continue };
            if !self.model.plane.freedoms().contains(Dof::ALL[axis]) {
                return Err(check::out_of_plane(origin, self.model.plane, format!("shaking along {name}")));
            }
            scales[axis] = common * check::positive(origin, name, own)?;
        }
        Ok(scales)
    }
}

fn damping(stage: &StageSpec) -> Result<f64> {
    let Some(spec) = &stage.damping else { return Ok(DAMPING) };
    check::applicable(&spec.origin, &spec.given(), &["ratio"], "the damping of a spectrum stage")?;
    let ratio = check::positive(&spec.origin, "ratio", spec.ratio.unwrap_or(DAMPING))?;
    check::ratio(&spec.origin, "ratio", ratio)
}

/// A spectrum that is linear between its points.
fn tabulated(table: &Rows<[f64; 2]>) -> Result<SpectrumCurve> {
    let rows = table.rows();
    if rows.len() < 2 {
        return Err(
            table.error("the spectrum has fewer than two points", "give pairs of period and acceleration")
        );
    }
    for row in rows {
        check::not_negative(&row.origin, "period", row[0])?;
        check::not_negative(&row.origin, "acceleration", row[1])?;
    }
    if let Some(pair) = rows.windows(2).find(|pair| pair[1][0] <= pair[0][0]) {
        return Err(pair[1].error(format!("the period {} does not rise", pair[1][0]), "list rising periods"));
    }
    let points: Vec<_> = rows.iter().map(|row| row.value).collect();
    let range = [points[0][0], points[points.len() - 1][0]];
    let acceleration = move |period: f64| {
        let next = points.partition_point(|point| point[0] < period).clamp(1, points.len() - 1);
        let [start, first] = points[next - 1];
        let [end, last] = points[next];
        first + (last - first) * ((period - start) / (end - start)).clamp(0.0, 1.0)
    };
    Ok(SpectrumCurve { acceleration: Arc::new(acceleration), range })
}

fn of_code(code: &Located<CodeSpec>, units: &Units) -> Result<SpectrumCurve> {
    let origin = &code.origin;
    let only = |keys: &[&str], name: &str| check::applicable(origin, &code.given(), keys, name);
    let target = match code.value {
        CodeSpec { sds: Some(sds), sd1: Some(sd1), tl, .. } => {
            only(&["sds", "sd1", "tl"], "the spectrum of ASCE 7")?;
            Target::Asce7 {
                sds: in_g(origin, "sds", sds)?,
                sd1: in_g(origin, "sd1", sd1)?,
                tl: check::positive(origin, "tl", tl.unwrap_or(LONG_PERIOD))?,
            }
        }
        CodeSpec { ag: Some(ag), ground: Some(ref ground), .. } => {
            only(&["ag", "ground"], "the spectrum of Eurocode 8")?;
            let types = [GroundType::A, GroundType::B, GroundType::C, GroundType::D, GroundType::E];
            let place =
                check::choice(origin, "ground type", &ground.to_uppercase(), &["A", "B", "C", "D", "E"])?;
            Target::Eurocode8 { ag: in_g(origin, "ag", ag)?, ground: types[place] }
        }
        CodeSpec { japan: Some(factor), .. } => {
            only(&["japan"], "the spectrum of Notification 1461")?;
            Target::Japan { factor: check::positive(origin, "japan", factor)? }
        }
        _ => {
            let remedy = "give `sds` with `sd1`, `ag` with `ground`, or `japan`";
            return Err(origin.error("`code` names no spectrum", remedy));
        }
    };
    let metres = units.metres;
    Ok(SpectrumCurve {
        range: target.range(),
        acceleration: Arc::new(move |period| target.at(period) / metres),
    })
}

fn in_g(origin: &Origin, key: &str, value: f64) -> Result<f64> {
    if value > STRONGEST {
        return Err(origin.error(format!("`{key}` is {value} g, far beyond any earthquake"), "give it in g"));
    }
    check::positive(origin, key, value)
}
