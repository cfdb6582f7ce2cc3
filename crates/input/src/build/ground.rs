//! Records, and the ground motions made of them.

use honegumi_model::{DVec3, Dof, Ground, Model, StageKind};
use honegumi_records::{Channel, Unit};
use honegumi_text::{Origin, excerpt, parse_number};

use super::files::inline_displacements;
use super::lookup::Lookup;
use super::records::{Sources, inline_record, unit};
use super::{Result, arrivals, check, displacements};
use crate::Located;
use crate::spec::{GroundSpec, IntensitySpec, Named, RecordSpec, Term};

/// Makes ground motions for `model` from rows read elsewhere, as in a study.
///
/// A row has its `displacement`, or names a `file`, relative to the file that the row stands in, or a `record` that one of the model's
/// stages uses. What is read is added to `sources`.
pub fn resolve_ground(
    rows: &[Located<GroundSpec>],
    model: &Model,
    sources: &mut Sources,
) -> Result<Vec<Ground>> {
    let used = model.stages.iter().flat_map(|stage| match &stage.kind {
        StageKind::Dynamic(dynamic) => &dynamic.ground[..],
        _ => &[],
    });
    let spell = |ground: &Ground| {
        let (units, dt) = (Some(format!("{}/s2", model.units.length)), Some(ground.dt));
        let record = RecordSpec { units, dt, values: Some(ground.samples.to_vec()), ..RecordSpec::new() };
        (ground.name.clone(), Located::new(record, &model.origin))
    };
    let mut records: Named<_> =
        used.clone().filter(|_| rows.iter().any(|row| row.record.is_some())).map(spell).collect();
    let mut rows = rows.to_vec();
    rows.iter_mut().try_for_each(|row| name_record(row, &mut records))?;
    for (name, record) in records.iter_mut() {
        inline_displacements(record, &model.units, sources)?;
        inline_record(name, record, sources)?;
    }
    let nodes = Lookup::of_ids("node", model.nodes.iter().map(|node| node.id));
    let mut motions: Vec<_> =
        rows.iter_mut().map(|row| motion(row, &records, None, &nodes, model)).collect::<Result<_>>()?;
    for motion in &mut motions {
        motion.from_displacements |=
            used.clone().any(|own| own.from_displacements && own.name == motion.name);
    }
    arrivals::check_together(&motions, &rows, model)?;
    Ok(motions)
}

/// Moves a row's own `file` or `displacement` to the named records.
pub fn name_record(row: &mut Located<GroundSpec>, records: &mut Named<RecordSpec>) -> Result {
    if row.record.is_some() {
        let allowed = ["record", "scale", "scale_to", "supports", "delay", "wave_speed", "wave_direction"];
        return check::applicable(&row.origin, &row.given(), &allowed, "a row that names a `record`");
    }
    let file = row.file.take();
    let mut name = match (&file, &row.displacement) {
        (Some(file), _) => file.path().file_name().unwrap_or_default().to_string_lossy().into_owned(),
        (None, Some(_)) => "displacement".to_owned(),
        (None, None) => {
            return Err(row.error("the row names no motion", "give `record`, `file` or `displacement`"));
        }
    };
    while records.contains_key(&name) {
        name.push('\'');
    }
    let record = RecordSpec {
        file,
        units: row.units.take(),
        dt: row.dt.take(),
        channel: row.channel.take(),
        sheet: row.sheet.take(),
        skip: row.skip.take(),
        until: row.until.take(),
        columns: row.columns.take(),
        format: row.format.take(),
        values: None,
        displacement: row.displacement.take(),
    };
    records.insert(name.clone(), Located::new(record, &row.origin));
    row.record = Some(name);
    Ok(())
}

/// The accelerations of a record, from its file or its values.
pub fn read_record(mut record: Located<RecordSpec>, sources: &mut Sources) -> Result<Channel> {
    inline_record("", &mut record, sources)?;
    if record.displacement.is_some() {
        return Err(check::inapplicable(&record.origin, "displacement", "a record outside a model"));
    }
    channel(&record)
}

/// A record that is given by its values.
pub fn channel(record: &Located<RecordSpec>) -> Result<Channel> {
    let (origin, what) = (&record.origin, "a record with `values`");
    let samples = record.values.clone().ok_or_else(|| check::missing(origin, "file", "the record"))?;
    check::applicable(origin, &record.given(), &["units", "dt", "values"], what)?;
    let unit = unit(origin, record.units.as_ref().ok_or_else(|| check::missing(origin, "units", what))?)?;
    let dt = check::positive(origin, "dt", record.dt.ok_or_else(|| check::missing(origin, "dt", what))?)?;
    if samples.len() < 2 {
        return Err(
            record.error("the record has fewer than two values", "give the first at time 0, and more")
        );
    }
    samples.iter().try_for_each(|&sample| check::bounded(origin, "values", sample).map(drop))?;
    Ok(Channel { name: String::new(), dt, unit, samples })
}

