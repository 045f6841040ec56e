//! Design files: TOML with `method`, an optional `name` and `sweep`, and the method's keys.

mod copies;
mod read;
mod rewrite;
mod template;
mod write;

pub(crate) use read::{read, set_key};
pub(crate) use rewrite::rewrite;
pub(crate) use template::{short_template, template};
pub(crate) use write::write;

const METHOD: &str = "method";
const NAME: &str = "name";
const SWEEP: &str = "sweep";
const FILE_COPY: &str = "file_copy";

#[cfg(test)]
mod tests;
