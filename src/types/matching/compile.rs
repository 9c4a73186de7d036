//! Builds the tree. Each arm is a row of tests still to make; the first test of the first row
//! splits the rows by outcome, until the first row has none left.

use std::sync::Arc;

use dashu_int::IBig;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::witness::{self, Fact};
use super::{Clause, Outcome};
use crate::limits;
use crate::stack;
use crate::syntax::{Names, Pattern, PatternId, Tree};
use crate::types::module::Facts;
use crate::types::{DataType, Decision, DecisionId, DecisionTree, PlaceId, Resolution, Step, Test};

const MOST_MISSING: usize = 50;

/// What a row still demands of one place.
#[derive(Clone, PartialEq)]
enum Demand {
    /// A pattern that tests something.
    Pattern(PatternId),
    /// A list pattern, from this element on.
    Elements(PatternId, usize),
    Number(IBig),
    /// Alternatives, which will each get a row. If all of them test this very place, that can wait
    /// for the test, and they can then share what follows it.
    Choice {
        pattern: PatternId,
        can_wait: bool,
    },
}

#[derive(Clone, PartialEq)]
struct Row {
    arm: usize,
    alternative: PatternId,
    /// The leftmost is last.
    demands: Vec<(PlaceId, Demand)>,
    bindings: Vec<(PatternId, PlaceId)>,
}

impl Row {
    fn weight(&self) -> usize {
        1 + self.demands.len() + self.bindings.len()
    }
}

/// The rows that each outcome of a test leaves, in the order that the outcomes are written.
type Groups = IndexMap<Test, Vec<Row>, FxBuildHasher>;

struct Compiler<'a> {
    tree: &'a Tree,
    names: &'a Names,
    facts: &'a Facts,
    clauses: &'a [Clause<'a>],
    result: DecisionTree,
    place_ids: FxHashMap<(PlaceId, Step), PlaceId>,
    /// The outcomes of the tests on the way to the present branch.
    path: Vec<Fact>,
    missing: Vec<witness::Missing>,
    reached: FxHashSet<PatternId>,
    has_choices: bool,
    work: usize,
    /// The length of the patterns in the source, which sets the limit on `work`.
    patterns: usize,
}

/// `None` if the tree would be too large.
pub fn compile(tree: &Tree, names: &Names, facts: &Facts, clauses: &[Clause]) -> Option<Outcome> {
    let alternatives = || {
        clauses
            .iter()
            .enumerate()
            .flat_map(|(arm, clause)| clause.alternatives.iter().map(move |&pattern| (arm, pattern)))
    };
    let mut compiler = Compiler {
        tree,
        names,
        facts,
        clauses,
        result: DecisionTree::default(),
        place_ids: FxHashMap::default(),
        path: Vec::new(),
        missing: Vec::new(),
        reached: FxHashSet::default(),
        has_choices: false,
        work: 0,
        patterns: alternatives().map(|(_, pattern)| tree.span(pattern).range().len()).sum(),
    };
    compiler.result.places.push(None);
    let rows = alternatives().map(|(arm, alternative)| {
        let mut row = Row { arm, alternative, demands: Vec::new(), bindings: Vec::new() };
        compiler.demand(&mut row, PlaceId::WHOLE, alternative);
        row
    });
    let rows = rows.collect();
    compiler.decide(rows)?;
    let unreachable =
        alternatives().map(|(_, pattern)| pattern).filter(|pattern| !compiler.reached.contains(pattern)).collect();
    Some(Outcome { tree: compiler.result, missing: compiler.missing, unreachable, has_choices: compiler.has_choices })
}

fn tests_its_place(pattern: &Pattern) -> bool {
    use Pattern::{Bool, Cons, Constructor, List, Number, String, Succ};
    matches!(pattern, Number(_) | String(_) | Bool(_) | List(_) | Cons { .. } | Succ(_) | Constructor { .. })
}

