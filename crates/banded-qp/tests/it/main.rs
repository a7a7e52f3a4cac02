//! The solver, through its public interface.
#![cfg(test)]

mod allocation;
mod optimality;
mod random;
mod status;
