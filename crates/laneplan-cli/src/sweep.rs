//! x
pub(crate) fn run(
    _: &crate::args::SweepOptions,
) -> Result<(String, bool), crate::failure::Failure> {
    Ok((String::new(), true))
}
