//! The planner's own reasons, as words and events for a person.

mod causes;
mod status;
mod stop;
mod timeline;
mod trials;

pub(crate) use causes::Explainer;
pub(crate) use stop::{is_at_goal, stop_cause};
pub(crate) use timeline::Kind;
pub(crate) use trials::{describe, objection};
