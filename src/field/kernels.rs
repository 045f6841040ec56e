//! Builds the kernels of each kind of element, from tables that both parities share.

use super::dense::Symmetric;
use super::dynamics::Dynamics;
use super::faces::Condensed;
use super::gaussians::Gaussians;
use super::grid::{X, Y};
use super::mesh::{Element, Link, Mesh};
use super::sommerfeld::{Radial, Remainder};
use super::statics::{Images, Tables, resistances};
use super::{Error, Setup};
use crate::numeric::Control;

/// The kinds of element are the links along [`X`] and [`Y`], and this.
pub(super) const CHARGES: usize = 2;
pub(super) const KINDS: [usize; 3] = [X, Y, CHARGES];

/// What the parities share.
pub(super) struct Shared<'a> {
    pub setup: &'a Setup,
    pub mesh: &'a Mesh,
    /// At rising frequencies.
    pub remainders: Vec<Remainder>,
    tables: Vec<Tables>,
}

pub(super) fn radial(remainder: &Remainder, kind: usize) -> &Radial {
    if kind == CHARGES {
        &remainder.charge
    } else {
        &remainder.current
    }
}

impl<'a> Shared<'a> {
    pub fn new(setup: &'a Setup, mesh: &'a Mesh, remainders: Vec<Remainder>) -> Self {
        /// The singular profiles have detail well within a cell.
        const DETAIL_OF_CELL: f64 = 1.0 / 8.0;
        let smallest = setup
            .stack
            .thickness()
            .min(DETAIL_OF_CELL * mesh.smallest());
        let gaussians = Gaussians::spanning(smallest, mesh.diagonal());
        let tables = KINDS.iter().map(|&kind| {
            let (elements, images): (Vec<&Element>, _) = match mesh.links.get(kind) {
                Some(links) => (
                    links.iter().map(|link| &link.element).collect(),
                    Images::of_current(),
                ),
                None => (
                    mesh.charges.iter().collect(),
                    Images::of_charge(setup.stack.complex_permittivity()),
                ),
            };
            Tables::new(
                &elements,
                &images,
                &setup.stack,
                &gaussians,
                &mesh.symmetries,
            )
        });
        Self {
            setup,
            mesh,
            remainders,
            tables: tables.collect(),
        }
    }

    /// The elements of a kind that exist in a parity. A link that is its own reversed image
    /// cancels itself in the even one.
    pub fn elements(&self, kind: usize, parity: f64) -> Vec<usize> {
        let Some(links) = self.mesh.links.get(kind) else {
            return (0..self.mesh.charges.len()).collect();
        };
        let exists = |link: &Link| {
            link.reversed_by
                .is_none_or(|symmetry| symmetry.factor(parity) < 0.0)
        };
        (0..links.len())
            .filter(|&index| exists(&links[index]))
            .collect()
    }

    pub fn kernels(
        &self,
        kind: usize,
        parity: f64,
        control: &Control,
    ) -> Result<(Condensed, Dynamics), Error> {
        control.check()?;
        let (tables, elements) = (&self.tables[kind], self.elements(kind, parity));
        let sources = self.mesh.symmetries.iter().map(|&symmetry| {
            let turned = if kind == CHARGES {
                1.0
            } else {
                symmetry.sign(kind)
            };
            (symmetry, turned * symmetry.factor(parity))
        });
        let sources: Vec<_> = sources.collect();
        let [kernel, mut loss] = tables.fill(&elements, &sources);
        if let Some(links) = self.mesh.links.get(kind) {
            self.add_resistance(elements.iter().map(|&index| &links[index]), &mut loss);
        }
        control.check()?;
        let faces: Vec<usize> = elements
            .iter()
            .map(|&element| tables.faces(element))
            .collect();
        let condensed = Condensed::new(&faces, kernel, loss)?;
        control.check()?;
        let flats: Vec<_> = elements
            .iter()
            .map(|&element| tables.flat(element))
            .collect();
        let highest = &self.remainders[self.remainders.len() - 1];
        Ok((
            condensed,
            Dynamics::new(&flats, &sources, radial(highest, kind), highest.wavenumber),
        ))
    }

    fn add_resistance(&self, links: impl Iterator<Item = &'a Link>, loss: &mut Symmetric) {
        let thickness = self.setup.stack.thickness_for_loss(self.setup.mesh_hz);
        let mut diagonal = loss.cells.iter_mut().step_by(loss.order + 1);
        for link in links {
            let copies = if link.reversed_by.is_some() { 2.0 } else { 1.0 };
            for (resistance, cell) in resistances(&link.element, thickness)
                .into_iter()
                .zip(&mut diagonal)
            {
                // The kernels are means, which the lengths of both links multiply later.
                *cell += copies * resistance / link.length;
            }
        }
    }
}
