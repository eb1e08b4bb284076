//! Replacing overlapping pores by single pores of the same area.

use std::ops::ControlFlow;

use nalgebra::Vector3;

use crate::contact::Contact;
use crate::pore_set::check_own_images;
use crate::tree::{Node, Tree, Visitor};
use crate::{GeometryError, Pore, Surface, ellipse_gain, is_length};

/// What [`merge_overlaps`] made of a list of pores.
#[derive(Clone, Debug, PartialEq)]
pub struct Merged {
    pores: Vec<Pore>,
    groups: Vec<Vec<usize>>,
    rounds: usize,
}

impl Merged {
    /// Pores that do not overlap, in the order of their first members.
    pub fn pores(&self) -> &[Pore] {
        &self.pores
    }

    /// For each of [`pores`](Self::pores), the input indices that it stands for, ascending.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.groups
    }

    /// How often it took. After the first round, merged pores swallow ones that overlapped none.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// The rough relative effect on a flux of taking discs for the outlines of the merged `input`.
    ///
    /// A group captures about as the ellipse does that has its reach and no more than its area.
    #[doc(hidden)]
    pub fn misfit(&self, surface: Surface, input: &[Pore]) -> f64 {
        /// That ellipse is itself off by this much for two equal discs that touch.
        const LEAST: f64 = 0.03;
        let misfit = |(pore, group): (&Pore, &Vec<usize>)| {
            let reach = |&member: &usize| {
                let member = &input[member];
                let centre = surface.place(member.centre).unwrap_or(member.centre);
                offset(&surface, pore.centre, centre).norm() + member.radius
            };
            let long = group.iter().map(reach).fold(0.0, f64::max);
            let short = long.min(pore.radius.powi(2) / long);
            let ellipse = (long * short).sqrt() * (1.0 + ellipse_gain(long / short));
            (ellipse - pore.radius).abs().max(LEAST * pore.radius)
        };
        let merged = self.pores.iter().zip(&self.groups);
        let misfit: f64 = merged
            .filter(|(_, group)| group.len() > 1)
            .map(misfit)
            .sum();
        misfit / self.pores.iter().map(|pore| pore.radius).sum::<f64>()
    }
}

/// Replaces each connected group of overlapping pores by one pore of their total area at their
/// area-weighted centroid, and repeats until none overlap. Pores that only touch stay apart.
pub fn merge_overlaps(surface: Surface, pores: &[Pore]) -> Result<Merged, GeometryError> {
    let mut input = pores.to_vec();
    surface.admit(&mut input)?;
    check_own_images(&surface, &input)?;
    let mut merged = Merged {
        pores: input.clone(),
        groups: (0..input.len()).map(|index| vec![index]).collect(),
        rounds: 0,
    };
    loop {
        let components = Components::find(&surface, &merged.pores);
        if components.len() == merged.pores.len() {
            return Ok(merged);
        }
        let mut next = Merged {
            pores: Vec::with_capacity(components.len()),
            groups: Vec::with_capacity(components.len()),
            rounds: merged.rounds + 1,
        };
        for component in components {
            let mut group = std::mem::take(&mut merged.groups[component[0]]);
            let mut pore = merged.pores[component[0]];
            if component.len() > 1 {
                group.extend(component[1..].iter().flat_map(|&k| &merged.groups[k]));
                group.sort_unstable();
                pore = combine(&surface, &input, &group).map_err(|reason| {
                    GeometryError::CannotMerge {
                        index: group[0],
                        count: group.len(),
                        reason,
                    }
                })?;
            }
            next.pores.push(pore);
            next.groups.push(group);
        }
        merged = next;
    }
}

/// From one centre to another, or to its nearest image.
fn offset(surface: &Surface, from: [f64; 3], to: [f64; 3]) -> Vector3<f64> {
    let mut offset = Vector3::from(to) - Vector3::from(from);
    if let Surface::Periodic(lattice) = surface {
        [offset.x, offset.y] = lattice.nearest_image([offset.x, offset.y]);
    }
    offset
}

/// One pore with the area and the centroid of `group`.
fn combine(surface: &Surface, pores: &[Pore], group: &[usize]) -> Result<Pore, &'static str> {
    let members = || group.iter().map(|&index| &pores[index]);
    let weight: f64 = members().map(|pore| pore.radius * pore.radius).sum();
    // Offsets from one member keep their digits far from the origin, and choose the images.
    let anchor = Vector3::from(pores[group[0]].centre);
    let moment: Vector3<f64> = members()
        .map(|pore| offset(surface, anchor.into(), pore.centre) * (pore.radius * pore.radius))
        .sum();
    let centroid = anchor + moment / weight;
    let mut pore = Pore::new(centroid.into(), weight.sqrt());

    if let Surface::Sphere { radius } = *surface {
        if pore.radius >= 2.0 * radius {
            return Err("their areas add up to more than the sphere's");
        }
        if centroid.norm() < 1e-9 * radius {
            return Err("they surround the sphere evenly, so they have no centre");
        }
        pore.centre = surface.place(pore.centre)?;
    }
    if Contact::with_own_image(surface, &pore).is_some_and(|contact| contact.overlaps()) {
        return Err("one pore of their total area would overlap its own periodic image");
    }
    if !is_length(pore.radius) {
        return Err("one pore of their total area would have a radius over 1e50");
    }
    Ok(pore)
}

/// Union–find over the overlap graph.
struct Components {
    parent: Vec<usize>,
    /// For each node whose pores are all connected, one of them. Two such nodes that are
    /// already joined need no search, which keeps a heap of duplicates from costing N².
    connected: Vec<Option<usize>>,
}

impl Components {
    /// The connected groups, each ascending, in the order of their first members.
    fn find(surface: &Surface, pores: &[Pore]) -> Vec<Vec<usize>> {
        let tree = Tree::new(surface, pores);
        let mut components = Self {
            parent: (0..pores.len()).collect(),
            connected: vec![None; tree.node_count()],
        };
        let _ = components.join_within(&tree, tree.root());

        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of = vec![0; pores.len()];
        for pore in 0..pores.len() {
            let root = components.root(pore);
            if root == pore {
                group_of[pore] = groups.len();
                groups.push(Vec::new());
            }
            groups[group_of[root]].push(pore);
        }
        groups
    }

    fn join_within(&mut self, tree: &Tree<'_>, node: Node) -> ControlFlow<[usize; 2]> {
        if let Some([left, right]) = node.children() {
            self.join_within(tree, left)?;
            self.join_within(tree, right)?;
            tree.between(left, right, self)?;
        } else {
            tree.within(node, self)?;
        }
        let shared = {
            let mut roots = tree.pores_in(node).map(|pore| self.root(pore));
            roots.next().filter(|&first| roots.all(|r| r == first))
        };
        self.connected[node.id] = shared;
        ControlFlow::Continue(())
    }

    /// The lowest index in the component of `pore`.
    fn root(&mut self, mut pore: usize) -> usize {
        while self.parent[pore] != pore {
            self.parent[pore] = self.parent[self.parent[pore]];
            pore = self.parent[pore];
        }
        pore
    }
}

impl Visitor for Components {
    fn wants(&mut self, a: Node, b: Node) -> bool {
        match (self.connected[a.id], self.connected[b.id]) {
            (Some(a), Some(b)) => self.root(a) != self.root(b),
            _ => true,
        }
    }

    fn overlap(&mut self, a: usize, b: usize) -> ControlFlow<[usize; 2]> {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a.max(b)] = a.min(b);
        ControlFlow::Continue(())
    }
}
