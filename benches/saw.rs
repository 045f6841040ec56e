//! Speed targets: saw.

fn main() {}
