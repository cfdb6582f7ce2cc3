//! Dynamic stages.

use honegumi_model::{
    Damping, DampingBasis, Dynamic, Force, Geometry, Ground, History, Method, Period, Rayleigh,
};
use honegumi_text::{Origin, excerpt};

use super::stages::{method, or_default, required, unwanted};
use super::{Builder, Result, arrivals, check, ground, integrator};
use crate::spec::*;
use crate::{Located, limits};

impl Builder {
    pub(super) fn dynamic(
        &mut self,
        stage: &mut Located<StageSpec>,
        records: &Named<RecordSpec>,
    ) -> Result<Dynamic> {
        let origin = &stage.origin.clone();
        self.require_mass(origin, "dynamic")?;
        let dt = required(&stage.dt, "dt", origin)?.clone();
        let forces = stage.forces.iter_mut().flat_map(|forces| forces.iter_mut());
        let forces = forces
            .map(|force| Ok(Force { loads: self.combination(&force.loads)?, history: history(force)? }));
        let mut dynamic = Dynamic {
            dt: check::positive(&dt.origin, "dt", *dt)?,
            dt_origin: dt.origin.clone(),
            forces: forces.collect::<Result<_>>()?,
            duration: stage
                .duration
                .as_ref()
                .map(|time| check::positive(&time.origin, "duration", **time))
                .transpose()?,
            ground: self.ground(stage, records)?,
            traffic: self.crossings(stage)?,
            integrator: integrator::integrator(stage)?,
            start: integrator::start(stage),
            velocities: self.initial_velocities(stage)?,
            damping: damping(or_default(&mut stage.damping, DampingSpec::new(), origin))?,
            damping_sets: Vec::new(),
            method: method(stage),
            collapse_drift: self.collapse_drift(stage)?,
        };
        if let Some(sets) = stage.damping.as_ref().and_then(|damping| damping.sets.as_ref()) {
            dynamic.damping_sets = self.damping_sets(sets, dynamic.damping.basis)?;
        }
        self.check_stability(origin, dynamic.integrator)?;
        if dynamic.method == Method::Modified {
            unwanted(&stage.method, "method = \"modified\"", "a dynamic stage")?;
        }
        match (dynamic.steps(), &stage.duration) {
            (0, None) => {
                return Err(check::missing(origin, "duration", "a stage with no record or force table"));
            }
            (0, Some(duration)) => {
                return Err(duration.error("`duration` is far shorter than `dt`", "lengthen it"));
            }
            (steps, _) if steps > limits::STEPS => {
                let cause = format!("the stage has {steps} steps, beyond the limit of {}", limits::STEPS);
                return Err(dt.error(cause, "lengthen `dt` or shorten `duration`"));
            }
            _ => {}
        }
        if dynamic.velocities.is_empty()
            && dynamic.ground.is_empty()
            && dynamic.forces.is_empty()
            && dynamic.traffic.is_empty()
            && self.model.stages.is_empty()
        {
            self.warn(origin, "the first stage has neither `ground` nor `forces`, so nothing will move");
        }
        for ground in &dynamic.ground {
            let still = (ground.peak() == 0.0)
                .then(|| format!("record {} is zero throughout, or is scaled by 0", excerpt(&ground.name)));
            let still = still.or_else(|| arrivals::idle_warning(ground, &self.model));
            if let Some(warning) = still.or_else(|| ground.strength_warning(1.0, &self.model.units)) {
                self.warn(stage.ground.as_ref().map_or(origin, |rows| &rows.origin), warning);
            }
        }
        Ok(dynamic)
    }

    fn ground(&self, stage: &mut StageSpec, records: &Named<RecordSpec>) -> Result<Vec<Ground>> {
        let rotate = stage.rotate.as_ref();
        let mut motions = match stage.ground.as_deref_mut() {
            Some(Either::Long(rows)) if !rows.is_empty() => {
                let motion = |row| ground::motion(row, records, rotate, &self.nodes, &self.model);
                let motions: Vec<_> = rows.iter_mut().map(motion).collect::<Result<_>>()?;
                arrivals::check_together(&motions, rows, &self.model)?;
                motions
            }
            _ => {
                unwanted(&stage.rotate, "rotate", "a stage without `ground`")?;
                unwanted(&stage.scale_to, "scale_to", "a stage without `ground`")?;
                Vec::new()
            }
        };
        if let Some(target) = &mut stage.scale_to {
            ground::scale_to(&mut motions, &mut target.value, &target.origin, &self.model)?;
        }
        Ok(motions)
    }

