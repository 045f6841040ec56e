//! A thin adapter per method, and the one list of them.

mod lc;
mod links;
mod measured;
mod microstrip;
mod open;
mod saw;
mod transversal;

pub(crate) use open::*;

use crate::model::{Method, Problem, is_name_of, nearest};

/// Every method, the one that a new user sees first at the head.
pub(crate) fn all() -> impl Iterator<Item = &'static Method> + Clone {
    let groups = [lc::METHODS, microstrip::METHODS, saw::METHODS, transversal::METHODS, links::METHODS];
    groups.into_iter().flatten().copied()
}

/// What a new user sees.
pub(crate) fn first() -> &'static Method {
    lc::METHODS[0]
}

pub(crate) fn find(key: &str) -> Result<&'static Method, Problem> {
    all().chain(measured::METHODS.iter().copied()).find(|method| is_name_of(key, method.key)).ok_or_else(
        || {
            let keys: Vec<&str> = all().map(|method| method.key).collect();
            Problem::general(match nearest(key, &keys) {
                Some(near) => format!("unknown method \"{key}\"; did you mean \"{near}\"?"),
                None => format!("unknown method \"{key}\"; the methods are {}", keys.join(", ")),
            })
        },
    )
}
