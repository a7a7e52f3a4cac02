//! The stage, through its public interface.
#![cfg(test)]

mod finer_rules;
mod rules;
