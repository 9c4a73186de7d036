//! A code's section of the manual, for readers that are not looking at that page.

use crate::diagnostic::Code;

/// The section with its code blocks indented, as plain text shows them best.
pub fn plain_explanation(code: Code) -> String {
    let (mut text, mut in_code) = (String::new(), false);
    for line in code.explanation().lines() {
        if line.starts_with("```") {
            in_code = !in_code;
        } else {
            text.extend([if in_code && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    text
}

/// The section without what its code blocks say to the tests, after their language.
pub(super) fn markdown_explanation(code: Code) -> String {
    let lines = code.explanation().lines().map(|line| match line.split_once(' ') {
        Some((fence, _)) if fence.starts_with("```") => fence,
        _ => line,
    });
    format!("## {}\n", lines.collect::<Vec<_>>().join("\n"))
}

/// The section's first paragraph, on one line, or its title if it starts with an example.
pub(super) fn summary(code: Code) -> String {
    let paragraph = code.explanation().split("\n\n").nth(1).filter(|paragraph| !paragraph.starts_with("```"));
    paragraph.unwrap_or(code.title()).replace('\n', " ")
}
