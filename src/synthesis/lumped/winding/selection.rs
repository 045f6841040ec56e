//! Chooses the core, the former and the wire.
//!
//! Candidates are tried from the smallest and most usual upwards, and the first sound one is taken.
//! If none is sound, the least bad is, and its concerns say why.

use super::cores::{TOROIDS, Toroid};
use super::{
    AirCoil, Coil, Concern, Core, MOST_TURNS, Request, Target, ToroidCoil, Winding, Wire, bounds,
    millimetres,
};
use crate::numeric::DesignError;
use crate::units::HENRY;

/// The sizes that are easiest to buy. T50 leads, for its better Q; T37 serves where that gives too few turns.
const USUAL_SIZES: [&str; 9] = [
    "T50-", "T37-", "T68-", "T80-", "T94-", "T106-", "T130-", "T157-", "T200-",
];
/// Up to each frequency, the mixes to try.
const USUAL_MIXES: [(f64, [u8; 2]); 4] = [
    (3e6, [2, 1]),
    (10e6, [2, 6]),
    (40e6, [6, 10]),
    (f64::INFINITY, [10, 17]),
];
/// From here up an air coil is small, and better than a toroid.
const AIR_FIRST_HZ: f64 = 40e6;
/// Drill shanks, dowels and pipes. The last three are the thinnest, for a few nanohenries only.
const FORMERS_MM: [f64; 18] = [
    3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 25.0, 32.0, 40.0, 50.0, 63.0, 80.0, 2.5, 2.0,
    1.5,
];
/// The thickest wire for an air coil, as a share of its former and in metres: light, then for power.
const AIR_WIRES: [(f64, f64); 3] = [
    (1.0 / 5.5, 1.1e-3),
    (1.0 / 3.5, 1.7e-3),
    (1.0 / 3.0, 3.3e-3),
];
/// A longer air coil has less Q for its size.
const MOST_LENGTH_OVER_DIAMETER: f64 = 1.6;
/// Winding more turns than this is a chore that a larger core saves.
const COMFORTABLE_TURNS: f64 = 50.0;
/// A choice of ours should be within this ratio of the inductance asked for, before it is trimmed.
const NEAR_RATIO: f64 = 1.15;
/// Turns that are spread evenly give their least, so a toroid may be over by little more than is unsure anyway.
const NEAR_RATIO_ABOVE: f64 = 1.04;
/// An air coil is made to length, so it should come much nearer.
const NEAR_RATIO_ON_AIR: f64 = 1.02;
/// One turn and two differ by a ratio under four, so any reachable inductance comes within this one.
const REACHED_RATIO: f64 = 2.0;
/// A choice of ours that is this many times over a limit is no answer.
const MOST_BULK: f64 = 4.0;

fn on_toroid(request: &Request, core: Toroid) -> Coil {
    Coil::Toroid(match request.target {
        Target::Henries(inductance_h) => ToroidCoil::nearest(core, inductance_h, request.wire),
        Target::Turns(turns) => ToroidCoil::new(core, turns, request.wire),
    })
}

fn on_air(request: &Request, former_m: f64, (share, most_m): (f64, f64)) -> Coil {
    let fits_length = |wire: &Wire| match (request.target, request.length_m) {
        (Target::Turns(turns), Some(length_m)) => turns as f64 * wire.outer_m() <= length_m,
        _ => true,
    };
    let suits = |wire: &Wire| wire.diameter_m <= most_m.min(share * former_m) && fits_length(wire);
    let wire = request.wire.unwrap_or_else(|| Wire::thickest(suits));
    Coil::Air(match request.target {
        Target::Henries(inductance_h) => AirCoil::nearest(
            former_m,
            wire,
            request.length_m,
            inductance_h,
            request.frequency_hz,
        ),
        Target::Turns(turns) => AirCoil::new(former_m, turns, wire, request.length_m),
    })
}

fn usual_toroids(request: &Request) -> impl Iterator<Item = Coil> {
    let mixes = USUAL_MIXES
        .into_iter()
        .find(|(most_hz, _)| request.frequency_hz < *most_hz);
    let names = mixes
        .into_iter()
        .flat_map(|(_, mixes)| mixes)
        .flat_map(|mix| USUAL_SIZES.map(|size| (size, mix)));
    let cores = names.filter_map(|(size, mix)| {
        TOROIDS
            .iter()
            .find(|core| core.mix.number == mix && core.key.starts_with(size))
    });
    // A wire through a bead is no winding, and only an air coil should be a single turn.
    cores
        .map(|&core| on_toroid(request, core))
        .filter(|coil| coil.turns() > 2)
}

fn air_coils(request: &Request) -> impl Iterator<Item = Coil> {
    AIR_WIRES.into_iter().flat_map(move |wire| {
        let usual_m = FORMERS_MM
            .iter()
            .filter(|_| request.former_m.is_none())
            .map(|mm| mm * 1e-3);
        request
            .former_m
            .into_iter()
            .chain(usual_m)
            .map(move |former_m| on_air(request, former_m, wire))
    })
}

