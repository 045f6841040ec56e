//! Parts that the user fixes: what is in the drawer, or what is already on the board.

use std::sync::Arc;

use super::absorb::free_parts;
use super::{Built, Job, retune};
use crate::analysis::tuner::Goal;
use crate::circuit::component::{Kind, MakersData};
use crate::circuit::netlist::Netlist;
use crate::numeric::DesignError;

/// A part that keeps the value, or is the maker's part, that the user gave.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Lock {
    pub name: String,
    pub kind: Kind,
    pub value: f64,
    pub data: Option<Arc<MakersData>>,
}

fn place_of(lock: &Lock, netlist: &Netlist, locked: &[usize]) -> Result<usize, String> {
    let place = netlist.find(&lock.name).ok_or_else(|| {
        let [inductors, capacitors] = [Kind::Inductor, Kind::Capacitor].map(|kind| netlist.count(kind));
        format!(
            "\"{:.20}\" is no part of this ladder, which has inductors up to L{inductors} and capacitors up to \
             C{capacitors}; rename or delete the row",
            lock.name
        )
    })?;
    let part = &netlist.components[place];
    match part.kind {
        _ if locked.contains(&place) => Err(format!(
            "{} is locked twice; delete one of the rows",
            part.name
        )),
        kind if kind == lock.kind => Ok(place),
        Kind::Inductor => Err(format!(
            "{} needs an inductance; move the value to that column",
            part.name
        )),
        _ => Err(format!(
            "{} needs a capacitance; move the value to that column",
            part.name
        )),
    }
}

/// The place in the netlist of each lock's part.
pub(crate) fn locked_places(locks: &[Lock], netlist: &Netlist) -> Result<Vec<usize>, DesignError> {
    let mut places = Vec::new();
    for (row, lock) in locks.iter().enumerate() {
        let place = place_of(lock, netlist, &places);
        places.push(
            place.map_err(|reason| DesignError::invalid("part", reason).in_row("lock", row))?,
        );
    }
    Ok(places)
}

impl Job<'_> {
    /// The same circuit with the locked parts as given, and the others retuned or left as they are.
    pub fn with_locks<S: Clone>(
        &self,
        built: &Built<S>,
        locks: &[Lock],
        is_retuned: bool,
    ) -> Result<Built<S>, DesignError> {
        let mut netlist = if is_retuned {
            built.exact.clone()
        } else {
            built.netlist.clone()
        };
        for lock in locks {
            let mut pairs = netlist
                .components
                .iter()
                .map(|part| part.half_of.as_deref());
            if let Some(first) = pairs
                .position(|name| name.is_some_and(|name| name.eq_ignore_ascii_case(&lock.name)))
            {
                netlist.join(first, lock.name.to_uppercase());
            }
        }
        let locked = locked_places(locks, &netlist)?;
        for (lock, &place) in locks.iter().zip(&locked) {
            let part = &mut netlist.components[place];
            (part.value, part.data) = (lock.value, lock.data.clone());
            self.construction.equip_part(part);
        }
        let stocked = free_parts(&netlist, self.construction, 1.0)
            .into_iter()
            .map(|free| free.part);
        let free: Vec<usize> = stocked
            .filter(|place| is_retuned && !locked.contains(place))
            .collect();
        let judged = built
            .findings
            .iter()
            .map(|finding| Goal::from(finding.limit));
        let goals: Vec<Goal> = judged.chain(built.guides.iter().cloned()).collect();
        let fixed = retune(
            &netlist,
            &free,
            &goals,
            self.construction,
            f64::INFINITY,
            self.control,
        )?;
        Ok(self.judged(built.structure.clone(), fixed, built.exact.clone(), &goals)?)
    }
}
