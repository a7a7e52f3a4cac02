//! The workloads that the criterion benches and the ratio table share.

#![expect(clippy::missing_errors_doc, reason = "every error here only ends the bench")]

pub mod drives;
pub mod parking;
pub mod peers;
pub mod problems;
pub mod sparse;

/// Any failure: a benchmark has nothing to recover.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
