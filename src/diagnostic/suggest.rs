//! Finds the name that a misspelt one was meant to be.

/// The candidate nearest to `written`, if it is near enough to be a slip of the fingers.
pub fn closest<'c>(written: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<String> {
    const LONGEST: usize = 64;
    let length = written.chars().count();
    if length > LONGEST {
        return None;
    }
    let allowed = if length <= 2 { 0 } else { (length / 3).clamp(1, 3) };
    let folded = written.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != written && candidate.len().abs_diff(written.len()) <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        // People rarely get the first letter wrong.
        .min_by_key(|&(distance, candidate)| (distance, candidate.chars().next() != written.chars().next(), candidate))
        .map(|(_, candidate)| candidate.to_owned())
}