    fn collapse_drift(&self, stage: &mut Located<StageSpec>) -> Result<Option<f64>> {
        let model = &self.model;
        let can_collapse = match model.geometry {
            Geometry::Linear => false,
            Geometry::PDelta => true,
            // An elastic structure may swing as far as it likes.
            Geometry::Large => {
                model.members.iter().any(|member| member.hinges.is_some() || member.integration.is_some())
                    || model
                        .links
                        .iter()
                        .any(|link| link.section.is_some() || !model.devices[link.device].is_linear())
                    || !model.walls.is_empty()
            }
        };
        let default = if can_collapse { Term::Number(0.1) } else { Term::Word("none".into()) };
        let limit = or_default(&mut stage.value.collapse_drift, default, &stage.origin);
        match &limit.value {
            Term::Number(drift) if *drift >= 1.0 => Err(limit.error(
                format!("`collapse_drift` is {drift}, but is a ratio"),
                "write 5 % as 0.05, or give \"none\" for no limit",
            )),
            Term::Number(drift) => check::positive(&limit.origin, "collapse_drift", *drift).map(Some),
            Term::Word(word) => {
                check::choice(&limit.origin, "`collapse_drift`", word, &["none"]).map(|_| None)
            }
        }
    }
}

fn history(force: &mut Located<ForceSpec>) -> Result<History> {
    let origin = &force.origin;
    match (&mut force.value.sine, &force.value.table) {
        (Some(SineSpec { period: Some(period), mode: None, ratio: None }), None) => {
            Ok(History::Sine { period: check::positive(origin, "period", *period)? })
        }
        (Some(SineSpec { period: None, mode: Some(mode), ratio }), None) => {
            let ratio = check::positive(origin, "ratio", *ratio.get_or_insert(1.0))?;
            Ok(History::ModeSine { mode: check::mode(origin, *mode)?, ratio })
        }
        (Some(_), None) => {
            Err(origin.error("`sine` needs `period`, or `mode` and `ratio`", "give one of the two forms"))
        }
        (None, Some(table)) => {
            let points = table.rows();
            if points.len() < 2 {
                return Err(
                    table.error("the force table has fewer than two points", "give pairs of time and factor")
                );
            }
            for point in points {
                check::not_negative(&point.origin, "time", point[0])?;
                check::bounded(&point.origin, "factor", point[1])?;
            }
            match points.windows(2).find(|pair| pair[1][0] <= pair[0][0]) {
                Some(pair) => {
                    Err(pair[1].error(format!("the time {} does not rise", pair[1][0]), "list rising times"))
                }
                None => Ok(History::Table(points.iter().map(|point| point.value).collect())),
            }
        }
        _ => Err(origin.error("a force needs one of `sine` and `table`", "give exactly one of them")),
    }
}

fn damping(spec: &mut Located<DampingSpec>) -> Result<Damping> {
    let basis = match spec.basis.get_or_insert(BasisName::Initial) {
        BasisName::Initial => DampingBasis::Initial,
        BasisName::Current => DampingBasis::Current,
        BasisName::Elastic => DampingBasis::Elastic,
    };
    let origin = &spec.origin;
    let modal = match (spec.modal, &spec.modes) {
        (None, _) => None,
        (Some(ratio), Some(Either::Short(modes))) => Some((
            check::ratio(origin, "modal", ratio)?,
            check::count(origin, "modes", *modes, limits::MODES)?,
        )),
        _ => {
            return Err(origin.error(
                "`modal` damping needs the number of `modes`",
                "write `{ modal = 0.02, modes = 10 }`",
            ));
        }
    };
    let rayleigh = if let Some(ratio) = spec.ratio {
        check::applicable(
            origin,
            &spec.given(),
            &["ratio", "modes", "periods", "modal", "basis", "sets"],
            "damping by `ratio`",
        )?;
        let (first, second) =
            periods(origin, spec.modes.as_ref().filter(|_| modal.is_none()), spec.periods.as_ref())?;
        Rayleigh::Ratio { ratio: check::ratio(origin, "ratio", ratio)?, first, second }
    } else {
        let allowed =
            ["mass", "stiffness", "basis", "sets", "modal", if modal.is_some() { "modes" } else { "" }];
        check::applicable(origin, &spec.given(), &allowed, "damping without a `ratio`")?;
        Rayleigh::Coefficients {
            mass: check::not_negative(origin, "mass", *spec.value.mass.get_or_insert(0.0))?,
            stiffness: check::not_negative(origin, "stiffness", *spec.value.stiffness.get_or_insert(0.0))?,
        }
    };
    Ok(Damping { rayleigh, basis, modal })
}

type OneOrMore<T> = Either<T, Vec<T>>;

fn periods(
    origin: &Origin,
    modes: Option<&OneOrMore<usize>>,
    seconds: Option<&OneOrMore<f64>>,
) -> Result<(Period, Option<Period>)> {
    fn list<T>(values: Option<&OneOrMore<T>>) -> &[T] {
        match values {
            None => &[],
            Some(Either::Short(value)) => std::slice::from_ref(value),
            Some(Either::Long(values)) => values,
        }
    }
    let modes = list(modes).iter().map(|&mode| check::mode(origin, mode).map(Period::Mode));
    let seconds =
        list(seconds).iter().map(|&period| check::positive(origin, "periods", period).map(Period::Seconds));
    match modes.chain(seconds).collect::<Result<Vec<_>>>()?[..] {
        [first] => Ok((first, None)),
        [first, second] => Ok((first, Some(second))),
        _ => Err(origin.error(
            "damping by `ratio` needs one or two `modes` or `periods`",
            "write `{ ratio = 0.02, modes = [1, 3] }`",
        )),
    }
}
