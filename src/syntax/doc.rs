//! Doc comments: the comments, of any style, on the lines just above a definition.

use super::Tree;

/// The text of the comments that stand directly above `offset`, without their markers.
pub fn doc_comment(text: &str, tree: &Tree, offset: u32) -> Option<String> {
    let above = &tree.comments[..tree.comments.partition_point(|comment| comment.end <= offset)];
    let mut next = offset as usize;
    let mut comments = Vec::new();
    for comment in above.iter().rev() {
        let gap = &text[comment.end as usize..next];
        let adjacent = gap.chars().all(char::is_whitespace) && gap.matches('\n').count() <= 1;
        let before = text[..comment.start as usize].trim_end_matches(|c: char| c.is_whitespace() && c != '\n');
        let on_own_line = before.is_empty() || before.ends_with('\n');
        if !adjacent || !on_own_line || text[comment.range()].starts_with("#!") {
            break;
        }
        comments.push(&text[comment.range()]);
        next = comment.start as usize;
    }
    let lines: Vec<&str> = comments.into_iter().rev().flat_map(without_markers).collect();
    Some(lines.join("\n").trim().to_owned()).filter(|doc| !doc.is_empty())
}

/// The comment above what starts at `offset`, or above the word or sign that joins it to the one before.
pub fn doc_above(text: &str, tree: &Tree, offset: u32) -> Option<String> {
    let before = text.get(..offset as usize)?.trim_end();
    let joint = ["and", "|", "=", ","].iter().find_map(|joint| before.strip_suffix(joint));
    let mut starts = std::iter::once(offset).chain(joint.map(|before| before.len() as u32));
    starts.find_map(|start| doc_comment(text, tree, start))
}

fn without_markers(comment: &str) -> Vec<&str> {
    let unpadded = |line| str::strip_prefix(line, ' ').unwrap_or(line).trim_end();
    match comment.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")) {
        Some(block) => block.lines().map(|line| unpadded(line.trim_start().trim_start_matches('*'))).collect(),
        None => vec![unpadded(comment.trim_start_matches(|c| comment.starts_with(c)))],
    }
}
