//! Speed targets: microstrip.

fn main() {}
