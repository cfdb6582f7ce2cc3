//! Load cases and their combinations.

use honegumi_model::{Combination, DVec3, Dof, DofSet, LoadCase, NodalValues, SpanLoad};
use honegumi_text::{Origin, excerpt};

use super::nodes::ROUNDING;
use super::{Builder, Result, check};
use crate::Located;
use crate::spec::{Factors, LoadSpec, ModelSpec, Pick, PointRow, rows};

impl Builder {
    pub(super) fn add_loads(&mut self, spec: &ModelSpec) -> Result {
        let (held, mut total) = (self.held(), 0);
        for (name, spec) in spec.loads.iter().flatten() {
            let mut case = LoadCase { name: name.clone(), ..LoadCase::default() };
            self.nodal_loads(spec, &held, &mut case)?;
            self.span_loads(spec, &mut case.span)?;
            let count = case.nodal.len() + case.span.len() + case.settlements.len();
            if count == 0 {
                let remedy = "give `nodal`, `member`, `point`, `settlement` or `self_weight`";
                return Err(spec.error(format!("load case {} has no loads", excerpt(name)), remedy));
            }
            total += count;
            check::room(&spec.origin, "loads", total)?;
            self.model.loads.push(case);
        }
        Ok(())
    }

    fn nodal_loads(&self, spec: &LoadSpec, held: &[DofSet], case: &mut LoadCase) -> Result {
        let spread = |origin: &Origin, pick: &Pick, keys, given, list: &mut Vec<NodalValues>| {
            let values = check::in_plane(origin, self.model.plane, keys, given)?;
            list.extend(self.nodes.some(origin, pick)?.into_iter().map(|node| NodalValues { node, values }));
            check::room(origin, "loads", list.len())
        };
        for row in rows(&spec.nodal) {
            let given = [row.fx, row.fy, row.fz, row.mx, row.my, row.mz];
            spread(&row.origin, &row.node, ["fx", "fy", "fz", "mx", "my", "mz"], given, &mut case.nodal)?;
        }
        for row in rows(&spec.settlement) {
            let (given, first) = ([row.ux, row.uy, row.uz, row.rx, row.ry, row.rz], case.settlements.len());
            spread(&row.origin, &row.node, Dof::NAMES, given, &mut case.settlements)?;
            for &NodalValues { node, values } in &case.settlements[first..] {
                if let Some(dof) =
                    Dof::ALL.into_iter().find(|&d| values[d as usize] != 0.0 && !held[node].contains(d))
                {
                    let cause = format!(
                        "{} of node {} settles but is not supported",
                        dof.name(),
                        self.model.nodes[node].id
                    );
                    return Err(row.error(cause, "fix that freedom in `supports`"));
                }
            }
        }
        Ok(())
    }

    /// Self-weight comes last.
    fn span_loads(&self, spec: &Located<LoadSpec>, loads: &mut Vec<SpanLoad>) -> Result {
        let plane = self.model.plane;
        for row in rows(&spec.member) {
            let force =
                check::in_plane(&row.origin, plane, ["wx", "wy", "wz"], [row.wx, row.wy, row.wz])?.into();
            let members = self.members.some(&row.origin, &row.member)?;
            loads.extend(members.into_iter().map(|member| SpanLoad { member, force, at: None }));
            check::room(&row.origin, "loads", loads.len())?;
        }
        for row in rows(&spec.point) {
            let force =
                check::in_plane(&row.origin, plane, ["fx", "fy", "fz"], [row.fx, row.fy, row.fz])?.into();
            for member in self.members.some(&row.origin, &row.member)? {
                loads.push(SpanLoad { member, force, at: Some(self.distance(row, member)?) });
            }
            check::room(&row.origin, "loads", loads.len())?;
        }
        if spec.self_weight == Some(true) {
            let before = loads.len();
            loads.extend(self.self_weight());
            if loads.len() == before {
                let remedy = "give the sections `mass`, or their material `density` or `unit_weight`";
                return Err(spec.error("`self_weight` is on, but no member has mass", remedy));
            }
        }
        Ok(())
    }

    pub(super) fn self_weight(&self) -> impl Iterator<Item = SpanLoad> {
        let model = &self.model;
        model.members.iter().enumerate().filter_map(|(index, member)| {
            let weight = model.sections[member.section].mass * model.units.gravity();
            (weight > 0.0).then_some(SpanLoad {
                member: index,
                force: DVec3::new(0.0, 0.0, -weight),
                at: None,
            })
        })
    }

    fn distance(&self, row: &Located<PointRow>, member: usize) -> Result<f64> {
        let member = &self.model.members[member];
        let length = member.centreline.length();
        let at = match (row.at, row.fraction) {
            (Some(at), None) => at,
            (None, Some(fraction)) => fraction * length,
            _ => return Err(row.error("a point load needs one of `at` and `fraction`", "give just one")),
        };
        if !(0.0..=length * (1.0 + 1e3 * ROUNDING)).contains(&at) {
            let cause =
                format!("the point load at {at} is off member {}, whose length is {length}", member.id);
            return Err(row.error(cause, "give `at` from 0 to the length, or `fraction` from 0 to 1"));
        }
        Ok(at.min(length))
    }

    pub(super) fn combination(&self, factors: &Located<Factors>) -> Result<Combination> {
        if factors.is_empty() {
            return Err(
                factors.error("no load case is named", "give cases with factors, as in `{ dead = 1.0 }`")
            );
        }
        let cases = &self.model.loads;
        let term = |(name, factor): (&String, &Located<f64>)| {
            let unknown =
                |_| check::unknown(&factor.origin, "load case", name, cases.iter().map(|case| &*case.name));
            let case = cases.binary_search_by(|case| case.name.cmp(name)).map_err(unknown)?;
            Ok((case, check::bounded(&factor.origin, name, **factor)?))
        };
        factors.iter().map(term).collect()
    }
}
