//! Why there is no report.

/// A drive that has no cycle to report on, or a writer that has failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario is malformed, or has no route.
    #[error("{cause}{}", note(warning.as_deref()))]
    #[non_exhaustive]
    Start {
        /// What is wrong with it.
        cause: laneplan_sim::Error,
        /// The first of its warnings, which may say how that came about.
        warning: Option<String>,
    },
    /// The planner has refused a drive's first cycle.
    #[error(transparent)]
    FirstCycle(laneplan_sim::Error),
    /// The planner has refused each cycle of a recording, and the first for this reason.
    #[error("every cycle is refused, the first because {0}")]
    EveryCycle(laneplan::Error),
    /// A recording cannot be read as far as a cycle that can be planned.
    #[error(transparent)]
    Recording(laneplan_recording::Error),
    /// A recording ends before its first cycle is whole.
    #[error("the recording has no whole cycle")]
    NoCycle,
    /// One of the [`Views`](crate::Views) cannot be written.
    #[error(transparent)]
    Write(#[from] std::io::Error),
}

fn note(warning: Option<&str>) -> String {
    warning.map(|warning| format!(". Note {warning}")).unwrap_or_default()
}
