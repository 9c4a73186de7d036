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
    first_paragraph(code.explanation()).unwrap_or_else(|| code.title().to_owned())
}

/// It goes by lines, since the manual is embedded with the line endings of the checkout.
fn first_paragraph(section: &str) -> Option<String> {
    let lines: Vec<&str> = section.lines().skip(2).take_while(|line| !line.is_empty()).collect();
    lines.first().is_some_and(|line| !line.starts_with("```")).then(|| lines.join(" "))
}

#[cfg(test)]
mod tests {
    use super::first_paragraph;

    #[test]
    fn the_first_paragraph_is_found_with_either_line_ending() {
        for ending in ["\n", "\r\n"] {
            let first = |section: &str| first_paragraph(&section.replace('\n', ending));
            assert_eq!(first("E1: title\n\nOne\ntwo.\n\nThree.").as_deref(), Some("One two."));
            assert_eq!(first("E1: title\n\n```\ncode\n```"), None);
        }
    }
}
