//! Sections of fibres and laws, by themselves.

use std::path::Path;

use honegumi_elements::Width;
use honegumi_elements::section::{Bending, SectionKernel, StrainLimits};
use honegumi_model::{Component, Fibre, Section};

/// Every law that runs in lanes, and one that does not.
pub const MATERIALS: &str = r#"
[materials]
elastic = { E = 2e8 }
plastic = { E = 2e8, fy = 3e5, G = 8e7 }
bilinear.stress = { law = "bilinear", stiffness = 2e8, yield = { positive = 4e5, negative = 3e5 }, ratio = 0.02 }
steel.stress = { law = "menegotto-pinto", stiffness = 2e8, yield = 4e5, ratio = 0.01, a1 = 0.02, a3 = 0.03 }
plain = { G = 1.2e7, stress = { law = "kent-scott-park", strength = 3e4, residual_strain = 0.006 } }
tension.stress = { law = "kent-scott-park-tension", strength = 3e4, residual_strain = 0.01 }
slip.stress = { law = "peak-oriented", stiffness = 1e8, yield = 2e5, ratio = 0.05 }
limited.stress = { law = "limit", tension = 0.008, compression = 0.009, of = { law = "bilinear", stiffness = 2e8, yield = 4e5 } }
[materials.fatigued.stress]
law = "fatigue"
one_cycle_range = 0.012
exponent = 0.5
of = { law = "menegotto-pinto", stiffness = 2e8, yield = 4e5, ratio = 0.01 }
[materials.limited_and_fatigued.stress]
law = "limit"
tension = 0.008
of = { law = "fatigue", one_cycle_range = 0.015, exponent = 0.5, of = { law = "elastic", stiffness = 2e8 } }
[materials.popovics.stress]
law = "popovics"
strength = 3e4
ultimate_strain = 0.01
stiffness = 2.7e7
tensile_strength = 3e3
tensile_strain = 0.002
"#;

const MIXED: &str = r#"
patches = [
  { material = "plain", y = [-0.2, 0.2], z = [-0.3, -0.1], divisions = [3, 3] },
  { material = "tension", corners = [[-0.2, -0.1], [0.2, -0.1], [0.25, 0.1], [-0.1, 0.15]], divisions = [4, 5] },
  { material = "popovics", centre = [0, 0.15], radii = [0, 0.2], angles = [0, 180], divisions = [5, 2] },
]
layers = [
  { material = "steel", count = 9, area = 3e-4, from = [-0.15, -0.25], to = [0.15, -0.25] },
  { material = "bilinear", count = 5, area = 3e-4, radius = 0.15 },
  { material = "slip", count = 3, area = 2e-4, radius = 0.1, angles = [0, 90] },
]
fibres = [{ material = "elastic", area = 1e-4, z = 0.2 }]
vz = { law = "bilinear", stiffness = 1e6, yield = 500 }
t = 4e4
"#;

fn section(keys: &str) -> Section {
    let text = format!(
        "format = 1\nunits = {{ force = 'kN', length = 'm' }}\nnodes = [{{ id = 1, x = 0, y = 0, z = 0 }}]
         links = [{{ id = 1, j = 1, device = 'd' }}]\ndevices.d.ux = 1\n{MATERIALS}\n[sections.s]\n{keys}"
    );
    let input = honegumi_input::parse_model(&text, Path::new("section.toml"));
    input.unwrap_or_else(|fault| panic!("{fault}")).model.sections.remove(0)
}

