//! Cuts long text short, so that a judgement stays readable.

/// How many characters of a term are shown.
pub const LONGEST_TERM: usize = 72;

pub fn abridge(text: &str) -> String {
    abridge_to(text, LONGEST_TERM)
}

pub fn abridge_to(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
