//! The console driven by keys, without a terminal.

mod behaviour;
mod driver;
mod keeping;
mod legibility;
mod manual;
mod newcomer;
mod robustness;
mod screens;
mod slow;
