//! Speed targets: lc.

fn main() {}
