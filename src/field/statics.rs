//! The static field between all faces of the metal.
//!
//! A charge above the board has a row of images below it, at depths of 0, 2, 4... heights. A
//! current has one, in the ground. Both kernels are means of 1/R, taken as sums of
//! [`Gaussians`](super::gaussians). Each comes with a second kernel for its loss: the imaginary
//! part that the dielectric adds, or the change that comes of the ground current sinking into its
//! metal, which is Wheeler's incremental inductance.

use std::f64::consts::PI;

use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::Stack;
use super::dense::Symmetric;
use super::gaussians::{Gaussians, Means};
use super::grid::{X, Y};
use super::mesh::Element;
use super::profile::{Profile, Shape};
use super::symmetry::Symmetry;

/// Images of less weight than this are left out.
const FAINTEST_IMAGE: f64 = 1e-7;
/// The step, in heights, of the central difference in the depth of the ground's image.
const RECESSION: f64 = 1e-3;

/// What one Gaussian adds between two outlines: for the bottom and top of one and of the other,
/// first to the kernel and then to its loss. A wall has only a first face.
type Lanes = [f64; 8];
const LOSS_LANE: usize = 4;

/// The images of a source: the depth of each, and its weights in the kernel and in its loss.
pub(super) struct Images(Vec<(f64, [f64; 2])>);

/// A rectangle seen from above: a top and a bottom face, or one wall.
#[derive(Debug, Clone, Copy)]
struct Outline {
    /// Its places in the lists of profiles along x and y.
    profiles: [usize; 2],
    is_wall: bool,
}

/// All that is needed to fill the matrices of one kind of element, for either parity.
pub(super) struct Tables {
    /// For each element, its flat faces and then its walls.
    outlines: Vec<Vec<Outline>>,
    pub profiles: [Vec<Profile>; 2],
    /// For each axis, between the profiles and, if a symmetry needs it, to their mirror images.
    means: [Vec<Means>; 2],
    /// By whether the row and the column are walls.
    vertical: [[Vec<Lanes>; 2]; 2],
}

impl Images {
    pub fn of_charge(permittivity: Complex64) -> Self {
        let reflection = (permittivity - 1.0) / (permittivity + 1.0);
        let deeper = std::iter::successors(Some(reflection * reflection - 1.0), |weight| {
            Some(-weight * reflection).filter(|weight| weight.norm() > FAINTEST_IMAGE)
        });
        let weights = std::iter::once(-reflection).chain(deeper).enumerate();
        Self(
            weights
                .map(|(index, weight)| (2.0 * index as f64, [weight.re, weight.im]))
                .collect(),
        )
    }

    /// The loss is per depth of the current in the ground, which sinks the image twice as far.
    pub fn of_current() -> Self {
        let slope = RECESSION.recip();
        Self(vec![
            (2.0, [-1.0, 0.0]),
            (2.0 + RECESSION, [0.0, -slope]),
            (2.0 - RECESSION, [0.0, slope]),
        ])
    }

    /// Each Gaussian's part in the kernel and in its loss, between two profiles along z.
    fn between(&self, gaussians: &Gaussians, one: &Profile, other: &Profile) -> Vec<[f64; 2]> {
        let mut sums = vec![[0.0; 2]; gaussians.weights.len()];
        let images = self
            .0
            .iter()
            .map(|&(depth, weights)| (other.reflected(-0.5 * depth), weights));
        for (source, weights) in std::iter::once((other.clone(), [1.0, 0.0])).chain(images) {
            let terms = gaussians.means(one, &source).zip(&gaussians.weights);
            for (sum, (mean, weight)) in sums.iter_mut().zip(terms) {
                *sum = [0, 1].map(|part| sum[part] + weights[part] * weight * mean);
            }
        }
        sums
    }
}

/// The spread up a wall.
fn wall_shape(thickness: f64) -> Shape {
    Shape::Cell {
        span: [0.0, thickness],
        edges: [Some(0.0), Some(thickness)],
    }
}

/// The resistance of a unit length of each face of a link, in the units of the loss kernel.
pub(super) fn resistances(link: &Element, thickness: f64) -> Vec<f64> {
    let flat: f64 = link
        .flat
        .iter()
        .filter_map(|shape| shape.squares(thickness))
        .sum();
    let wall = link
        .walls
        .first()
        .and_then(|_| wall_shape(thickness).squares(thickness));
    let walls = wall.into_iter().cycle().take(link.walls.len());
    [flat, flat]
        .into_iter()
        .chain(walls)
        .map(|squares| 4.0 * PI * squares)
        .collect()
}

impl Tables {
    pub fn new(
        elements: &[&Element],
        images: &Images,
        stack: &Stack,
        gaussians: &Gaussians,
        symmetries: &[Symmetry],
    ) -> Self {
        let thickness = stack.thickness();
        let mut shapes = [Vec::new(), Vec::new()];
        let outlines = elements
            .iter()
            .map(|element| outlines(element, &mut shapes))
            .collect();
        let profiles: [Vec<Profile>; 2] = shapes.map(|shapes| {
            shapes
                .iter()
                .map(|shape| shape.profile(thickness))
                .collect()
        });
        let means = [X, Y].map(|axis| {
            let own = &profiles[axis];
            let mut means = vec![Means::new(gaussians, own, own)];
            if symmetries.iter().any(|symmetry| symmetry.flips[axis]) {
                let mirrored: Vec<_> = own.iter().map(|profile| profile.reflected(0.0)).collect();
                means.push(Means::new(gaussians, own, &mirrored));
            }
            means
        });
        let flat = [0.0, thickness].map(|at| Shape::Point(at).profile(thickness));
        let wall = [wall_shape(thickness).profile(thickness)];
        let kinds: [&[Profile]; 2] = [&flat, &wall];
        let vertical =
            kinds.map(|rows| kinds.map(|columns| lanes(images, gaussians, rows, columns)));
        Self {
            outlines,
            profiles,
            means,
            vertical,
        }
    }

