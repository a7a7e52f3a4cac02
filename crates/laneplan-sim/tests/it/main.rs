//! The simulator and its files.
#![cfg(test)]

mod files;
mod judging;
mod outcome;
