//! One segment's tangent stiffness: that of its basic response, carried to the nodes by differentiating the geometry.

use std::array::from_fn;

use honegumi_model::Geometry;

use super::geometry::Pose;
use super::{BasicTangent, ConfigurationRef, Demand, Linearised, Tangent};
use crate::frame::batch::{BatchState, Block, SpanEffect};
use crate::frame::fibre::Fibres;
use crate::frame::hinged::Hinged;
use crate::math::{Dual, Kernel, Lanes, Pack, Quaternion, Real, Vector, Width, inner};

/// A matrix over an element's twelve freedoms.
pub type Matrix = [[f64; 12]; 12];

impl Block<'_> {
    /// The derivative of the end forces by the nodes' translations and spins. With small displacements it
    /// takes the axial force over the chord as constant, which keeps it symmetric.
    pub fn stiffness(self, state: &BatchState, configuration: ConfigurationRef, tangent: &Tangent) -> Matrix {
        /// Derivatives lie side by side, so they use whatever vector instructions there are.
        struct Stiffness<'a>(Block<'a>, &'a BatchState, ConfigurationRef<'a>, &'a Tangent);

        impl Kernel for Stiffness<'_> {
            type Output = Matrix;

            #[inline(always)]
            fn run<R: Lanes>(self) -> Matrix {
                let Self(block, state, configuration, tangent) = self;
                if block.kind.large {
                    block.differentiate(state, configuration, tangent)
                } else {
                    block.respond_to_units::<R>(state, configuration, tangent)
                }
            }
        }

        Width::Widest.run(Stiffness(self, state, configuration, tangent))
    }

    /// With small displacements the geometry is linear, so each column is the answer to a unit movement. A lane
    /// takes each.
    #[inline(always)]
    fn respond_to_units<R: Lanes>(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
    ) -> Matrix {
        let basic = self.basic_tangent(state, configuration, tangent);
        let chord = self.chord::<f64>().splat::<R>();
        let mut matrix = [[0.0; 12]; 12];
        for first_column in (0..12).step_by(R::WIDTH) {
            let mut moved = [R::zero(); 12];
            for lane in 0..R::WIDTH {
                let mut unit = Pack::default();
                unit.0[lane] = 1.0;
                moved[first_column + lane] = R::load(&unit, 0);
            }
            let translations = [Vector::from_slice(&moved, 0), Vector::from_slice(&moved, 6)];
            let pose =
                chord.small(translations, [Vector::from_slice(&moved, 3), Vector::from_slice(&moved, 9)]);
            let mut forces = [R::zero(); 6];
            for i in 0..6 {
                for j in 0..6 {
                    forces[i] = forces[i].plus_product(pose.deformations[j], R::splat(basic.stiffness[i][j]));
                }
            }
            let mut ends = pose.wrenches(forces, None);
            if self.batch.geometry == Geometry::PDelta && tangent.sway {
                pose.add_sway_shear(&mut ends, R::splat(basic.forces[0]));
            }
            let mut columns = [Pack::default(); 12];
            R::write(pose.global(&ends), &mut columns, 0);
            for row in 0..12 {
                matrix[row][first_column..][..R::WIDTH].copy_from_slice(&columns[row].0[..R::WIDTH]);
            }
        }
        matrix
    }

    /// With large geometry.
    #[inline(always)]
    fn differentiate(self, state: &BatchState, configuration: ConfigurationRef, tangent: &Tangent) -> Matrix {
        let pose = self.varied_here(configuration, true);
        let span = self.batch.is_loaded().then(|| self.varied_span(&state.span, &pose));
        let basic = self.basic_tangent(state, configuration, tangent);
        let changes = basic.changes(&pose, span.as_ref());
        let forces: [Dual; 6] = from_fn(|k| Dual { value: basic.forces[k], slopes: changes[k].slopes });
        let ends = pose.wrenches(forces, span.as_ref().map(|span| &span.shares));
        pose.global(&ends).map(|force| force.slopes)
    }

    /// The change of the basic forces for a small `movement` of the nodes and added span loads.
    pub fn force_change(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
        movement: &[f64; 12],
        span: &[Pack],
    ) -> [f64; 6] {
        let basic = self.basic_tangent(state, configuration, tangent);
        let pose = self.varied(configuration, self.kind.large);
        let moved = basic.changes(&pose, None);
        let loaded = self.batch.is_loaded().then(|| basic.by_span(&self.varied_span(span, &pose)));
        from_fn(|k| inner(&moved[k].slopes, movement) + loaded.map_or(0.0, |forces| forces[k].value))
    }

    /// The stiffness that basic `forces` have by turning with the chord and by bowing it.
    pub fn geometric_stiffness(self, configuration: ConfigurationRef, forces: [f64; 6]) -> Matrix {
        let pose = self.varied(configuration, true);
        let bowing = f64::read(&self.batch.bowing[self.index], self.first);
        let axial = forces[0];
        let mut forces = forces.map(Dual::splat);
        for plane in 0..2 {
            let start = 2 + 2 * plane;
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let slope = Dual { value: 0.0, ..pose.deformations[start + j] };
                forces[start + i] = forces[start + i] + slope.scaled(axial * bowing[3 * plane + i + j]);
            }
        }
        pose.global(&pose.wrenches(forces, None)).map(|force| force.slopes)
    }

    /// The basic forces and their derivatives, from whichever response the batch has.
    pub fn basic_tangent(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
    ) -> BasicTangent {
        let pose = self.pose::<f64>(configuration);
        let span = self.span_in_place(state, &pose);
        let demand = Demand { pose: &pose, span: span.as_ref(), step: tangent.step };
        let linearise = if self.batch.has_fibres() { Fibres::tangent } else { Hinged::tangent };
        linearise(self, state, &demand, tangent)
    }

    /// The pose with its derivatives: after finite rotations, or after small ones. A segment with small
    /// displacements takes its finite pose at the unmoved shape.
    #[inline(never)]
    fn varied(self, configuration: ConfigurationRef, finite: bool) -> Pose<Dual> {
        self.varied_here(configuration, finite)
    }

    #[inline(always)]
    fn varied_here(self, configuration: ConfigurationRef, finite: bool) -> Pose<Dual> {
        let chord = self.chord::<f64>().splat::<Dual>();
        let nodes = self.batch.nodes[self.index].map(|end| end[self.first] as usize);
        let varied = |from: usize, value: &[f64]| Vector(from_fn(|k| Dual::variable(value[k], from + k)));
        let moved =
            |end: usize| if self.kind.large { configuration.displacements[nodes[end]] } else { [0.0; 6] };
        let translations = [0, 1].map(|end| varied(6 * end, &moved(end)));
        let spins = [0, 1].map(|end| varied(6 * end + 3, &[0.0; 3]));
        if !finite {
            return chord.small(translations, spins);
        }
        let turned = |end: usize| {
            if self.kind.large { configuration.rotations[nodes[end]] } else { [0.0, 0.0, 0.0, 1.0] }
        };
        chord.finite(
            translations,
            [0, 1].map(|end| Quaternion::new(turned(end).map(Dual::splat)).spun(spins[end])),
        )
    }

    fn varied_span(self, table: &[Pack], pose: &Pose<Dual>) -> SpanEffect<Dual> {
        self.combine_span(table, &pose.chord.axes, |pack| Dual::splat(pack.0[self.first]))
    }
}
