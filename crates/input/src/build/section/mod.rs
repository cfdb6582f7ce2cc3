//! Materials and sections.

mod confinement;
mod fibres;
mod inelastic;
mod layout;
mod materials;
mod outlines;
mod shapes;

use honegumi_model::{Component, Section, Units};
use honegumi_text::excerpt;

use self::materials::Material;
pub(super) use self::materials::Materials;
use self::shapes::Shape;
use super::{Result, check};
use crate::Located;
use crate::spec::{ModelSpec, SectionSpec};

fn positive(key: &str, value: &Option<Located<f64>>) -> Result<Option<f64>> {
    value.as_ref().map(|value| check::positive(&value.origin, key, **value)).transpose()
}

fn expansion(value: &Option<Located<f64>>) -> Result<Option<f64>> {
    value.as_ref().map(|value| check::bounded(&value.origin, "expansion", **value)).transpose()
}

/// The elastic properties that a section's keys, material and shape give, in that order of precedence.
struct Given {
    material: Material,
    shape: Option<Shape>,
    e: Option<f64>,
    g: Option<f64>,
    area: Option<f64>,
    iy: Option<f64>,
    iz: Option<f64>,
    j: Option<f64>,
    shear_areas: [Option<f64>; 2],
    expansion: Option<f64>,
    limp: [bool; 6],
}

pub fn sections(spec: &ModelSpec, units: &Units) -> Result<Vec<Section>> {
    let materials = Materials::of(spec, units.gravity())?;
    let section = |(name, spec): (&String, &Located<SectionSpec>)| {
        let given = Given::new(spec, &materials)?;
        if inelastic::is_inelastic(spec, &given) {
            inelastic::section(name, spec, &given, &materials)
        } else {
            elastic_section(name, spec, &given)
        }
    };
    spec.sections.iter().flatten().map(section).collect()
}

impl Given {
    fn new(spec: &Located<SectionSpec>, materials: &Materials) -> Result<Self> {
        let material = match &spec.material {
            Some(name) => materials.find(&name.origin, name)?.clone(),
            None => Material::default(),
        };
        let shape = Shape::of(spec)?;
        let limp = limp(spec)?;
        let of_shape = |property: fn(&Shape) -> f64| shape.as_ref().map(property);
        let unless_limp = |component: Component, key, own, property| -> Result<_> {
            Ok(if limp[component as usize] { None } else { positive(key, own)?.or(of_shape(property)) })
        };
        let sheared = shape.as_ref().filter(|_| spec.shear_deformation == Some(true));
        Ok(Self {
            e: positive("E", &spec.e)?.or(material.e),
            g: positive("G", &spec.g)?.or(material.g),
            area: positive("A", &spec.area)?.or(of_shape(|shape| shape.area)),
            iy: unless_limp(Component::My, "Iy", &spec.iy, |shape| shape.iy)?,
            iz: unless_limp(Component::Mz, "Iz", &spec.iz, |shape| shape.iz)?,
            j: unless_limp(Component::T, "J", &spec.j, |shape| shape.j)?,
            shear_areas: [
                positive("Ay", &spec.ay)?.or(sheared.map(|shape| shape.shear_areas[0])),
                positive("Az", &spec.az)?.or(sheared.map(|shape| shape.shear_areas[1])),
            ],
            expansion: expansion(&spec.expansion)?.or(material.expansion),
            limp,
            material,
            shape,
        })
    }

    /// The elastic stiffness in one component, if both its modulus and its property are given.
    fn rigidity(&self, component: Component) -> Option<f64> {
        Some(match component {
            Component::N => self.e? * self.area?,
            Component::Vy => self.g? * self.shear_areas[0]?,
            Component::Vz => self.g? * self.shear_areas[1]?,
            Component::T => self.g? * self.j?,
            Component::My => self.e? * self.iy?,
            Component::Mz => self.e? * self.iz?,
        })
    }
}

/// The components in which a section is meant to have no stiffness.
fn limp(spec: &Located<SectionSpec>) -> Result<[bool; 6]> {
    let truss = spec.truss == Some(true);
    let bending_keys = [("iy", "Iy"), ("iz", "Iz"), ("j", "J"), ("ay", "Ay"), ("az", "Az")];
    let laws = Component::NAMES[1..].iter().map(|&key| (key, key));
    let given = spec.given();
    if truss
        && let Some((_, key)) = bending_keys.into_iter().chain(laws).find(|(field, _)| given.contains(field))
    {
        return Err(check::inapplicable(&spec.origin, key, "a truss bar"));
    }
    let mut limp = [false; 6];
    for (component, property, law) in [
        (Component::T, &spec.j, &spec.t),
        (Component::My, &spec.iy, &spec.my),
        (Component::Mz, &spec.iz, &spec.mz),
    ] {
        limp[component as usize] =
            truss || law.is_none() && property.as_ref().is_some_and(|value| **value == 0.0);
    }
    Ok(limp)
}

fn mass(spec: &SectionSpec, of_materials: f64) -> Result<f64> {
    spec.mass.as_ref().map_or(Ok(of_materials), |mass| check::not_negative(&mass.origin, "mass", **mass))
}

/// `section` with the moment of inertia of its mass about its axis.
fn with_polar_mass(section: Section, spec: &SectionSpec) -> Result<Section> {
    let polar_mass = match &spec.polar_mass {
        Some(given) => check::not_negative(&given.origin, "polar_mass", **given)?,
        None if section.bends() => section.mass * (section.iy + section.iz) / section.area,
        None => 0.0,
    };
    Ok(Section { polar_mass, ..section })
}

fn elastic_section(name: &str, spec: &Located<SectionSpec>, given: &Given) -> Result<Section> {
    if let Some(key) = spec.given().into_iter().find(|key| ["hoops", "core", "axis"].contains(key)) {
        return Err(check::inapplicable(&spec.origin, key, "a section without `bars` or fibres"));
    }
    let property = |key: &str, value: Option<f64>| match value {
        Some(value) => check::positive(&spec.origin, key, value),
        None => {
            let mut error = check::missing(&spec.origin, key, &format!("section {}", excerpt(name)));
            error.remedy += "; an elastic section needs `E`, `G`, `A`, `Iy`, `Iz` and `J`";
            error.remedy += ", in a plane model too";
            Err(error)
        }
    };
    let e = property("E", given.e)?;
    let needs_no_g = given.limp[Component::T as usize] && given.shear_areas == [None; 2];
    let g = property("G", given.g.or(needs_no_g.then_some(e)))?;
    let area = property("A", given.area)?;
    let or_stand_in = |component: Component, key, value| match given.limp[component as usize] {
        true => Ok(area * area),
        false => property(key, value),
    };
    let section = Section {
        name: name.into(),
        e,
        g,
        area,
        iy: or_stand_in(Component::My, "Iy", given.iy)?,
        iz: or_stand_in(Component::Mz, "Iz", given.iz)?,
        j: or_stand_in(Component::T, "J", given.j)?,
        shear_areas: given.shear_areas,
        mass: mass(spec, given.material.density.unwrap_or(0.0) * area)?,
        polar_mass: 0.0,
        expansion: given.expansion,
        plastic_strengths: given.shape.as_ref().zip(given.material.fy).map(|(shape, fy)| shape.strengths(fy)),
        limp: given.limp,
        inelastic: None,
    };
    with_polar_mass(section, spec)
}
