//! As much of a model's keys as the check of a stage needs.
//!
//! Of a section, a stage depends only on whether it bends and whether it has mass. Its outermost fibres of each
//! material settle both, and the others can be most of the model.

use std::collections::{BTreeMap, BTreeSet};

use crate::Value;

/// A copy of `keys` without the inner ones of the fibres that are listed one by one.
pub fn outline(keys: &Value) -> Value {
    map_entries(keys, |table, entry| match table {
        "sections" => map_entries(entry, |_, section| outline_of_section(section)),
        _ => entry.clone(),
    })
}

fn outline_of_section(section: &Value) -> Value {
    map_entries(section, |key, entry| match (key, entry) {
        ("fibres", Value::Array(fibres)) => {
            outermost(fibres).into_iter().map(|k| fibres[k].clone()).collect()
        }
        _ => entry.clone(),
    })
}

fn map_entries(table: &Value, map: impl Fn(&str, &Value) -> Value) -> Value {
    let Some(entries) = table.as_object() else { return table.clone() };
    Value::Object(entries.iter().map(|(key, entry)| (key.clone(), map(key, entry))).collect())
}

/// The fibre that reaches furthest in one direction.
#[derive(Clone, Copy)]
struct Furthest {
    fibre: usize,
    reach: f64,
}

/// The places of the fibres that, among those of their material, reach furthest each way along y and z.
fn outermost(fibres: &[Value]) -> BTreeSet<usize> {
    let mut by_material = BTreeMap::new();
    for (fibre, keys) in fibres.iter().enumerate() {
        let [y, z] = ["y", "z"].map(|axis| keys[axis].as_f64().unwrap_or(0.0));
        let own = [y, -y, z, -z].map(|reach| Furthest { fibre, reach });
        let known = by_material.entry(keys["material"].as_str()).or_insert(own);
        for (known, own) in known.iter_mut().zip(own).filter(|(known, own)| own.reach > known.reach) {
            *known = own;
        }
    }
    by_material.into_values().flatten().map(|furthest| furthest.fibre).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json;

    #[test]
    fn only_inner_fibres_are_left_out() {
        let fibre = |material: &str, z: f64| json!({ "material": material, "area": 1.0, "z": z });
        let model =
            |fibres: &[Value]| json!({ "title": "t", "sections": { "s": { "J": 1, "fibres": fibres } } });
        let [top, inner, bottom] = [1.0, 0.0, -1.0].map(|z| fibre("concrete", z));
        let bar = fibre("steel", 0.0);
        let whole = model(&[top.clone(), inner, bar.clone(), bottom.clone()]);
        assert_eq!(outline(&whole), model(&[top, bar, bottom]));
    }
}
