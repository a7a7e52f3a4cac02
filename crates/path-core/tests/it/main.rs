//! The shared types, through their public interface.
#![cfg(test)]

mod bodies;
mod paths;
mod repair;
