//! How accurate and how fast the field solver is, on two filters with stored responses.
//!
//! `FIELD_PEER=path/to/fullwave.py` also times the Python program that those came from.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed benchmark")]

mod support;

use std::process::Command;

use passband::design_file::{DesignFile, Report};
use support::{at_least, at_most, median_ms, note};

const DRAWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/microstrip/drawn");
/// The name, the board's height in millimetres and the band in gigahertz.
const FILTERS: [(&str, f64, [f64; 2]); 2] = [
    ("ro4003c-5g8", 0.508, [4.0, 8.0]),
    ("ro4003c-2g4-narrow", 1.524, [2.0, 2.9]),
];
/// The coarsest mesh on which the peer is as near to the stored edges as passband is.
const PEER_DENSITY: &str = "0.5";

fn compare(name: &str, solved: &Report, stored: &Report) {
    let both = |key| (solved.number(key).unwrap(), stored.number(key).unwrap());
    let edges = ["lower_3db", "upper_3db"]
        .map(both)
        .map(|(ours, theirs)| (ours / theirs - 1.0).abs());
    at_most(
        &format!("{name}: 3 dB edges"),
        100.0 * edges[0].max(edges[1]),
        0.3,
        "%",
    );
    let (ours, theirs) = both("least_loss");
    at_most(
        &format!("{name}: least loss"),
        (ours - theirs).abs(),
        0.2,
        "dB",
    );
}

fn main() {
    for (name, height_mm, [from_ghz, to_ghz]) in FILTERS {
        let dxf = format!("{DRAWN}/{name}.dxf");
        let design = DesignFile::parse(&format!(
            "method = 'copper'\ncopper_file = '{dxf}'\npermittivity = 3.55\nloss_tangent = 0.0027\n\
             height = {height_mm}e-3\nthickness = 35e-6\nfrom = {from_ghz}e9\nto = {to_ghz}e9"
        ))
        .unwrap();
        let stored = DesignFile::open(format!("{DRAWN}/{name}.s2p"))
            .unwrap()
            .run()
            .unwrap();
        compare(name, &design.run().unwrap(), &stored);

        // Each run has an impedance of its own, or it would find the last one's result kept.
        let mut ohms = 50.0;
        let ours_ms = median_ms(7, || {
            ohms += 1e-6;
            design.with("impedance", ohms).unwrap().run().unwrap()
        });
        at_most(
            &format!("{name}: both meshes and the report"),
            ours_ms,
            500.0,
            "ms",
        );

        let Some(peer) = std::env::var_os("FIELD_PEER") else {
            continue;
        };
        let folder = tempfile::tempdir().unwrap();
        let response = folder.path().join("peer.s2p");
        let options = format!(
            "--er 3.55 --tand 0.0027 --height {height_mm} --thickness 0.035 --ghz {from_ghz} {to_ghz} \
             --density {PEER_DENSITY}"
        );
        let mut command = Command::new("python3");
        command
            .arg("-B")
            .arg(peer)
            .arg(&dxf)
            .arg(&response)
            .args(options.split_whitespace());
        let theirs_ms = median_ms(3, || assert!(command.status().unwrap().success()));
        compare(
            "  the peer",
            &DesignFile::open(&response).unwrap().run().unwrap(),
            &stored,
        );
        note("  the peer, one mesh", theirs_ms, "ms");
        at_least(
            "  speed against the peer",
            theirs_ms / ours_ms,
            5.0,
            "times",
        );
    }
}
