//! The fields of records (Leijen, 2005).
//!
//! A row is a chain of nodes, each with a sorted run of fields. A record may have thousands of
//! fields and as many uses, so no use copies them all: what a unification leaves over shares the
//! runs that it was cut from, and a chain that has grown long is merged where it stands.

use smallvec::SmallVec;

use super::store::{Level, Marks, Shape, Slice, Store, Type};
use super::unify::{Conflict, Outcome, Turn, fail};
use crate::syntax::Symbol;

/// A chain of up to this many runs is left as it is.
const FEW_RUNS: usize = 8;
/// A run of up to this many fields is cheap to copy and to measure.
const SHORT_RUN: u32 = 16;

struct Row {
    /// Each node of the chain, with its fields.
    runs: SmallVec<[(Type, Slice); 4]>,
    end: Type,
}

impl Row {
    fn width(&self) -> u32 {
        self.runs.iter().map(|(_, run)| run.len).sum()
    }
}

/// The fields that only one of two rows has.
enum Surplus {
    Copied(Vec<(Symbol, Type)>),
    /// Pieces of the runs of these nodes.
    Shared(Vec<(Type, Slice)>),
}

impl Store {
    /// All the fields of a record, in the order of their symbols, and what its row ends in.
    pub fn row(&mut self, record: Type) -> (Vec<(Symbol, Type)>, Type) {
        let row = self.chain(record);
        (self.sorted_fields(&row.runs), row.end)
    }

    /// Whether a record can have no further fields, and has at most `most`, hidden ones too.
    pub fn is_closed_within(&mut self, mut record: Type, most: usize) -> bool {
        let mut count = 0;
        for _ in 0..=most {
            let Shape::Record { fields, rest } = self.shape(record) else { break };
            (count, record) = (count + fields.len as usize, rest);
        }
        count <= most && matches!(self.shape(record), Shape::NoFields)
    }

    /// The type of a record's visible field `label`, or else what its row ends in.
    pub fn field(&mut self, record: Type, label: Symbol) -> Result<Type, Type> {
        let row = self.short_chain(record);
        let find = |&(_, run): &(Type, Slice)| Some(self.fields_of(run)[self.position(run, label)?].1);
        row.runs.iter().find_map(find).ok_or(row.end)
    }

    fn position(&self, run: Slice, label: Symbol) -> Option<usize> {
        let fields = self.fields_of(run);
        let index = fields.partition_point(|(other, _)| *other < label);
        (fields.get(index)?.0 == label).then_some(index)
    }

    fn sorted_fields(&self, runs: &[(Type, Slice)]) -> Vec<(Symbol, Type)> {
        let mut all: Vec<_> = runs.iter().flat_map(|&(_, run)| self.fields_of(run)).copied().collect();
        all.sort_by_key(|(label, _)| *label);
        all
    }

    fn chain(&mut self, mut record: Type) -> Row {
        let mut runs = SmallVec::new();
        loop {
            match self.resolve(record) {
                (node, Shape::Record { fields, rest }) => {
                    runs.push((node, fields));
                    record = rest;
                }
                (end, _) => return Row { runs, end },
            }
        }
    }

    /// The chain, once neighbouring runs of like length have been merged. So a row that grows a
    /// field at a time has few runs, and each field is copied only a few times.
    fn short_chain(&mut self, record: Type) -> Row {
        let row = self.chain(record);
        if row.runs.len() <= FEW_RUNS {
            return row;
        }
        // Where each group of runs starts, and how many fields it has.
        let mut groups: Vec<(usize, u32)> = Vec::new();
        for (index, (_, run)) in row.runs.iter().enumerate() {
            let mut group = (index, run.len);
            while let Some((first, width)) =
                groups.pop_if(|(_, width)| group.1.max(*width) <= 2 * group.1.min(*width).max(SHORT_RUN))
            {
                group = (first, group.1 + width);
            }
            groups.push(group);
        }
        let (mut rest, mut next) = (row.end, row.runs.len());
        for (first, _) in groups.into_iter().rev() {
            let head = row.runs[first].0;
            if next - first > 1 {
                let merged = self.record(self.sorted_fields(&row.runs[first..next]), rest);
                self.merge(merged, head, self.info[head]);
            }
            (rest, next) = (head, first);
        }
        self.chain(record)
    }

