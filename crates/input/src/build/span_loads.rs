//! Loads and free strains along members.

use honegumi_model::{Component, DVec3, LoadAxes, Member, Plane, SpanAction, SpanLoad, Wrench};
use honegumi_text::{Origin, excerpt};

use super::members::ANGLE;
use super::nodes::normal;
use super::{Builder, Result, check};
use crate::Located;
use crate::spec::{AxesName, DistributedRow, LoadSpec, Pick, PointRow, StrainRow, TemperatureRow, rows};

/// A distance may pass a member's end by this share of its length, since lengths are typed rounded.
const OVERRUN: f64 = 1e-6;

impl Builder {
    /// Self-weight comes last.
    pub(super) fn span_loads(&self, spec: &Located<LoadSpec>) -> Result<Vec<SpanLoad>> {
        let mut loads = Vec::new();
        let mut spread = |origin: &Origin, pick: &Pick, load: &dyn Fn(usize) -> Result<SpanLoad>| {
            for member in self.members.some(origin, pick)? {
                loads.push(load(member)?);
            }
            check::room(origin, "loads", loads.len())
        };
        for row in rows(&spec.member) {
            spread(&row.origin, &row.member, &|member| self.distributed_load(row, member))?;
        }
        for row in rows(&spec.point) {
            spread(&row.origin, &row.member, &|member| self.point_load(row, member))?;
        }
        for row in rows(&spec.temperature) {
            spread(&row.origin, &row.member, &|member| self.temperature(row, member))?;
        }
        for row in rows(&spec.strain) {
            spread(&row.origin, &row.member, &|member| self.initial_strain(row, member))?;
        }
        if spec.self_weight == Some(true) {
            let before = loads.len();
            loads.extend(self.self_weight());
            if loads.len() == before && self.surface_weights().next().is_none() {
                let remedy = "give the sections `mass`, or their material `density` or `unit_weight`";
                return Err(spec.error("`self_weight` is on, but no member has mass", remedy));
            }
        }
        Ok(loads)
    }

    pub(super) fn self_weight(&self) -> impl Iterator<Item = SpanLoad> {
        let model = &self.model;
        model.members.iter().enumerate().filter_map(|(index, member)| {
            let weight = model.sections[member.section].mass * model.units.gravity();
            let force = DVec3::new(0.0, 0.0, -weight);
            (weight > 0.0).then(|| SpanLoad::uniform(index, member.centreline.length(), force))
        })
    }

    fn distributed_load(&self, row: &Located<DistributedRow>, index: usize) -> Result<SpanLoad> {
        const KEYS: [&str; 6] = ["wx", "wy", "wz", "mx", "my", "mz"];
        let member = &self.model.members[index];
        let between = extent(&row.origin, member, row.between, row.fractions)?;
        let axes = load_axes(row.axes);
        let given = [row.wx, row.wy, row.wz, row.mx, row.my, row.mz];
        let at_end = |end: usize| {
            let values = given.map(|intensity| intensity.map(|intensity| intensity.ends()[end]));
            self.components(&row.origin, member, axes, KEYS, values).map(wrench)
        };
        Ok(SpanLoad {
            member: index,
            between,
            action: SpanAction::Distributed(axes, [at_end(0)?, at_end(1)?]),
        })
    }

    fn point_load(&self, row: &Located<PointRow>, index: usize) -> Result<SpanLoad> {
        const KEYS: [&str; 6] = ["fx", "fy", "fz", "mx", "my", "mz"];
        let member = &self.model.members[index];
        let axes = load_axes(row.axes);
        let given = [row.fx, row.fy, row.fz, row.mx, row.my, row.mz];
        let load = wrench(self.components(&row.origin, member, axes, KEYS, given)?);
        let length = member.centreline.length();
        let at = match (row.at, row.fraction) {
            (Some(at), None) => at,
            (None, Some(fraction)) => fraction * length,
            _ => {
                return Err(
                    row.error("a point load needs one of `at` and `fraction`", "give exactly one of them")
                );
            }
        };
        if !(0.0..=length * (1.0 + OVERRUN)).contains(&at) {
            let cause =
                format!("the point load at {at} is off member {}, whose length is {length}", member.id);
            return Err(row.error(cause, "give `at` from 0 to the length, or `fraction` from 0 to 1"));
        }
        Ok(SpanLoad { member: index, between: [at.min(length); 2], action: SpanAction::Point(axes, load) })
    }

