//! The numbered structure: everything about a model that no run changes.

mod assembly;
mod configuration;
mod constraints;
mod freedoms;
mod guides;
mod idle;
mod incidence;
mod keys;
mod mass;
mod peak;
mod tie;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub(crate) use assembly::Assembly;
pub(crate) use configuration::{Configuration, rotation_vector};
use constraints::Constraints;
pub(crate) use constraints::Follower;
pub(crate) use freedoms::terms;
use freedoms::{Freedoms, Operator};
pub(crate) use guides::Guides;
use honegumi_elements::{AnySet, Elements, Mesh, standard_sets};
use honegumi_model::{DVec3, Geometry, Model};
use honegumi_sparse::Pattern;
use honegumi_text::{Diagnostic, Origin};
use incidence::Incidence;
pub(crate) use keys::Keys;
use mass::CoupledMass;
pub(crate) use peak::{Movement, greatest};

use crate::vectors::{Nodal, update};

/// Makes a program's own element sets for a model. It is called again whenever the structure is rebuilt.
pub type AddedElements = Arc<dyn Fn(&Model) -> Vec<Box<dyn AnySet>> + Send + Sync>;

pub(crate) struct Structure {
    pub model: Arc<Model>,
    pub mesh: Arc<Mesh>,
    pub elements: Elements,
    pub added_elements: Option<AddedElements>,
    pub constraints: Constraints,
    pub freedoms: Freedoms,
    /// From equations to nodal freedoms, before anything moves.
    pub operator: Operator,
    pub pattern: Arc<Pattern>,
    /// The lumped mass on each freedom of each node.
    pub mass: Vec<Nodal>,
    /// What consistent mass adds to that.
    pub coupled_mass: CoupledMass,
    /// The mean length of a segment, which makes rotations comparable with translations.
    pub length: f64,
    /// Rotations that nothing resists or drives, which are held.
    pub idle: Vec<usize>,
    /// Whether it is slack until loaded, and so has [`Guides`] among its elements.
    pub guided: bool,
    /// Why it cannot carry static loads, if it was accepted as a mechanism that has mass.
    pub mechanism: OnceLock<Diagnostic>,
    incidence: Incidence,
}

impl Structure {
    pub fn new(
        model: Arc<Model>,
        mesh: Mesh,
        added_elements: Option<AddedElements>,
    ) -> Result<Self, Diagnostic> {
        Self::build(model, mesh, added_elements, false)
    }

    /// The same structure on another mesh.
    pub fn remeshed(&self, mesh: Mesh) -> Result<Self, Diagnostic> {
        Self::build(self.model.clone(), mesh, self.added_elements.clone(), self.guided)
    }

    /// The same structure with [`Guides`].
    pub fn with_guides(&self) -> Result<Self, Diagnostic> {
        Self::build(self.model.clone(), Mesh::clone(&self.mesh), self.added_elements.clone(), true)
    }

    fn build(
        model: Arc<Model>,
        mesh: Mesh,
        added_elements: Option<AddedElements>,
        guided: bool,
    ) -> Result<Self, Diagnostic> {
        let mesh = Arc::new(mesh);
        let nodes = mesh.positions.len();
        let unmoved = Configuration::unmoved(nodes, model.geometry == Geometry::Large);
        let mut sets = sets_of(&model, &mesh, &added_elements);
        check_sets(&sets, nodes, &model.origin)?;
        if guided {
            sets.push(Guides::beside(sets.iter().map(|set| &**set), unmoved.as_ref()).into());
        }
        let elements = Elements::new(sets);

        let constraints = Constraints::new(&model, &mesh.positions);
        let idle = if !idle::has_pins(&elements) {
            Vec::new()
        } else if guided || mesh.is_crooked(&model) {
            idle_when_straight(&model, &mesh, &added_elements, &unmoved)
        } else {
            idle::idle_rotations(&model, &mesh, &elements, &unmoved)
        };
        let freedoms = Freedoms::new(&model, nodes, &idle);
        let operator = freedoms.operator(&constraints, &Configuration::unmoved(nodes, false));
        let pattern = pattern(&freedoms, &operator, &elements, nodes).map_err(|error| {
            model.origin.error(format!("the model cannot be solved: {error}"), "use a smaller model")
        })?;

        let mut mass = vec![[0.0; 6]; nodes];
        mass.iter_mut().zip(&model.nodes).for_each(|(mass, node)| *mass = node.mass);
        elements.sets().for_each(|set| set.add_mass(&mut mass));
        Ok(Self {
            coupled_mass: CoupledMass::new(&elements, &mass),
            length: mean_length(&model, &mesh),
            incidence: Incidence::new(&elements, nodes),
            model,
            mesh,
            elements,
            added_elements,
            constraints,
            freedoms,
            operator,
            pattern,
            mass,
            idle,
            guided,
            mechanism: OnceLock::new(),
        })
    }

    /// The number of nodes, with those that subdivision adds.
    pub fn nodes(&self) -> usize {
        self.mesh.positions.len()
    }

    pub fn unmoved(&self) -> Configuration {
        Configuration::unmoved(self.nodes(), self.model.geometry == Geometry::Large)
    }

    /// Whether any element's force depends on its rate, even without Rayleigh damping.
    pub fn needs_rates(&self) -> bool {
        self.elements.sets().any(AnySet::needs_rates)
    }

    /// Whether any elements are so costly that they had better extrapolate between evaluations.
    pub fn extrapolates(&self) -> bool {
        self.elements.sets().any(AnySet::extrapolates)
    }

