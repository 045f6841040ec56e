//! The last steps of a filter that is no plain ladder: evening out its delay, and balancing it.

use super::variants::Drive;
use super::{Spec, Structure};
use crate::analysis::tuner::{boards, judge_on_boards};
use crate::analysis::{CircuitResponse, Limit};
use crate::circuit::component::Kind;
use crate::circuit::netlist::Netlist;
use crate::circuit::nodal::Solver;
use crate::numeric::DesignError;
use crate::synthesis::lumped::build::{Built, Candidate, Construction, Job, Yields};
use crate::synthesis::lumped::equaliser::{MOST_SECTIONS, equalised, sections};
use crate::units::SECOND;

/// Real parts may need this many more sections than the fewest that do with exact ones.
const MOST_EXTRA_SECTIONS: usize = 2;

/// `filter` with the fewest all-pass sections that meet `limit`. They are tuned with the filter where
/// `is_tuned`, and left exact otherwise. `job` has the other limits.
pub(super) fn with_even_delay(
    filter: Built<Structure>,
    spec: &Spec,
    limit: Limit,
    job: &Job,
    is_tuned: bool,
) -> Result<Built<Structure>, DesignError> {
    let limits: Vec<Limit> = job.limits.iter().copied().chain([limit]).collect();
    let job = Job {
        limits: &limits,
        may_simplify: false,
        is_wanted_anyway: !filter.meets_spec(),
        ..job.clone()
    };
    let (response, port) = (
        CircuitResponse::new(filter.netlist.clone()),
        usize::from(spec.variants.drive != Drive::OpenLoad),
    );
    let unaided = rejudged(
        filter.clone(),
        filter.netlist.clone(),
        &limits,
        job.construction,
    );
    if unaided
        .findings
        .last()
        .is_some_and(|finding| finding.is_met())
    {
        return Ok(unaided);
    }
    let mut tries_left = 1 + MOST_EXTRA_SECTIONS;
    for count in 1..=MOST_SECTIONS {
        let Some(poles) = sections(&response, &limit, count, job.control)? else {
            continue;
        };
        let mut netlist = equalised(
            if is_tuned {
                &filter.exact
            } else {
                &filter.netlist
            },
            &poles,
            port,
        );
        if spec.variants.is_differential {
            netlist = netlist.with_line_doubled();
        }
        let structure = Structure {
            all_pass_sections: count,
            ..filter.structure
        };
        let built = match is_tuned {
            true => job
                .realise(&Candidate {
                    structure,
                    netlist,
                    guides: filter.guides.clone(),
                })?
                .ok(),
            false => Some(rejudged(
                Built {
                    structure,
                    ..filter.clone()
                },
                netlist,
                &limits,
                job.construction,
            )),
        };
        tries_left -= 1;
        match built {
            Some(built)
                if built
                    .findings
                    .last()
                    .is_some_and(|finding| finding.is_met()) =>
            {
                return Ok(built);
            }
            _ if tries_left == 0 => break,
            _ => {}
        }
    }
    let own = SECOND.print(
        limit.level()
            - unaided
                .findings
                .last()
                .map_or(0.0, |finding| finding.margin),
        3,
    );
    Err(DesignError::unreachable(format!(
        "the filter's delay varies by {own}, and up to {MOST_SECTIONS} all-pass sections of these parts do not bring that to {}; \
         allow more, or keep delay_from and delay_to farther from the edges, where the delay peaks",
        SECOND.show(limit.level())
    )))
}

/// The same design with another netlist, judged anew.
fn rejudged(
    mut built: Built<Structure>,
    netlist: Netlist,
    limits: &[Limit],
    construction: &Construction,
) -> Built<Structure> {
    let boards = boards(&netlist, construction.parasitic_tolerance);
    built.findings = judge_on_boards(&Solver::new(netlist.clone()), limits, &boards);
    built.netlist = netlist;
    built
}

/// The balanced circuit that a design with doubled parts stands for. Its two lines differ within their
/// tolerances, so its yield is its own.
pub(super) fn balanced(
    built: Built<Structure>,
    job: &Job,
) -> Result<Built<Structure>, DesignError> {
    let limits: Vec<Limit> = built.findings.iter().map(|finding| finding.limit).collect();
    let netlist = built.netlist.balanced(job.construction.node_f);
    let mut built = rejudged(built, netlist, &limits, job.construction);
    if built.yields.is_some() {
        let (spread, inductors) = (
            job.construction.spread(&built.netlist),
            built.netlist.places_of(Kind::Inductor),
        );
        built.yields = Yields::of(
            &built.netlist,
            &built.findings,
            &spread,
            &inductors,
            job.control,
        )?;
    }
    Ok(built)
}
