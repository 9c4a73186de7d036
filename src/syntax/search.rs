//! Finding nodes by their place. A lambda file's nodes are made item by item, so those of one
//! top-level item are a run of their arena.

use super::{Expr, ExprId, Item, Name, Pattern, PatternId, Tree, TypeExpr};
use crate::arena::{Arena, Id};
use crate::source::Span;

/// A record's label where it is written.
#[derive(Clone, Copy)]
pub struct Label {
    pub name: Name,
    pub site: Site,
}

/// Where a label is written. The later, the more it says of what fields a record has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Site {
    Use,
    Literal,
    Type,
}

impl Tree {
    /// The top-level item that `offset` is in.
    pub fn item_at(&self, offset: u32) -> Option<&Item> {
        let index = self.items.partition_point(|item| item.span.end < offset);
        self.items.get(index).filter(|item| item.span.touches(offset))
    }

    /// The expressions of the top-level item at `item`, each after its parts.
    pub fn exprs_of(&self, item: Span) -> impl Iterator<Item = (ExprId, &Expr)> {
        run_within(&self.exprs, item)
    }

    /// Every label in the file, in no order.
    pub fn labels(&self) -> Vec<Label> {
        let mut labels = Vec::new();
        let mut add = |name, site| labels.push(Label { name, site });
        for (_, (expr, _)) in self.exprs.iter() {
            match expr {
                Expr::Field { name, .. } => add(*name, Site::Use),
                Expr::Update { fields, .. } => fields.iter().for_each(|field| add(field.name, Site::Use)),
                Expr::Record(fields) | Expr::Child { fields, .. } => {
                    fields.iter().for_each(|field| add(field.name, Site::Literal))
                }
                _ => {}
            }
        }
        for (_, (pattern, _)) in self.patterns.iter() {
            if let Pattern::Record(fields) = pattern {
                fields.iter().for_each(|field| add(field.name, Site::Use));
            }
        }
        for (_, (written, _)) in self.types.iter() {
            if let TypeExpr::Record { fields, .. } = written {
                fields.iter().for_each(|field| add(field.name, Site::Type));
            }
        }
        labels
    }

    /// Where a name is both a label and a variable.
    pub fn short_fields(&self) -> impl Iterator<Item = Span> {
        let in_patterns = self.patterns.iter().flat_map(|(_, (pattern, _))| match pattern {
            Pattern::Record(fields) => &fields[..],
            _ => &[],
        });
        let in_exprs = self.exprs.iter().flat_map(|(_, (expr, _))| match expr {
            Expr::Record(fields) | Expr::Child { fields, .. } | Expr::Update { fields, .. } => &fields[..],
            _ => &[],
        });
        let in_patterns = in_patterns.filter(|field| self.is_short(**field)).map(|field| field.name.span);
        in_patterns.chain(in_exprs.filter(|field| self.is_short(**field)).map(|field| field.name.span))
    }

    /// The pattern that `part` is directly in. It must be in one.
    pub fn pattern_around(&self, part: PatternId) -> Option<&Pattern> {
        let later = (part.index() + 1..self.patterns.count()).map(PatternId::from_index);
        later.into_iter().find(|&id| self.span(id).start <= self.span(part).start).map(|id| &self[id])
    }
}

fn run_within<I: Id, T>(arena: &Arena<I, (T, Span)>, item: Span) -> impl Iterator<Item = (I, &T)> {
    let (mut first, mut beyond) = (0, arena.count());
    while first < beyond {
        let middle = first.midpoint(beyond);
        if arena[I::from_index(middle)].1.start < item.start { first = middle + 1 } else { beyond = middle }
    }
    let rest = (first..arena.count()).map(I::from_index);
    rest.take_while(move |&id| arena[id].1.end <= item.end).map(|id| (id, &arena[id].0))
}