    /// Sums the elements' nodal forces at each node, always in the same order.
    pub fn sum_at_nodes(&self, element_forces: &[Nodal], sums: &mut [Nodal]) {
        update(
            sums,
            #[inline(always)]
            move |nodes, sums| self.sum_from_node(element_forces, nodes.start, sums),
        );
    }

    /// The same at the nodes from `first` on, on this thread.
    #[inline(always)]
    pub fn sum_from_node(&self, element_forces: &[Nodal], first: usize, sums: &mut [Nodal]) {
        self.incidence.sum_from(element_forces, first, sums);
    }

    /// The same at one node.
    pub fn sum_at_node(&self, element_forces: &[Nodal], node: usize) -> Nodal {
        self.incidence.sum_at(element_forces, node)
    }

    pub fn operator_at(&self, configuration: &Configuration) -> Cow<'_, Operator> {
        if configuration.is_large() && !self.constraints.followers.is_empty() {
            return Cow::Owned(self.freedoms.operator(&self.constraints, configuration));
        }
        Cow::Borrowed(&self.operator)
    }

    /// The small nodal movement from `configuration` for values of the equations.
    pub fn expand(&self, configuration: &Configuration, values: &[f64]) -> Vec<Nodal> {
        let mut nodal = vec![[0.0; 6]; self.nodes()];
        self.freedoms.put(values, &mut nodal);
        self.constraints.follow(configuration, &mut nodal, false);
        nodal
    }

    /// The equations' share of nodal forces at `configuration`.
    pub fn reduce(&self, configuration: &Configuration, mut forces: Vec<Nodal>) -> Vec<f64> {
        let mut values = vec![0.0; self.freedoms.count()];
        self.constraints.collect(configuration, &mut forces);
        self.freedoms.pick(&forces, &mut values);
        values
    }

    /// A node as the user knows it.
    pub fn name_node(&self, node: usize) -> String {
        match self.model.nodes.get(node) {
            Some(node) => format!("node {}", node.id),
            None => format!("a point inside member {}", self.model.members[self.member_around(node)].id),
        }
    }

    /// The member that an added node lies in.
    pub fn member_around(&self, node: usize) -> usize {
        self.mesh.interior_points().nth(node - self.model.nodes.len()).map_or(0, |point| point.member)
    }

    /// The corners of the box around the nodes.
    pub fn bounds(&self) -> [DVec3; 2] {
        let corners = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        self.mesh.positions.iter().fold(corners, |[low, high], &point| [low.min(point), high.max(point)])
    }
}

fn sets_of(model: &Arc<Model>, mesh: &Arc<Mesh>, added: &Option<AddedElements>) -> Vec<Box<dyn AnySet>> {
    let mut sets = standard_sets(model, mesh);
    sets.extend(added.iter().flat_map(|make| make(model)));
    sets
}

/// The idle rotations of the structure without bows or imperfection. A crooked bar that spins moves its inner
/// nodes too, but so little that it is the same bar to the engineer.
fn idle_when_straight(
    model: &Model,
    mesh: &Mesh,
    added: &Option<AddedElements>,
    unmoved: &Configuration,
) -> Vec<usize> {
    let mut straight = model.clone();
    straight.members.iter_mut().for_each(|member| member.bow = [[0.0; 2]; 2]);
    let straight = Arc::new(straight);
    let mesh = Arc::new(Mesh::with_counts(&straight, &mesh.segment_counts()));
    let elements = Elements::new(sets_of(&straight, &mesh, added));
    idle::idle_rotations(&straight, &mesh, &elements, unmoved)
}

/// Refuses sets that a program has added wrongly.
fn check_sets(sets: &[Box<dyn AnySet>], nodes: usize, origin: &Origin) -> Result<(), Diagnostic> {
    for (number, set) in sets.iter().enumerate() {
        let name = set.name();
        if sets[..number].iter().any(|other| other.name() == name) {
            return Err(
                origin.error(format!("two element sets are called `{name}`"), "give each a name of its own")
            );
        }
        let stray = |&element: &usize| set.nodes(element).iter().any(|&node| node as usize >= nodes);
        if let Some(element) = (0..set.count()).find(stray) {
            let cause = format!("element {} of `{name}` has a node that does not exist", set.id(element));
            return Err(origin.error(cause, "give nodes by their index in the model, not by their id"));
        }
    }
    Ok(())
}

fn mean_length(model: &Model, mesh: &Mesh) -> f64 {
    if mesh.segments.is_empty() {
        return 1.0 / model.units.metres;
    }
    mesh.segments.iter().map(|segment| segment.length(model)).sum::<f64>() / mesh.segments.len() as f64
}

/// The sparse pattern: each element, and each node by itself, couples the nodes whose equations move it.
fn pattern(
    freedoms: &Freedoms,
    operator: &Operator,
    elements: &Elements,
    nodes: usize,
) -> Result<Arc<Pattern>, honegumi_sparse::Error> {
    let node_of_equation: Vec<_> = freedoms.of_equation.iter().map(|freedom| freedom / 6).collect();
    let mut coupled = Vec::new();
    let mut starts = vec![0];
    let mut couple = |nodes: &[u32]| {
        let start = coupled.len();
        let own_freedoms = nodes.iter().flat_map(|&node| 6 * node as usize..6 * node as usize + 6);
        for (equation, _) in own_freedoms.flat_map(|freedom| terms(operator, freedom)) {
            if !coupled[start..].contains(&node_of_equation[equation]) {
                coupled.push(node_of_equation[equation]);
            }
        }
        starts.push(coupled.len());
    };
    elements.connectivity().for_each(|(nodes, _)| couple(nodes));
    (0..nodes as u32).for_each(|node| couple(&[node]));
    Pattern::new(&node_of_equation, starts.windows(2).map(|range| &coupled[range[0]..range[1]]))
}
