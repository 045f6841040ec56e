//! Speed targets: links.

fn main() {}
