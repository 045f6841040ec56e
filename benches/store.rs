//! Speed targets: store.

fn main() {}
