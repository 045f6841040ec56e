//! Speed targets: console.

fn main() {}