    /// A fibre at (y, z) strains by α·(T + g_y·y + g_z·z), and a section by ε + κ_y·z − κ_z·y.
    fn temperature(&self, row: &Located<TemperatureRow>, index: usize) -> Result<SpanLoad> {
        let member = &self.model.members[index];
        let section = &self.model.sections[member.section];
        let expansion = section.expansion.ok_or_else(|| {
            let name = excerpt(&section.name);
            let cause =
                format!("member {} changes temperature, but section {name} has no `expansion`", member.id);
            row.error(cause, "give the section or its material `expansion`, such as 1.2e-5")
        })?;
        if [row.change, row.gradient_y, row.gradient_z].iter().all(Option::is_none) {
            return Err(row.error("the row has no values", "give some of change, gradient_y, gradient_z"));
        }
        let mut strains = [0.0; 6];
        for (component, key, value, sign) in [
            (Component::N, "change", row.change, 1.0),
            (Component::My, "gradient_z", row.gradient_z, 1.0),
            (Component::Mz, "gradient_y", row.gradient_y, -1.0),
        ] {
            let value = self.local_value(&row.origin, member, component, key, value.unwrap_or(0.0))?;
            strains[component as usize] = sign * expansion * value;
        }
        let between = extent(&row.origin, member, row.between, row.fractions)?;
        Ok(SpanLoad { member: index, between, action: SpanAction::Strain(strains) })
    }

    fn initial_strain(&self, row: &Located<StrainRow>, index: usize) -> Result<SpanLoad> {
        let member = &self.model.members[index];
        let section = &self.model.sections[member.section];
        let axial = |key, value| self.local_value(&row.origin, member, Component::N, key, value);
        let strain = match (row.strain, row.pretension) {
            (Some(strain), None) => axial("strain", strain)?,
            (None, Some(tension)) => -axial("pretension", tension)? / (section.e * section.area),
            _ => {
                return Err(
                    row.error("the row needs one of `strain` and `pretension`", "give exactly one of them")
                );
            }
        };
        let action = SpanAction::Strain([strain, 0.0, 0.0, 0.0, 0.0, 0.0]);
        Ok(SpanLoad { member: index, between: [0.0, member.centreline.length()], action })
    }

    /// The six components of a load, which must keep to the model's plane.
    fn components(
        &self,
        origin: &Origin,
        member: &Member,
        axes: LoadAxes,
        keys: [&str; 6],
        given: [Option<f64>; 6],
    ) -> Result<[f64; 6]> {
        if axes == LoadAxes::Global {
            return check::in_plane(origin, self.model.plane, keys, given);
        }
        let values = check::in_plane(origin, Plane::Space, keys, given)?;
        for ((component, key), value) in Component::ALL.into_iter().zip(keys).zip(values) {
            self.local_value(origin, member, component, key, value)?;
        }
        Ok(values)
    }

    /// A value along or about one of a member's own axes, which must keep to the model's plane.
    fn local_value(
        &self,
        origin: &Origin,
        member: &Member,
        component: Component,
        key: &str,
        value: f64,
    ) -> Result<f64> {
        let plane = self.model.plane;
        let axis = member.centreline.axes(0.0).col(component as usize % 3);
        let is_normal = axis.dot(normal(plane)).abs() > ANGLE.sqrt();
        let is_moment = component as usize >= 3;
        let in_plane = match plane {
            Plane::Space => true,
            Plane::Xz => is_normal == is_moment,
            Plane::Grid => is_normal != is_moment,
        };
        if check::bounded(origin, key, value)? != 0.0 && !in_plane {
            return Err(check::out_of_plane(origin, plane, format_args!("`{key}` of member {}", member.id)));
        }
        Ok(value)
    }
}

fn load_axes(name: Option<AxesName>) -> LoadAxes {
    if name == Some(AxesName::Local) { LoadAxes::Local } else { LoadAxes::Global }
}

fn wrench(values: [f64; 6]) -> Wrench {
    Wrench { force: DVec3::from_slice(&values), moment: DVec3::from_slice(&values[3..]) }
}

/// The distances from node i between which a load acts.
fn extent(
    origin: &Origin,
    member: &Member,
    between: Option<[f64; 2]>,
    fractions: Option<[f64; 2]>,
) -> Result<[f64; 2]> {
    let length = member.centreline.length();
    let [start, end] = match (between, fractions) {
        (None, None) => return Ok([0.0, length]),
        (Some(between), None) => between,
        (None, Some(fractions)) => fractions.map(|fraction| fraction * length),
        (Some(_), Some(_)) => return Err(check::inapplicable(origin, "fractions", "a load with `between`")),
    };
    let on_member = 0.0..=length * (1.0 + OVERRUN);
    if !on_member.contains(&start) || !on_member.contains(&end) {
        let id = member.id;
        let cause =
            format!("the load from {start} to {end} goes beyond member {id}, whose length is {length}");
        return Err(origin.error(cause, "give `between` from 0 to the length, or `fractions` from 0 to 1"));
    }
    if start >= end.min(length) {
        let cause =
            format!("the load on member {} starts at {start}, not before its end at {end}", member.id);
        return Err(origin.error(cause, "give the smaller distance first, or use a `point` load"));
    }
    Ok([start, end.min(length)])
}