/// The motion of a row whose record is named and inlined, turned by `rotate` degrees about z.
pub fn motion(
    row: &mut Located<GroundSpec>,
    records: &Named<RecordSpec>,
    rotate: Option<&Located<f64>>,
    nodes: &Lookup,
    model: &Model,
) -> Result<Ground> {
    let name = row.record.clone().unwrap_or_default();
    let unknown = || check::unknown(&row.origin, "record", &name, records.keys().map(String::as_str));
    let record = records.get(&name).ok_or_else(unknown)?;
    let displacements::Accelerations { dt, samples } = match &record.displacement {
        Some(table) => displacements::accelerations(record, table)?,
        None => {
            let channel = channel(record)?;
            let factor = channel.unit.metres() / model.units.metres;
            let samples = channel.samples.iter().map(|sample| sample * factor).collect();
            displacements::Accelerations { dt: channel.dt, samples }
        }
    };
    let angle = rotate.map_or(Ok(0.0), |angle| check::bounded(&angle.origin, "rotate", **angle))?;
    let unturned = direction(&row.origin, "direction", &row.direction, 0.0)?;
    let direction = direction(&row.origin, "direction", &row.direction, angle)?;
    let outside = |direction: DVec3| {
        (0..3).find(|&axis| direction[axis] != 0.0 && !model.plane.freedoms().contains(Dof::ALL[axis]))
    };
    if let Some(axis) = outside(direction) {
        let what = format!("ground motion in {}", ["x", "y", "z"][axis]);
        return Err(match rotate.filter(|_| outside(unturned).is_none()) {
            Some(rotate) => {
                check::out_of_plane(&rotate.origin, model.plane, format!("`rotate` makes {what}, which"))
            }
            None => check::out_of_plane(&row.origin, model.plane, what),
        });
    }
    let scale = check::bounded(&row.origin, "scale", *row.value.scale.get_or_insert(1.0))?;
    let mut ground = Ground {
        name,
        dt,
        samples: samples.into(),
        direction: direction.into(),
        supports: arrivals::arrivals(row, nodes, model)?,
        from_displacements: record.displacement.is_some(),
    };
    if let Some(target) = &mut row.value.scale_to {
        scale_to(std::slice::from_mut(&mut ground), target, &row.origin, model)?;
    }
    ground.direction = ground.direction.map(|part| part * scale);
    Ok(ground)
}

/// The unit vector that `key` names, turned by `rotate` degrees about z.
pub fn direction(origin: &Origin, key: &str, given: &Term, rotate: f64) -> Result<DVec3> {
    let degrees = match given {
        Term::Number(degrees) => check::bounded(origin, key, *degrees)?,
        Term::Word(axis) => match check::choice(origin, key, &axis.to_lowercase(), &["x", "y", "z"])? {
            2 => return Ok(DVec3::Z),
            axis => 90.0 * axis as f64,
        },
    };
    let degrees = degrees + rotate;
    let (sin, cos) = degrees.to_radians().sin_cos();
    let direction = DVec3::new(cos, sin, 0.0);
    Ok(if degrees % 90.0 == 0.0 { direction.round() + 0.0 } else { direction })
}

/// Scales motions by one factor, so that the strongest has the intensity.
pub fn scale_to(
    motions: &mut [Ground],
    target: &mut IntensitySpec,
    origin: &Origin,
    model: &Model,
) -> Result {
    type Measure = Box<dyn Fn(&Channel) -> f64>;
    let (key, wanted, measure): (_, _, Measure) = match (&target.pga, &target.pgv, &target.sa) {
        (Some(pga), None, None) => ("pga", pga, Box::new(Channel::peak)),
        (None, Some(pgv), None) => ("pgv", pgv, Box::new(Channel::peak_velocity)),
        (None, None, Some(sa)) => {
            let period =
                target.period.ok_or_else(|| check::missing(origin, "period", "`scale_to` with `sa`"))?;
            let damping = check::ratio(origin, "damping", *target.damping.get_or_insert(0.05))?;
            check::positive(origin, "period", period)?;
            ("sa", sa, Box::new(move |channel| channel.response(period, damping).pseudo_acceleration))
        }
        _ => {
            return Err(
                origin.error("`scale_to` needs one of `pga`, `pgv` and `sa`", "give exactly one of them")
            );
        }
    };
    if key != "sa" {
        check::applicable(origin, &target.given(), &[key], &format!("`scale_to` with `{key}`"))?;
    }
    let wanted = check::positive(origin, key, quantity(origin, wanted, key == "pgv", model.units.metres)?)?;
    let intensity = |ground: &Ground| {
        // Every measure is in the unit of the samples, so the unit named here plays no part.
        let channel =
            Channel { name: String::new(), dt: ground.dt, unit: Unit::G, samples: ground.samples.to_vec() };
        measure(&channel).abs() * DVec3::from(ground.direction).length()
    };
    let factor = wanted / motions.iter().map(intensity).fold(0.0, f64::max);
    if !factor.is_finite() {
        return Err(origin
            .error(format!("the motion's `{key}` is zero, so it cannot be scaled"), "use another record"));
    }
    motions.iter_mut().for_each(|ground| ground.direction = ground.direction.map(|part| part * factor));
    Ok(())
}

/// A number in the model's units, or one with its own, as in "0.4 g" and "50 cm/s".
fn quantity(origin: &Origin, term: &Term, velocity: bool, metres: f64) -> Result<f64> {
    let text = match term {
        Term::Number(number) => return Ok(*number),
        Term::Word(text) => text,
    };
    let read = text.trim().split_once(' ').and_then(|(number, unit)| {
        let unit: Unit = match unit.trim() {
            "kine" if velocity => "cm/s2".parse(),
            unit if velocity => format!("{}/s2", unit.strip_suffix("/s")?).parse(),
            unit => unit.parse(),
        }
        .ok()?;
        Some(parse_number(number)? * unit.metres() / metres)
    });
    let example = if velocity { "50 cm/s" } else { "0.4 g" };
    let remedy =
        format!("give a number in the model's units, or a number, a space and a unit, as in \"{example}\"");
    read.ok_or_else(|| origin.error(format!("cannot read the intensity {}", excerpt(text)), remedy))
}
