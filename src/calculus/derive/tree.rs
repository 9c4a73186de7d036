//! A derivation as a tree for the terminal: each conclusion, with its premises indented below it.

use std::fmt::Write;

use super::Derivation;

impl Derivation {
    pub fn tree(&self, colour: bool) -> String {
        let mut out = String::new();
        self.write_tree(&mut out, "", "", colour);
        out
    }

    /// `first` starts this derivation's own line, and `rest` those of its premises.
    fn write_tree(&self, out: &mut String, first: &str, rest: &str, colour: bool) {
        let Self { rule, context, term, ty, premises } = self;
        let [dim, bold, cyan, plain] =
            ["\x1B[2m", "\x1B[1m", "\x1B[36m", "\x1B[0m"].map(|code| if colour { code } else { "" });
        let gap = if context.is_empty() { "" } else { " " };
        _ = writeln!(
            out,
            "{dim}{first}{context}{gap}⊢{plain} {bold}{term}{plain} : {cyan}{ty}{plain}  {dim}[{rule}]{plain}"
        );
        for (index, premise) in premises.iter().enumerate() {
            let (branch, trunk) = if index + 1 < premises.len() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            premise.write_tree(out, &format!("{rest}{branch}"), &format!("{rest}{trunk}"), colour);
        }
    }
}
