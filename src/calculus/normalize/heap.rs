//! The normaliser's values, in cells of one size, with a copying collector.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use crate::arena::{Arena, Id, id};
use crate::calculus::term::{TermId, number_bytes};
use crate::syntax::{Prefix, Symbol};

id!(pub Ref);
id!(pub NumberRef);

/// The fewest cells that are allocated between collections. This many fit in a processor's cache.
const LEAST_GROWTH: usize = 1 << 15;

/// How many bindings a skip link passes over in a long environment.
const LEAP: u32 = 256;

#[derive(Clone, Copy)]
pub enum Cell {
    /// A term that has not been evaluated, and its environment.
    Thunk(TermId, Ref),
    /// A thunk that is being evaluated.
    Running,

    /// A lambda and its environment.
    Closure(TermId, Ref),
    Number(NumberRef),
    Bool(bool),
    Prefix(Prefix),

    // The neutral values follow: their evaluation is stuck on an unknown variable.
    /// The parameter of a lambda that is being read back, counted from the outermost.
    Level(u32),
    Free(Symbol),
    Apply(Ref, Ref),
    /// The operands are a pair. The term says what the operator is.
    Binary(TermId, Ref),
    /// A condition, and a pair of branches.
    If(Ref, Ref),

    /// In an environment: the innermost variable's value, and the other variables.
    Pair(Ref, Ref),
    /// The empty environment.
    Empty,
    Moved(Ref),
}

pub struct Heap {
    pub cells: Arena<Ref, Cell>,
    pub numbers: Arena<NumberRef, UBig>,
    number_bytes: usize,
    /// The number of cells at which a collection is due.
    due: usize,
    /// The skip links: for an environment, its tail after [`LEAP`] bindings.
    leaps: FxHashMap<Ref, Ref>,
}

impl Default for Heap {
    fn default() -> Self {
        Self {
            cells: Arena::default(),
            numbers: Arena::default(),
            number_bytes: 0,
            due: LEAST_GROWTH,
            leaps: FxHashMap::default(),
        }
    }
}

impl Heap {
    #[inline]
    pub fn add(&mut self, cell: Cell) -> Ref {
        self.cells.push(cell)
    }

    /// Makes a cell for a number. Its size counts towards the next collection.
    pub fn number(&mut self, number: UBig) -> Cell {
        self.number_bytes += number_bytes(&number);
        self.due = self.due.saturating_sub(number_bytes(&number) / size_of::<Cell>());
        Cell::Number(self.numbers.push(number))
    }

    #[inline]
    pub fn pair(&self, pair: Ref) -> (Ref, Ref) {
        match self.cells[pair] {
            Cell::Pair(first, second) => (first, second),
            _ => unreachable!("a term's variables are all in its environment"),
        }
    }

    #[inline]
    fn skip(&self, environment: Ref, count: u32) -> Ref {
        (0..count).fold(environment, |environment, _| self.pair(environment).1)
    }

    #[inline]
    pub fn look_up(&mut self, mut environment: Ref, mut index: u32) -> Ref {
        while index >= LEAP {
            (environment, index) = (self.leap(environment), index - LEAP);
        }
        self.pair(self.skip(environment, index)).0
    }

    /// Follows skip links. Without them, a long chain of `let`s that all use its first name would take quadratic
    /// time.
    #[cold]
    fn leap(&mut self, from: Ref) -> Ref {
        let to = self.leaps.get(&from).copied().unwrap_or_else(|| self.skip(from, LEAP));
        self.leaps.insert(from, to);
        to
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.cells.count() >= self.due
    }

    /// The bytes in use, with the space that the next collection will copy into.
    pub fn bytes(&self) -> usize {
        2 * (self.cells.count() * size_of::<Cell>() + self.number_bytes)
    }

    /// Keeps what `roots` lead to, and updates them.
    pub fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut Ref>) {
        let old = std::mem::take(self);
        let mut copier = Copier { moved_numbers: Arena::filled(old.numbers.count(), None), old, new: self };
        let root_count = roots.map(|root| *root = copier.copy(*root)).count();
        let mut scanned = 0;
        while scanned < copier.new.cells.count() {
            copier.scan(Ref::from_index(scanned));
            scanned += 1;
        }
        self.due = scanned + LEAST_GROWTH.max(self.bytes() / size_of::<Cell>() / 2 + root_count);
    }
}

struct Copier<'h> {
    old: Heap,
    new: &'h mut Heap,
    moved_numbers: Arena<NumberRef, Option<Cell>>,
}

impl Copier<'_> {
    fn copy(&mut self, from: Ref) -> Ref {
        let to = match self.old.cells[from] {
            Cell::Moved(to) => to,
            cell => self.new.add(cell),
        };
        self.old.cells[from] = Cell::Moved(to);
        to
    }

    /// Copies what a cell that has been copied refers to.
    fn scan(&mut self, at: Ref) {
        self.new.cells[at] = match self.new.cells[at] {
            Cell::Thunk(term, environment) => Cell::Thunk(term, self.copy(environment)),
            Cell::Closure(term, environment) => Cell::Closure(term, self.copy(environment)),
            Cell::Binary(term, operands) => Cell::Binary(term, self.copy(operands)),
            Cell::Apply(function, argument) => Cell::Apply(self.copy(function), self.copy(argument)),
            Cell::If(condition, branches) => Cell::If(self.copy(condition), self.copy(branches)),
            Cell::Pair(first, second) => Cell::Pair(self.copy(first), self.copy(second)),
            Cell::Number(number) => *self.moved_numbers[number]
                .get_or_insert_with(|| self.new.number(std::mem::take(&mut self.old.numbers[number]))),
            leaf => leaf,
        };
    }
}
