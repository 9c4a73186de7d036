//! Which type variables each `let` mentions outside any inner `let`. A variable belongs to the
//! outermost such `let`, even if the mention comes last, so this is worked out beforehand.

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::{LetId, Name, Names, Tree, TypeExpr, is_constraint};

#[derive(Default)]
pub struct Mentions {
    by_let: FxHashMap<LetId, Vec<Name>>,
    /// Those outside every `let`, in the order of the source.
    others: Vec<Name>,
    /// Where each constrained variable is, in the order of the source.
    constraints: Vec<u32>,
}

impl Mentions {
    pub fn new(tree: &Tree, names: &Names) -> Self {
        let variables = tree.types.iter().filter_map(|(_, (kind, span))| match kind {
            TypeExpr::Variable(symbol) => Some(Name { symbol: *symbol, span: *span }),
            _ => None,
        });
        let constraints = variables.clone().filter(|name| is_constraint(&names[name.symbol]));
        let mut mentions = Self { constraints: constraints.map(|name| name.span.start).collect(), ..Self::default() };
        let mut variables = variables.peekable();
        // An inner `let` is made before the one around it, so it claims its variables first.
        for (id, definition) in tree.lets.iter() {
            mentions
                .others
                .extend(std::iter::from_fn(|| variables.next_if(|name| name.span.end <= definition.span.end)));
            let first = mentions.others.partition_point(|name| name.span.start < definition.span.start);
            if first < mentions.others.len() {
                mentions.by_let.insert(id, mentions.others.split_off(first));
            }
        }
        mentions.others.extend(variables);
        mentions
    }

    pub fn has_constraints(&self, item: Span) -> bool {
        let first = self.constraints.partition_point(|&start| start < item.start);
        self.constraints.get(first).is_some_and(|&start| start < item.end)
    }

    pub fn of_let(&self, definition: LetId) -> Vec<Name> {
        self.by_let.get(&definition).cloned().unwrap_or_default()
    }

    pub fn of_item(&self, item: Span) -> Vec<Name> {
        let first = self.others.partition_point(|name| name.span.start < item.start);
        self.others[first..].iter().take_while(|name| name.span.end <= item.end).copied().collect()
    }
}
