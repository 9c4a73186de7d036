//! Coverage as a table for people, as JSON, and as LCOV. `docs/coverage.md` describes them.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::json::position;
use super::printable;
use crate::source::{SourceFile, Span};

/// How often each part of a file has run. The parts are in the order of the text.
pub struct FileCoverage {
    pub file: Arc<SourceFile>,
    pub functions: Vec<Function>,
    pub branches: Vec<Branch>,
    /// By the number of the line, from 1.
    pub lines: BTreeMap<usize, u64>,
}

pub struct Function {
    pub name: Option<String>,
    pub span: Span,
    pub count: u64,
}

pub struct Branch {
    /// Which `if`, `match`, `&&` or `||` of the file it belongs to, from 0.
    pub decision: usize,
    /// Which branch of that it is, from 0.
    pub way: usize,
    pub span: Span,
    pub count: u64,
}

/// How many of some parts have run.
#[derive(Clone, Copy)]
pub struct Share {
    ran: usize,
    total: usize,
}

impl Share {
    fn of(counts: impl Iterator<Item = u64>) -> Self {
        let (ran, total) = counts.fold((0, 0), |(ran, total), count| (ran + usize::from(count > 0), total + 1));
        Self { ran, total }
    }

    /// The share of the functions and the branches together.
    pub fn overall(files: &[FileCoverage]) -> Self {
        Self::of(files.iter().flat_map(FileCoverage::parts).map(|(_, count)| count))
    }

    fn of_functions(files: &[FileCoverage]) -> Self {
        Self::of(files.iter().flat_map(|file| &file.functions).map(|function| function.count))
    }

    fn of_branches(files: &[FileCoverage]) -> Self {
        Self::of(files.iter().flat_map(|file| &file.branches).map(|branch| branch.count))
    }

    pub fn percent(self) -> f64 {
        if self.total == 0 { 100.0 } else { (100 * self.ran) as f64 / self.total as f64 }
    }

    /// The percentage, rounded down, so that 100% means all.
    pub fn rounded(self) -> String {
        let tenths = (1000 * self.ran).checked_div(self.total).unwrap_or(1000);
        format!("{}.{}%", tenths / 10, tenths % 10)
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.ran, self.total)
    }
}

impl FileCoverage {
    fn parts(&self) -> impl Iterator<Item = (Span, u64)> {
        let functions = self.functions.iter().map(|function| (function.span, function.count));
        functions.chain(self.branches.iter().map(|branch| (branch.span, branch.count)))
    }

    fn line(&self, offset: u32) -> usize {
        self.file.line_index(offset) + 1
    }

    fn one_line_name(&self) -> String {
        printable(&self.file.name).replace('\n', "␊")
    }

    /// The lines of the functions and branches that have not run, such as `3, 7-9`.
    fn missed_lines(&self) -> String {
        let missed = self.parts().filter(|&(_, count)| count == 0);
        let mut ranges: Vec<_> = missed.map(|(span, _)| (self.line(span.start), self.line(span.end))).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, earlier| {
            let joins = next.0 <= earlier.1 + 1;
            earlier.1 = if joins { earlier.1.max(next.1) } else { earlier.1 };
            joins
        });
        let range = |(first, last)| if first == last { format!("{first}") } else { format!("{first}-{last}") };
        ranges.into_iter().map(range).collect::<Vec<_>>().join(", ")
    }
}

/// A row for each file, and one for them all.
pub fn table(files: &[FileCoverage]) -> String {
    let row = |name: String, files: &[FileCoverage], missed: String| {
        let [functions, branches] =
            [Share::of_functions(files), Share::of_branches(files)].map(|share| share.to_string());
        [name, functions, branches, Share::overall(files).rounded(), missed]
    };
    let mut rows = vec![["file", "functions", "branches", "covered", "not run"].map(str::to_owned)];
    rows.extend(files.chunks(1).map(|one| row(one[0].one_line_name(), one, one[0].missed_lines())));
    rows.push(row("total".to_owned(), files, String::new()));
    let [a, b, c, d] = [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |[name, functions, branches, covered, missed]: &[String; 5]| {
        format!("{name:a$}  {functions:>b$}  {branches:>c$}  {covered:>d$}  {missed}").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn json(files: &[FileCoverage]) -> Value {
    let describe = |coverage: &FileCoverage| {
        let at = |offset| position(coverage.file.position(offset));
        let function = |Function { name, span, count }: &Function| json!({"name": name, "start": at(span.start), "end": at(span.end), "count": count});
        let branch =
            |Branch { span, count, .. }: &Branch| json!({"start": at(span.start), "end": at(span.end), "count": count});
        json!({
            "file": coverage.file.name,
            "functions": coverage.functions.iter().map(function).collect::<Value>(),
            "branches": coverage.branches.iter().map(branch).collect::<Value>(),
        })
    };
    let Share { ran, total } = Share::overall(files);
    json!({"ran": ran, "total": total, "files": files.iter().map(describe).collect::<Value>()})
}

/// A tracefile, as `geninfo(1)` defines it.
pub fn lcov(files: &[FileCoverage]) -> String {
    let mut text = String::new();
    files.chunks(1).for_each(|one| _ = write_record(&mut text, one));
    text
}

fn write_record(out: &mut String, one: &[FileCoverage]) -> fmt::Result {
    let coverage = &one[0];
    writeln!(out, "TN:\nSF:{}", coverage.file.name.replace(['\n', '\r'], "␊"))?;
    let names = distinct_names(coverage);
    for (function, name) in coverage.functions.iter().zip(&names) {
        writeln!(out, "FN:{},{name}", coverage.line(function.span.start))?;
    }
    for (function, name) in coverage.functions.iter().zip(&names) {
        writeln!(out, "FNDA:{},{name}", function.count)?;
    }
    let Share { ran, total } = Share::of_functions(one);
    writeln!(out, "FNF:{total}\nFNH:{ran}")?;
    for &Branch { decision, way, span, count } in &coverage.branches {
        let line = coverage.line(span.start);
        // LCOV has a dash for a branch on a line that never ran.
        let taken = if coverage.lines[&line] == 0 { "-".to_owned() } else { count.to_string() };
        writeln!(out, "BRDA:{line},{decision},{way},{taken}")?;
    }
    let Share { ran, total } = Share::of_branches(one);
    writeln!(out, "BRF:{total}\nBRH:{ran}")?;
    coverage.lines.iter().try_for_each(|(line, count)| writeln!(out, "DA:{line},{count}"))?;
    let Share { ran, total } = Share::of(coverage.lines.values().copied());
    writeln!(out, "LF:{total}\nLH:{ran}\nend_of_record")
}

/// LCOV knows a function by its name, so one without a name of its own gets its position too.
fn distinct_names(coverage: &FileCoverage) -> Vec<String> {
    let mut uses = FxHashMap::<_, usize>::default();
    coverage.functions.iter().for_each(|function| *uses.entry(&function.name).or_default() += 1);
    let distinct = |function: &Function| match &function.name {
        Some(name) if uses[&function.name] == 1 => name.clone(),
        name => {
            let start = coverage.file.position(function.span.start);
            format!("{}@{}:{}", name.as_deref().unwrap_or("lambda"), start.line, start.column)
        }
    };
    coverage.functions.iter().map(distinct).collect()
}
