//! Which type variables each `let` mentions outside any inner `let`. A variable belongs to the
//! outermost such `let`, even if the mention comes last, so this is worked out beforehand.

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::{LetId, Name, Tree, TypeExpr};

#[derive(Default)]
pub struct Mentions {
    by_let: FxHashMap<LetId, Vec<Name>>,
    /// Those outside every `let`, in the order of the source.
    others: Vec<Name>,
}

impl Mentions {
    pub fn new(tree: &Tree) -> Self {
        let variables = tree.types.iter().filter_map(|(_, (kind, span))| match kind {
            TypeExpr::Variable(symbol) => Some(Name { symbol: *symbol, span: *span }),
            _ => None,
        });
        let mut variables = variables.peekable();
        let mut mentions = Self::default();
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

    pub fn of_let(&self, definition: LetId) -> Vec<Name> {
        self.by_let.get(&definition).cloned().unwrap_or_default()
    }

    pub fn of_item(&self, item: Span) -> Vec<Name> {
        let first = self.others.partition_point(|name| name.span.start < item.start);
        self.others[first..].iter().take_while(|name| name.span.end <= item.end).copied().collect()
    }
}
