//! The stage, through its public interface.
#![cfg(test)]

mod expectations;
mod own_pose;
mod poor_perception;
mod predictions;
