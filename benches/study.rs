//! Speed targets: study.

fn main() {}