    /// Pairs the fields of one label in order, and gives each row's end what only the other has.
    pub(super) fn unify_rows(&mut self, expected: Type, found: Type) -> Outcome {
        // Shortening one chain can shorten the other, so both are read afterwards.
        self.short_chain(found);
        let (expected_row, found_row) = (self.short_chain(expected), self.chain(found));
        let (shared, missing, extra) = if expected_row.width() <= found_row.width() {
            self.pair(&expected_row, &found_row)
        } else {
            let (mut shared, extra, missing) = self.pair(&found_row, &expected_row);
            shared.iter_mut().for_each(|(_, types)| types.reverse());
            (shared, missing, extra)
        };
        let (expected_end, found_end) = (expected_row.end, found_row.end);
        let (first_missing, first_extra) = (self.first_label(&missing), self.first_label(&extra));

        // A row cannot grow by fields that its own end would then have to hold again.
        let can_grow = |store: &mut Self, end| {
            matches!(store.shape(end), Shape::Error)
                || (matches!(store.shape(end), Shape::Variable) && expected_end != found_end)
        };
        if let Some(label) = first_missing.filter(|_| !can_grow(self, found_end)) {
            return fail(Conflict::Field { label, is_missing: true });
        }
        if let Some(label) = first_extra.filter(|_| !can_grow(self, expected_end)) {
            return fail(Conflict::Field { label, is_missing: false });
        }
        let end = match (first_missing, first_extra) {
            (None, _) => found_end,
            (Some(_), None) => expected_end,
            (Some(_), Some(_)) => {
                let level = self.level(expected_end).max(self.level(found_end)).max(Level::TOP);
                self.variable(level, Marks::default())
            }
        };
        let (expected_rest, found_rest) = (self.over(extra, end), self.over(missing, end));
        self.unify(expected_end, expected_rest)?;
        self.unify(found_rest, found_end)?;
        shared.into_iter().try_for_each(|(label, [a, b])| self.unify_at(Turn::Field(label), a, b))
    }

    /// The fields that both rows have, and those of each alone. It reads only `narrow` in full.
    fn pair(&self, narrow: &Row, wide: &Row) -> (Vec<(Symbol, [Type; 2])>, Surplus, Surplus) {
        let (mut shared, mut own) = (Vec::new(), Vec::new());
        let (mut unread, mut passed) = (wide.runs.clone(), Vec::new());
        for (label, ty) in self.sorted_fields(&narrow.runs) {
            let holder = unread
                .iter_mut()
                .enumerate()
                .find_map(|(number, run)| Some((self.position(run.1, label)?, number, run)));
            let Some((index, number, (node, run))) = holder else {
                own.push((label, ty));
                continue;
            };
            shared.push((label, [ty, self.fields_of(*run)[index].1]));
            let (before, after) = run.around(index as u32);
            passed.extend((before.len > 0).then_some((number, (*node, before))));
            *run = after;
        }
        passed.extend(unread.into_iter().enumerate().filter(|(_, (_, run))| run.len > 0));
        // A field of an earlier run must go on hiding one of a later.
        passed.sort_by_key(|(number, _)| *number);
        let pieces: Vec<_> = passed.into_iter().map(|(_, piece)| piece).collect();
        let others = if pieces.iter().all(|(_, run)| run.len <= SHORT_RUN) {
            Surplus::Copied(self.sorted_fields(&pieces))
        } else {
            Surplus::Shared(pieces)
        };
        (shared, Surplus::Copied(own), others)
    }

    fn first_label(&self, surplus: &Surplus) -> Option<Symbol> {
        match surplus {
            Surplus::Copied(fields) => fields.first().map(|(label, _)| *label),
            Surplus::Shared(pieces) => pieces.iter().map(|&(_, run)| self.fields_of(run)[0].0).min(),
        }
    }

    /// The row of `surplus` and then `end`.
    fn over(&mut self, surplus: Surplus, end: Type) -> Type {
        match surplus {
            Surplus::Copied(fields) if fields.is_empty() => end,
            Surplus::Copied(fields) => self.record(fields, end),
            Surplus::Shared(pieces) => {
                pieces.into_iter().rfold(end, |rest, (whole, fields)| self.piece_of_record(whole, fields, rest))
            }
        }
    }

    /// Unifies the arguments of a parameter that stands for a row. There, `{| 'r}` is just `'r`.
    pub(super) fn unify_row_arguments(&mut self, turn: Turn, expected: Type, found: Type) -> Outcome {
        let (expected_row, found_row) = (self.chain(expected), self.chain(found));
        let are_bare = expected_row.width() + found_row.width() == 0;
        let is_rigid = |store: &mut Self, ty| matches!(store.shape(ty), Shape::Rigid(_));
        if are_bare && (expected_row.end == found_row.end || is_rigid(self, expected) || is_rigid(self, found)) {
            return self.unify_at(turn, expected_row.end, found_row.end);
        }
        self.unify_at(turn, expected, found)
    }
}
