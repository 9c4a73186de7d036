//! Terms with de Bruijn indices. A binder keeps its name from the source, but only as a hint for
//! printing. Terms never change once they are complete, so they share their parts freely.

use std::sync::Arc;

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use crate::arena::{Arena, id};
use crate::source::{SourceFile, Span};
use crate::syntax::{Names, Operator, Prefix, Symbol};

/// A node of [`Terms`], or a bound variable: half of a large normal form is variables, so they
/// take no node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermId(u32);

id!(pub NumberId);
id!(pub GlobalId);
id!(pub GroupId);
id!(pub SiteId);

impl TermId {
    const BOUND: u32 = 1 << 31;

    pub const fn bound(index: u32) -> Self {
        Self(Self::BOUND | index)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// How many binders lie between the variable and its own.
    Bound(u32),
    Free(Symbol),
    Global(GlobalId),
    Number(NumberId),
    Bool(bool),
    Prefix(Prefix),
    Lambda(Symbol, TermId),
    Apply(TermId, TermId),
    Binary(Operator, TermId, TermId, SiteId),
    If(TermId, TermId, TermId),
    Let(Symbol, TermId, TermId),
    /// The group's names are bound in its values and in the body, the last innermost.
    Rec(GroupId, TermId),
    /// A part that is to be highlighted. Only the printer meets one.
    Marked(TermId),
}

impl Term {
    /// This term with another part in the place numbered `part`, from 0 on the left.
    #[inline]
    pub fn with_part(mut self, part: u8, new: TermId) -> Self {
        match (&mut self, part) {
            (Self::Lambda(_, old) | Self::Apply(old, _) | Self::Binary(_, old, ..), 0)
            | (Self::If(old, ..) | Self::Let(_, old, _), 0)
            | (Self::Apply(_, old) | Self::Binary(_, _, old, _) | Self::If(_, old, _), 1)
            | (Self::If(_, _, old), 2) => *old = new,
            _ => unreachable!("{self:?} has no part {part} to evaluate"),
        }
        self
    }
}

/// The names and values of one `let rec`.
pub type Group = Arc<[(Symbol, TermId)]>;

/// A top-level definition.
pub struct Global {
    /// A closed term. For a recursive function, it is `let rec f = … in f`.
    pub value: TermId,
    /// What the main file calls it, and the number of the last item in which it can.
    pub name: Option<(Symbol, usize)>,
    /// The functions of its `let rec`, itself among them.
    pub siblings: Arc<[GlobalId]>,
}

pub struct Site {
    pub file: Arc<SourceFile>,
    pub span: Span,
}

#[derive(Default)]
pub struct Terms {
    nodes: Vec<Term>,
    numbers: Arena<NumberId, UBig>,
    /// The room that numbers and groups take beside the nodes.
    other_bytes: usize,
    groups: Arena<GroupId, Group>,
    pub globals: Arena<GlobalId, Global>,
    pub sites: Arena<SiteId, Site>,
    pub names: Names,
    /// The names that can stand in a term without a binder: free ones, and those of globals.
    pub unbound_names: FxHashSet<Symbol>,
    /// The number of the item at hand, which decides what the names of globals mean.
    pub item: usize,
}

/// The items of a file that are to be worked on.
pub struct Program {
    pub(super) terms: Terms,
    pub(super) items: Vec<Item>,
}

pub struct Item {
    pub number: usize,
    pub site: SiteId,
    pub kind: ItemKind,
}

pub enum ItemKind {
    Definition(GlobalId),
    Expression(TermId),
}

impl Terms {
    pub fn add(&mut self, term: Term) -> TermId {
        if let Term::Bound(index) = term {
            return TermId::bound(index);
        }
        self.nodes.push(term);
        TermId(self.nodes.len() as u32 - 1)
    }

    #[inline]
    pub fn get(&self, id: TermId) -> Term {
        if id.0 >= TermId::BOUND { Term::Bound(id.0 - TermId::BOUND) } else { self.nodes[id.0 as usize] }
    }

    /// Completes a node that was added before its parts were known.
    pub fn set(&mut self, id: TermId, term: Term) {
        self.nodes[id.0 as usize] = term;
    }

    /// A term as the reader sees it: a definition that has no name here stands as its value.
    #[inline]
    pub fn view(&self, mut id: TermId) -> Term {
        loop {
            match self.get(id) {
                Term::Global(global) if self.name_of(global).is_none() => id = self.globals[global].value,
                term => return term,
            }
        }
    }

    pub fn name_of(&self, global: GlobalId) -> Option<Symbol> {
        self.globals[global].name.filter(|(_, last)| self.item <= *last).map(|(name, _)| name)
    }

    /// Interns a name that will stand without a binder. In `shapes.area`, that is so of `shapes`.
    pub fn unbound_name(&mut self, text: &str) -> Symbol {
        self.unbound_names.insert(self.names.intern(text.split('.').next().unwrap_or(text)));
        self.names.intern(text)
    }

    pub fn literal(&mut self, number: UBig) -> Term {
        self.other_bytes += number_bytes(&number);
        Term::Number(self.numbers.push(number))
    }

    pub fn number(&self, id: NumberId) -> &UBig {
        &self.numbers[id]
    }

    pub fn add_group(&mut self, group: Group) -> GroupId {
        self.other_bytes += size_of_val(&*group);
        self.groups.push(group)
    }

    pub fn group(&self, id: GroupId) -> &Group {
        &self.groups[id]
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes that were added after there were `count`.
    pub fn since(&self, count: usize) -> impl Iterator<Item = TermId> + use<> {
        (count as u32..self.nodes.len() as u32).map(TermId)
    }

    /// Frees all nodes but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.nodes.truncate(count);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + self.other_bytes
    }
}

pub fn number_bytes(number: &UBig) -> usize {
    size_of::<UBig>() + size_of_val(number.as_words())
}
