//! Gives the regions of some modules their counters, and adds up what the runs of their tests have counted.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Tested;
use crate::diagnostic::format::coverage::{Branch, FileCoverage, Function};
use crate::ir::{self, Counters, Region, RegionKind};
use crate::source::Language;
use crate::types::Module;

/// The default measures nothing.
#[derive(Default)]
pub struct Coverage {
    /// By name. The counters are numbered in this order.
    modules: Vec<(Arc<Module>, Vec<Region>)>,
    pub counters: Counters,
}

impl Coverage {
    /// Measures `roots` and all that they import. Toc and TLTSS are left out, since no test can reach them.
    pub fn of(roots: &[Arc<Module>]) -> Self {
        let (mut pending, mut seen, mut modules) = (Vec::from_iter(roots), FxHashSet::default(), Vec::new());
        while let Some(module) = pending.pop() {
            if !module.file.is_library && seen.insert(Arc::as_ptr(module)) {
                pending.extend(module.dependencies.iter().map(|(_, dependency)| dependency));
                let is_measured = module.file.language == Language::Lambda && !module.has_errors();
                modules.extend(is_measured.then(|| (module.clone(), ir::regions(module))));
            }
        }
        modules.sort_by(|(a, _), (b, _)| a.file.name.cmp(&b.file.name));
        let bodies = modules.iter().flat_map(|(module, all)| all.iter().map(move |region| (&**module, region.body)));
        Self { counters: Counters::new(bodies), modules }
    }

    /// The coverage of each file that has a function or a branch, over all the `runs`.
    pub fn files(&self, runs: &[Tested]) -> Vec<FileCoverage> {
        let mut totals = vec![0; self.counters.count()];
        runs.iter().flat_map(|run| &run.counts).for_each(|&(counter, count)| totals[counter as usize] += count);
        let mut totals = totals.into_iter();
        let files =
            self.modules.iter().map(|(module, regions)| describe(module, regions.iter().zip(&mut totals).collect()));
        files.filter(|file| !file.functions.is_empty() || !file.branches.is_empty()).collect()
    }
}

fn describe(module: &Module, regions: Vec<(&Region, u64)>) -> FileCoverage {
    let (mut functions, mut branches, mut decisions) = (Vec::new(), Vec::new(), FxHashMap::default());
    for &(&Region { kind, span, .. }, count) in &regions {
        match kind {
            RegionKind::Function(binder) => {
                let name = binder.map(|binder| module.tree.binder_name(binder).to_owned());
                functions.push(Function { name, span, count });
            }
            RegionKind::Branch(whole) => {
                let next = decisions.len();
                let (decision, ways) = decisions.entry(whole).or_insert((next, 0));
                branches.push(Branch { decision: *decision, way: *ways, span, count });
                *ways += 1;
            }
            RegionKind::Deferred => {}
        }
    }
    FileCoverage { file: module.file.clone(), functions, branches, lines: lines(module, &regions) }
}

/// Each line on which an expression starts inside a region. An expression has the count of its innermost region,
/// and a line the highest of its expressions.
fn lines(module: &Module, regions: &[(&Region, u64)]) -> BTreeMap<usize, u64> {
    let mut lines = BTreeMap::new();
    let mut add = |offset, count: u64| {
        let highest = lines.entry(module.file.line_index(offset) + 1).or_default();
        *highest = count.max(*highest);
    };
    let mut exprs: Vec<_> = module.tree.exprs.iter().map(|(_, (_, span))| *span).collect();
    exprs.sort_unstable();
    let (mut later, mut open) = (regions.iter().copied().peekable(), Vec::<(&Region, u64)>::new());
    for span in exprs {
        open.extend(std::iter::from_fn(|| later.next_if(|(region, _)| region.span.start <= span.start)));
        while open.pop_if(|(region, _)| region.span.end <= span.start).is_some() {}
        open.last().into_iter().for_each(|&(_, count)| add(span.start, count));
    }
    regions.iter().for_each(|&(region, count)| add(region.span.start, count));
    lines
}