impl Compiler<'_> {
    fn place(&mut self, parent: PlaceId, step: Step) -> PlaceId {
        *self.place_ids.entry((parent, step)).or_insert_with(|| self.result.places.push(Some((parent, step))))
    }

    /// Adds to `row` what `pattern` binds and tests at `place`.
    fn demand(&mut self, row: &mut Row, place: PlaceId, pattern: PatternId) {
        self.work += 1;
        stack::grow(|| match &self.tree[pattern] {
            Pattern::Wildcard | Pattern::Unit => {}
            Pattern::Bind(_) => row.bindings.push((self.facts.first_namesake(pattern), place)),
            Pattern::Named { inner, binder } => {
                [*binder, *inner].into_iter().for_each(|one| self.demand(row, place, one))
            }
            Pattern::Alternatives(all) => {
                self.has_choices = true;
                let can_wait = all.iter().all(|&one| tests_its_place(&self.tree[self.tree.bare_pattern(one)]));
                row.demands.push((place, Demand::Choice { pattern, can_wait }));
            }
            Pattern::Deferred(inner) | Pattern::Bracketed { inner, .. } => self.demand(row, place, *inner),
            Pattern::Tuple(parts) => self.demand_parts(row, place, parts, Step::Component),
            Pattern::Record(fields) => {
                for field in fields.iter().rev() {
                    self.demand_at(row, place, Step::Field(field.name.symbol), field.value);
                }
            }
            Pattern::Number(digits) => {
                row.demands.push((place, Demand::Number(self.names[*digits].parse().unwrap_or_default())))
            }
            Pattern::List(_) => row.demands.push((place, Demand::Elements(pattern, 0))),
            _ => row.demands.push((place, Demand::Pattern(pattern))),
        });
    }

    fn demand_at(&mut self, row: &mut Row, parent: PlaceId, step: Step, pattern: PatternId) {
        let place = self.place(parent, step);
        *self.result.patterns.entry(place) = Some(pattern);
        self.demand(row, place, pattern);
    }

    fn demand_parts(&mut self, row: &mut Row, parent: PlaceId, parts: &[PatternId], step: impl Fn(u32) -> Step) {
        for (index, &part) in parts.iter().enumerate().rev() {
            self.demand_at(row, parent, step(index as u32), part);
        }
    }

    /// Gives each alternative a row, but for those that can wait and are not at the `tested` place.
    fn expand(&mut self, mut rows: Vec<Row>, tested: Option<PlaceId>) -> Option<Vec<Row>> {
        if !self.has_choices {
            return Some(rows);
        }
        let due = |(index, (place, demand)): (usize, &(PlaceId, Demand))| match *demand {
            Demand::Choice { pattern, can_wait } if !can_wait || tested == Some(*place) => {
                Some((index, *place, pattern))
            }
            _ => None,
        };
        let mut expanded = Vec::new();
        rows.reverse();
        while let Some(mut row) = rows.pop() {
            let Some((index, place, choice)) = row.demands.iter().enumerate().rev().find_map(due) else {
                expanded.push(row);
                continue;
            };
            let Pattern::Alternatives(all) = &self.tree[choice] else { unreachable!("a choice has alternatives") };
            let to_its_left: Vec<_> = row.demands.drain(index..).skip(1).collect();
            for &alternative in all.iter().rev() {
                let mut copy = row.clone();
                self.demand(&mut copy, place, alternative);
                copy.demands.extend_from_slice(&to_its_left);
                self.work += copy.weight();
                rows.push(copy);
                self.within_limit()?;
            }
        }
        Some(expanded)
    }

    fn decide(&mut self, rows: Vec<Row>) -> Option<DecisionId> {
        let mut rows = self.expand(rows, None)?;
        // Arms that match outright form a chain, each going on to the next if its guard is false.
        let matching = rows.iter().take_while(|row| row.demands.is_empty()).count();
        let unguarded = rows[..matching].iter().position(|row| !self.clauses[row.arm].guarded);
        let mut rest = rows.split_off(unguarded.map_or(matching, |position| position + 1));
        rows.dedup_by_key(|row| row.arm);
        let mut next = None;
        if unguarded.is_none() {
            rest.retain(|row| rows.last().is_none_or(|last| row.arm != last.arm));
            next = Some(stack::grow(|| {
                if rest.first().is_some_and(|row| row.demands.is_empty()) {
                    self.decide(rest)
                } else {
                    self.switch(rest)
                }
            })?);
        }
        for row in rows.into_iter().rev() {
            self.reached.insert(row.alternative);
            next = Some(self.result.decisions.push(Decision::Arm {
                index: row.arm,
                bindings: row.bindings,
                otherwise: next,
            }));
        }
        next
    }

    fn switch(&mut self, rows: Vec<Row>) -> Option<DecisionId> {
        let tested = rows.first().and_then(|row| row.demands.last()).map(|(place, _)| *place);
        let rows = self.expand(rows, tested)?;
        let Some((place, first)) = rows.first().and_then(|row| row.demands.last()).cloned() else {
            self.note_missing();
            return Some(self.result.decisions.push(Decision::Missing));
        };
        let data = self.data_type(&first);
        let (groups, others) = self.split(rows, place)?;
        let absent = witness::absent_tests(&groups, data.as_deref(), if others.is_empty() { MOST_MISSING } else { 1 });
        let sample = if let Demand::Pattern(pattern) = first { Some(pattern) } else { None };
        let fact = |test| Fact { place, test, data: data.clone(), sample };

        let mut cases = Vec::new();
        let mut groups = groups.into_iter().peekable();
        while let Some((test, rows)) = groups.next() {
            let is_same = |(_, others): &(Test, Vec<Row>)| self.has_choices && *others == rows;
            let sharing: Vec<Test> = std::iter::from_fn(|| groups.next_if(is_same)).map(|(test, _)| test).collect();
            self.path.push(fact(witness::Example::Is(test.clone())));
            let decision = self.decide(rows)?;
            self.path.pop();
            cases.extend(std::iter::once(test).chain(sharing).map(|test| (test, decision)));
        }
        let mut default = None;
        for example in absent {
            self.path.push(fact(example));
            self.work += others.len();
            default = Some(self.decide(others.clone())?);
            self.path.pop();
        }
        Some(self.result.decisions.push(Decision::Switch { place, data, cases, default }))
    }

    /// The rows for each outcome of a test at `place`, and those for any other outcome.
    fn split(&mut self, rows: Vec<Row>, place: PlaceId) -> Option<(Groups, Vec<Row>)> {
        let is_succ = |(at, demand): &(PlaceId, Demand)| {
            *at == place && matches!(demand, Demand::Pattern(id) if matches!(self.tree[*id], Pattern::Succ(_)))
        };
        let position = |row: &Row| row.demands.iter().rposition(|(at, _)| *at == place);
        let by_succ = rows.iter().any(|row| position(row).is_some_and(|index| is_succ(&row.demands[index])));
        let mut groups: Groups = IndexMap::default();
        let mut others: Vec<Row> = Vec::new();
        for mut row in rows {
            let Some(index) = position(&row) else {
                self.work += row.weight() * (1 + groups.len());
                groups.values_mut().for_each(|group| group.push(row.clone()));
                let matches_all = row.demands.is_empty() && !self.clauses[row.arm].guarded;
                others.push(row);
                if matches_all {
                    break;
                }
                self.within_limit()?;
                continue;
            };
            self.work += row.demands.len() - index;
            let (_, demand) = row.demands.remove(index);
            let test = self.specialize(&mut row, place, demand, by_succ);
            let group = groups.entry(test).or_insert_with(|| {
                self.work += others.iter().map(Row::weight).sum::<usize>();
                others.clone()
            });
            group.push(row);
            self.within_limit()?;
        }
        Some((groups, others))
    }

    fn within_limit(&self) -> Option<()> {
        (self.work <= limits::match_work(self.patterns)).then_some(())
    }

    /// The test that `demand` makes; what it demands of the parts goes into `row`.
    fn specialize(&mut self, row: &mut Row, place: PlaceId, demand: Demand, by_succ: bool) -> Test {
        match demand {
            Demand::Number(number) if by_succ && !number.is_zero() => {
                row.demands.push((self.place(place, Step::Predecessor), Demand::Number(number - 1_u8)));
                Test::Positive
            }
            Demand::Number(number) => Test::Number(number),
            Demand::Choice { .. } => unreachable!("the choices at a place are expanded before it is tested"),
            Demand::Elements(list, from) => match &self.tree[list] {
                Pattern::List(elements) if from < elements.len() => {
                    row.demands.push((self.place(place, Step::Tail), Demand::Elements(list, from + 1)));
                    self.demand_at(row, place, Step::Head, elements[from]);
                    Test::Cons
                }
                _ => Test::Empty,
            },
            Demand::Pattern(pattern) => match &self.tree[pattern] {
                Pattern::Bool(value) => Test::Bool(*value),
                Pattern::String(value) => Test::String(*value),
                Pattern::Succ(inner) => {
                    self.demand_at(row, place, Step::Predecessor, *inner);
                    Test::Positive
                }
                Pattern::Cons { head, tail } => {
                    self.demand_at(row, place, Step::Tail, *tail);
                    self.demand_at(row, place, Step::Head, *head);
                    Test::Cons
                }
                other => {
                    let constructor = self.constructor(pattern).map_or(0, |(_, index)| *index);
                    if let Pattern::Constructor { arguments, .. } = other {
                        self.demand_parts(row, place, arguments, |index| Step::Argument { constructor, index });
                    }
                    Test::Constructor(constructor)
                }
            },
        }
    }

    fn constructor(&self, pattern: PatternId) -> Option<&(Arc<DataType>, usize)> {
        match self.facts.pattern_resolutions.get(&pattern)? {
            Resolution::Constructor(id) => Some(&self.facts.constructors[*id]),
            _ => None,
        }
    }

    fn data_type(&self, demand: &Demand) -> Option<Arc<DataType>> {
        let Demand::Pattern(pattern) = demand else { return None };
        self.constructor(*pattern).map(|(data, _)| data.clone())
    }

    fn note_missing(&mut self) {
        if self.missing.len() < MOST_MISSING {
            let case = witness::describe(self.tree, self.names, &self.result, &self.path);
            if !self.missing.contains(&case) {
                self.missing.push(case);
            }
        }
    }
}