    /// The profiles of an element's flat faces along x and y.
    pub fn flat(&self, element: usize) -> [&Profile; 2] {
        [X, Y].map(|axis| &self.profiles[axis][self.outlines[element][0].profiles[axis]])
    }

    /// The number of faces of an element: its bottom, its top, and then its walls.
    pub fn faces(&self, element: usize) -> usize {
        self.outlines[element].len() + 1
    }

    /// The kernel and its loss between the faces of some elements. A source is the sum of its
    /// images under the symmetries, each with a factor.
    pub fn fill(&self, elements: &[usize], sources: &[(Symmetry, f64)]) -> [Symmetric; 2] {
        let outlines: Vec<Outline> = elements
            .iter()
            .flat_map(|&element| self.outlines[element].iter().copied())
            .collect();
        let order = outlines.iter().map(Outline::faces).sum();
        let [mut kernel, mut loss] = [Symmetric::zeros(order), Symmetric::zeros(order)];
        let mut unfilled = [&mut kernel.cells[..], &mut loss.cells[..]];
        let (mut jobs, mut first_row) = (Vec::new(), 0);
        for (index, outline) in outlines.iter().enumerate() {
            let length = outline.faces() * order;
            let cells = unfilled
                .each_mut()
                .map(|rest| rest.split_off_mut(..length).unwrap_or_default());
            jobs.push(Columns {
                tables: self,
                sources,
                outlines: &outlines[index..],
                first_row,
                order,
                cells,
            });
            first_row += outline.faces();
        }
        let instructions = Arch::new();
        jobs.into_par_iter()
            .for_each(|job| instructions.dispatch(job));
        [kernel, loss]
    }
}

impl Outline {
    #[inline(always)]
    fn faces(&self) -> usize {
        if self.is_wall { 1 } else { 2 }
    }
}

/// An element's outlines. Shapes that are new are added to the lists.
fn outlines(element: &Element, known: &mut [Vec<Shape>; 2]) -> Vec<Outline> {
    let all = std::iter::once(&element.flat)
        .chain(&element.walls)
        .enumerate();
    let outlines = all.map(|(index, shapes)| Outline {
        profiles: [X, Y].map(|axis| {
            known[axis]
                .iter()
                .rposition(|shape| *shape == shapes[axis])
                .unwrap_or_else(|| {
                    known[axis].push(shapes[axis]);
                    known[axis].len() - 1
                })
        }),
        is_wall: index > 0,
    });
    outlines.collect()
}

fn lanes(
    images: &Images,
    gaussians: &Gaussians,
    rows: &[Profile],
    columns: &[Profile],
) -> Vec<Lanes> {
    let mut lanes = vec![Lanes::default(); gaussians.weights.len()];
    for (row, one) in rows.iter().enumerate() {
        for (column, other) in columns.iter().enumerate() {
            for (lanes, [kernel, loss]) in
                lanes.iter_mut().zip(images.between(gaussians, one, other))
            {
                lanes[2 * column + row] = kernel;
                lanes[LOSS_LANE + 2 * column + row] = loss;
            }
        }
    }
    lanes
}

/// The columns of one outline, from the diagonal down. This is compiled for each instruction set.
struct Columns<'a> {
    tables: &'a Tables,
    sources: &'a [(Symmetry, f64)],
    /// That outline, and all after it.
    outlines: &'a [Outline],
    first_row: usize,
    order: usize,
    cells: [&'a mut [f64]; 2],
}

impl WithSimd for Columns<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (source, mut row) = (self.outlines[0], self.first_row);
        let [kernel, loss] = self.cells;
        for observer in self.outlines {
            let vertical =
                &self.tables.vertical[usize::from(observer.is_wall)][usize::from(source.is_wall)];
            let mut sums = Lanes::default();
            for &(symmetry, factor) in self.sources {
                let along_x = self.tables.means[X][usize::from(symmetry.flips[X])]
                    .between(observer.profiles[X], source.profiles[X]);
                let along_y = self.tables.means[Y][usize::from(symmetry.flips[Y])]
                    .between(observer.profiles[Y], source.profiles[Y]);
                for ((x, y), lanes) in along_x.iter().zip(along_y).zip(vertical) {
                    let flat = factor * x * y;
                    for lane in 0..sums.len() {
                        sums[lane] += flat * lanes[lane];
                    }
                }
            }
            for column in 0..source.faces() {
                for face in 0..observer.faces() {
                    kernel[column * self.order + row + face] = sums[2 * column + face];
                    loss[column * self.order + row + face] = sums[LOSS_LANE + 2 * column + face];
                }
            }
            row += observer.faces();
        }
    }
}