fn path(seed: u64) -> impl Iterator<Item = [f64; 6]> {
    let mut random = fastrand::Rng::with_seed(seed);
    let sizes = [0.002, 0.001, 0.001, 0.01, 0.03, 0.03];
    (1..=40).map(move |step| sizes.map(|size| size * f64::from(step) / 40.0 * (2.0 * random.f64() - 1.0)))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

#[test]
fn every_lane_width_gives_the_sum_of_the_fibres_own_laws() {
    assert_sums_of_own_laws(&section(MIXED), |fibre| fibre.bar);
}

#[test]
fn fibres_in_lanes_break_when_their_own_laws_do() {
    for material in ["limited", "fatigued", "limited_and_fatigued"] {
        let patch = format!("material = '{material}', y = [-0.2, 0.2], z = [-0.3, 0.3], divisions = [5, 7]");
        let fibres = assert_sums_of_own_laws(&section(&format!("patches = [{{ {patch} }}]")), |_| true);
        let broken = fibres.iter().filter(|&&stress| stress == 0.0).count();
        assert!((1..fibres.len()).contains(&broken), "{broken} fibres of `{material}` have broken");
    }
}

/// Gives each fibre's last stress.
fn assert_sums_of_own_laws(section: &Section, is_steel: fn(&Fibre) -> bool) -> Vec<f64> {
    let mut stresses = Vec::new();
    let inelastic = section.inelastic.as_ref().unwrap();
    let law = |fibre: usize| &inelastic.materials[inelastic.fibres[fibre].material].law;
    for width in [Width::Single, Width::Four, Width::Widest] {
        let kernel = SectionKernel::new(section, Bending::Biaxial, width);
        let mut state = kernel.state();
        let mut states: Vec<_> = (0..inelastic.fibres.len()).map(|k| vec![0.0; law(k).state_len()]).collect();
        for deformations in path(1) {
            let trial = kernel.respond(&state, &deformations);
            let found = kernel.commit(&mut state, &deformations);
            assert_eq!(trial.forces, found.forces);
            stresses.clear();
            let mut expected = [0.0; 3];
            let mut greatest_steel = f64::NEG_INFINITY;
            for (k, fibre) in inelastic.fibres.iter().enumerate() {
                let strain = deformations[0] + fibre.z * deformations[4] - fibre.y * deformations[5];
                let stress = law(k).respond(&states[k].clone(), strain, &mut states[k]).force;
                assert_near(kernel.fibre(&state, &deformations, k).unwrap().stress, stress, 1e-6);
                stresses.push(stress);
                for (sum, arm) in expected.iter_mut().zip([1.0, fibre.z, -fibre.y]) {
                    *sum += stress * fibre.area * arm;
                }
                greatest_steel = if is_steel(fibre) { greatest_steel.max(strain) } else { greatest_steel };
            }
            for (component, expected) in [0, 4, 5].into_iter().zip(expected) {
                assert_near(found.forces[component], expected, 1e-8);
            }
            assert_near(kernel.peak_strains(&deformations).steel[1], greatest_steel, 1e-15);
        }
    }
    stresses
}

#[test]
fn the_tangent_is_the_derivative_and_a_saved_state_gives_the_same_bits() {
    let kernel = SectionKernel::new(&section(MIXED), Bending::Biaxial, Width::Widest);
    let initial = kernel.initial_stiffness();
    let mut state = kernel.state();
    for deformations in path(2) {
        let mut saved = Vec::new();
        kernel.save(&state, &mut saved);
        let mut restored = kernel.state();
        assert!(kernel.restore(&saved, &mut restored).unwrap().is_empty());
        let response = kernel.respond(&state, &deformations);
        assert_eq!(kernel.respond(&restored, &deformations).forces, response.forces);
        for column in 0..6 {
            let [below, above] = [-1e-10, 1e-10].map(|shift| {
                let mut shifted = deformations;
                shifted[column] += shift;
                kernel.respond(&state, &shifted).forces
            });
            for row in 0..6 {
                let scale = (initial[row][row] * initial[column][column]).sqrt();
                assert_near(response.tangent[row][column], (above[row] - below[row]) / 2e-10, 1e-6 * scale);
            }
        }
        kernel.commit(&mut state, &deformations);
    }
}

#[test]
fn merging_the_fibres_of_a_plane_changes_nothing() {
    let section = section(MIXED);
    for (bending, kept, held) in [(Bending::AboutY, 4, 5), (Bending::AboutZ, 5, 4)] {
        let kernels =
            [Bending::Biaxial, bending].map(|bending| SectionKernel::new(&section, bending, Width::Widest));
        let mut states = kernels.each_ref().map(SectionKernel::state);
        for mut deformations in path(3) {
            deformations[held] = 0.0;
            let [whole, merged] = [0, 1].map(|k| kernels[k].commit(&mut states[k], &deformations).forces);
            assert_near(merged[0], whole[0], 1e-8);
            assert_near(merged[kept], whole[kept], 1e-8);
        }
    }
}

#[test]
fn a_plastic_rectangle_follows_its_closed_forms() {
    let rectangle =
        section("material = 'plastic'\nshape = 'rectangle'\ndepth = 0.4\nwidth = 0.1\nslices = 100");
    let kernel = SectionKernel::new(&rectangle, Bending::AboutY, Width::Widest);
    let squash = 3e5 * 0.04;
    let plastic = squash * 0.1;
    let at_yield = 3e5 / 2e8 / 0.2;
    for point in kernel.moment_curvature(Component::My, 0.0, (1..20).map(|k| at_yield * f64::from(k))).skip(1)
    {
        assert_near(
            point.moment,
            plastic * (1.0 - (at_yield / point.curvature).powi(2) / 3.0),
            2e-4 * plastic,
        );
    }
    let limits = StrainLimits { concrete: 0.003, steel: 0.2 };
    assert_near(kernel.axial_strengths(limits)[0], -squash, 1e-9 * squash);
    for share in [-0.8, -0.3, 0.5] {
        let moment = kernel.moment_strength(Component::My, -1.0, share * squash, limits).unwrap();
        assert_near(moment, -plastic * (1.0 - share * share), 1e-3 * plastic);
    }
    assert!(kernel.moment_strength(Component::My, 1.0, 1.01 * squash, limits).is_none());
}

#[test]
fn shapes_in_fibres_have_the_properties_of_the_shapes() {
    for shape in [
        "'H'\ndepth = 0.4\nwidth = 0.2\nweb = 0.008\nflange = 0.013",
        "'box'\ndepth = 0.4\nwidth = 0.3\nthickness = 0.012",
        "'pipe'\ndiameter = 0.3\nthickness = 0.01",
        "'circle'\ndiameter = 0.3",
        "'rectangle'\ndepth = 0.4\nwidth = 0.2",
    ] {
        let keys = format!("material = 'plastic'\nshape = {shape}");
        let exact = section(&keys);
        let cut = section(&format!("{keys}\nslices = 12"));
        assert!(exact.inelastic.is_none() && cut.inelastic.is_some());
        assert_near(cut.area, exact.area, 1e-12 * exact.area);
        assert_near(cut.j, exact.j, 1e-12 * exact.j);
        assert_near(cut.iy, exact.iy, 0.016 * exact.iy);
        assert_near(cut.iz, exact.iz, 0.016 * exact.iz);
    }
}

#[test]
fn a_spiral_confines_a_core_as_mander_s_equation_says() {
    let pier = section(
        "material = 'plain'\nshape = 'circle'\ndiameter = 1
         bars = { material = 'steel', diameter = 0.03, count = 20, cover = 0.042 }
         hoops = { diameter = 0.016, spacing = 0.076, spiral = true }",
    );
    let inelastic = pier.inelastic.unwrap();
    let core = inelastic.materials.last().unwrap().law.concrete().unwrap();
    let effectiveness = (1.0 - 0.06 / 1.8) / (1.0 - 20.0 * (0.03f64 / 0.9).powi(2));
    let pressure = 0.5 * effectiveness * std::f64::consts::PI * 0.016f64.powi(2) / (0.9 * 0.076) * 4e5 / 3e4;
    let gain = -1.254 + 2.254 * (1.0 + 7.94 * pressure).sqrt() - 2.0 * pressure;
    assert_near(core.strength / 3e4, gain, 0.002 * gain);
    assert_near(core.strain, 0.002 * (1.0 + 5.0 * (core.strength / 3e4 - 1.0)), 1e-12);
    let bars: Vec<_> = inelastic.fibres.iter().filter(|fibre| fibre.bar).collect();
    assert_eq!(bars.len(), 20);
    assert_near(bars[3].y.hypot(bars[3].z), 0.5 - 0.042 - 0.016 - 0.015, 1e-12);
}

#[test]
fn a_reinforced_beam_has_the_strength_of_the_parabolic_block() {
    let beam = section(
        "material = 'plain'\nshape = 'rectangle'\ndepth = 0.6\nwidth = 0.3\nslices = 200
         layers = [{ material = 'plastic', count = 4, area = 5e-4, from = [-0.1, -0.25], to = [0.1, -0.25] }]",
    );
    let kernel = SectionKernel::new(&beam, Bending::AboutY, Width::Widest);
    let limits = StrainLimits { concrete: 0.002, steel: 0.05 };
    // The block has two thirds of the strength on average, and acts at three eighths of its depth.
    let tension = 4.0 * 5e-4 * 3e5;
    let block = tension / (2.0 / 3.0 * 3e4 * 0.3);
    let sagging = kernel.moment_strength(Component::My, -1.0, 0.0, limits).unwrap();
    assert_near(-sagging, tension * (0.55 - 0.375 * block), 0.002 * -sagging);
}