fn candidates(request: &Request) -> Box<dyn Iterator<Item = Coil> + '_> {
    match request.core {
        Core::Toroid(core) => Box::new(std::iter::once(on_toroid(request, core))),
        Core::Air => Box::new(air_coils(request)),
        Core::Automatic if request.frequency_hz >= AIR_FIRST_HZ => {
            Box::new(air_coils(request).chain(usual_toroids(request)))
        }
        Core::Automatic => Box::new(usual_toroids(request).chain(air_coils(request))),
    }
}

/// The ratio, 1 or more, by which a winding misses the inductance asked for.
fn miss(request: &Request, winding: &Winding) -> f64 {
    let Target::Henries(wanted_h) = request.target else {
        return 1.0;
    };
    let ratio = winding.inductance_h() / wanted_h;
    ratio.max(ratio.recip())
}

/// Whether the turns can lie as described at all.
fn is_possible(coil: &Coil) -> bool {
    match coil {
        Coil::Toroid(coil) => coil.capacity() > 0.0,
        Coil::Air(coil) => {
            coil.wire.diameter_m <= coil.former_m
                && coil.turns as f64 * coil.wire.diameter_m <= coil.length_m * (1.0 + 1e-9)
        }
    }
}

/// How many times larger a winding is than is comfortable, in what was left to choose.
fn bulk(request: &Request, winding: &Winding) -> f64 {
    match (winding.coil, request.core) {
        (_, Core::Toroid(_)) => 0.0,
        (Coil::Toroid(coil), _) => coil.turns as f64 / COMFORTABLE_TURNS,
        (Coil::Air(_), _) if request.former_m.is_some() => 0.0,
        (Coil::Air(coil), _) => coil.length_m / coil.diameter_m() / MOST_LENGTH_OVER_DIAMETER,
    }
}

/// How many times over its worst limit a winding is; a sound one has 1.
fn strain(request: &Request, winding: &Winding) -> f64 {
    let is_above =
        matches!(request.target, Target::Henries(wanted_h) if winding.inductance_h() > wanted_h);
    let near_ratio = match winding.coil {
        Coil::Toroid(_) if is_above => NEAR_RATIO_ABOVE,
        Coil::Toroid(_) => NEAR_RATIO,
        Coil::Air(_) => NEAR_RATIO_ON_AIR,
    };
    let excess = (miss(request, winding) / near_ratio).ln() / NEAR_RATIO.ln();
    let least = (1.0 + excess.max(0.0)).max(bulk(request, winding));
    winding
        .concerns()
        .iter()
        .map(Concern::severity)
        .fold(least, f64::max)
}

/// Why the first candidate, and so every one, is no answer.
fn refusal(request: &Request) -> DesignError {
    let first = candidates(request).next();
    match (first.filter(|coil| !is_possible(coil)), request.target) {
        (Some(Coil::Toroid(coil)), _) => {
            let reason = format!(
                "is too thick for the hole of a {}; use thinner wire or a larger core",
                coil.core.key
            );
            bounds::WIRE.refuse(coil.wire.diameter_m, &reason)
        }
        (Some(Coil::Air(coil)), _)
            if coil.wire.diameter_m > coil.former_m && request.former_m.is_some() =>
        {
            bounds::DIAMETER.refuse(
                coil.former_m,
                "is less than the wire's own; give more, or thinner wire",
            )
        }
        (Some(Coil::Air(coil)), _) if request.length_m.is_some() => {
            let (turns, least) = (coil.turns, millimetres(coil.close_wound_m()));
            let reason = format!(
                "is too short for one layer of {turns} turns of {}; give {least} or more, or leave it out",
                coil.wire
            );
            bounds::LENGTH.refuse(coil.length_m, &reason)
        }
        (None, Target::Henries(inductance_h)) if first.is_some_and(|coil| coil.turns() == 1) => {
            let way_out = if request.core == Core::Automatic {
                "use a short track or a chip inductor"
            } else {
                "wind it on something smaller, or use a chip inductor"
            };
            DesignError::unreachable(format!(
                "{} is less than one turn gives; {way_out}",
                HENRY.show(inductance_h)
            ))
        }
        _ => DesignError::unreachable(format!(
            "so much inductance takes too many turns for one layer (the most considered is {MOST_TURNS}); use a larger \
             core, ferrite, or a bought inductor"
        )),
    }
}

/// The winding that meets a request best. Ask it for its [`concerns`](Winding::concerns).
///
/// # Errors
///
/// If an input is out of range, or the inductance is too small or too large to be wound.
pub(crate) fn wind(request: &Request) -> Result<Winding, DesignError> {
    request.check()?;
    let mut best: Option<(f64, Winding)> = None;
    for coil in candidates(request).filter(is_possible) {
        let winding = Winding {
            coil,
            frequency_hz: request.frequency_hz,
            drive: request.drive,
        };
        let is_reached = miss(request, &winding)
            < if winding.turns() == MOST_TURNS {
                NEAR_RATIO
            } else {
                REACHED_RATIO
            };
        if !is_reached || bulk(request, &winding) > MOST_BULK {
            continue;
        }
        let strain = strain(request, &winding);
        if strain <= 1.0 {
            return Ok(winding);
        }
        if best.is_none_or(|(least, _)| strain < least) {
            best = Some((strain, winding));
        }
    }
    best.map(|(_, winding)| winding)
        .ok_or_else(|| refusal(request))
}
