//! Names for binders. A binder keeps its own unless its scope uses something else of that name.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Style;
use super::layout::{Token, lay_out};
use crate::calculus::term::{TermId, Terms};
use crate::syntax::Symbol;

/// Where variables are used. Positions count tokens, and binders are numbered as they are declared.
#[derive(Default)]
struct Uses {
    scopes: Vec<Range<usize>>,
    bound: Vec<Vec<usize>>,
    free: FxHashMap<Symbol, Vec<usize>>,
}

impl Uses {
    fn find(terms: &Terms, root: TermId, style: Style, room: usize) -> Option<Self> {
        let (mut uses, mut position) = (Self::default(), 0);
        let (mut declared, mut in_scope) = (Vec::new(), Vec::new());
        lay_out(terms, root, style, |token| {
            match token {
                Token::Declare(_) => {
                    declared.push(uses.scopes.len());
                    uses.scopes.push(0..0);
                    uses.bound.push(Vec::new());
                }
                Token::Enter => {
                    in_scope.push(declared.pop()?);
                    uses.scopes[*in_scope.last()?].start = position;
                }
                Token::Leave => uses.scopes[in_scope.pop()?].end = position,
                Token::Bound(index) => uses.bound[in_scope[in_scope.len() - 1 - index as usize]].push(position),
                Token::Free(name) => {
                    // `shapes.area` is a use of `shapes`.
                    let first = terms.names[name].split('.').next().and_then(|first| terms.names.get(first));
                    uses.free.entry(first.unwrap_or(name)).or_default().push(position);
                }
                _ => return Some(()),
            }
            position += 1;
            // No byte of text accounts for more than three of these tokens.
            (position / 3 <= room).then_some(())
        })?;
        Some(uses)
    }
}

struct Binder {
    name: Rc<str>,
    number: usize,
    /// The binder of the same name that it hides.
    shadowed: Option<usize>,
}

pub struct Naming<'t> {
    terms: &'t Terms,
    find_uses: Box<dyn Fn() -> Option<Uses> + 't>,
    /// Where variables are used. It is computed only once a capture is possible, which is rare in a large normal
    /// form.
    uses: Option<Uses>,
    count: usize,
    declared: Vec<Binder>,
    in_scope: Vec<Binder>,
    /// The innermost binder of each name.
    holders: FxHashMap<Rc<str>, usize>,
}

impl<'t> Naming<'t> {
    pub fn new(terms: &'t Terms, root: TermId, style: Style, room: usize) -> Self {
        Self {
            terms,
            find_uses: Box::new(move || Uses::find(terms, root, style, room)),
            uses: None,
            count: 0,
            declared: Vec::new(),
            in_scope: Vec::new(),
            holders: FxHashMap::default(),
        }
    }

    /// Names the next binder: `x`, or else `x'`, `x''` or `x` with a number. A new name is none
    /// that the program has, so that one renaming does not force another.
    pub fn declare(&mut self, hint: Symbol) -> Option<()> {
        let terms = self.terms;
        let (own, depth) = (&terms.names[hint], self.in_scope.len());
        let primed = (1..=2).map(|primes| own.to_owned() + &"'".repeat(primes));
        let numbered = (depth..).map(|number| format!("{own}{number}"));
        let mut others = primed.chain(numbered).filter(|name| terms.names.get(name).is_none());
        let mut name: Rc<str> = own.into();
        while self.captures(&name)? {
            name = others.next()?.into();
        }
        self.declared.push(Binder { name, number: self.count, shadowed: None });
        self.count += 1;
        Some(())
    }

    /// Whether the next binder would capture a variable if it were called `name`.
    fn captures(&mut self, name: &str) -> Option<bool> {
        let holder = self.holders.get(name);
        let free = self.terms.names.get(name).filter(|name| self.terms.unbound_names.contains(name));
        if holder.is_none() && free.is_none() {
            return Some(false);
        }
        if self.uses.is_none() {
            self.uses = (self.find_uses)();
        }
        let uses = self.uses.as_ref()?;
        let positions = holder.map(|&holder| &uses.bound[holder]).or_else(|| uses.free.get(&free?));
        let (positions, scope) = (positions.map_or(&[][..], Vec::as_slice), &uses.scopes[self.count]);
        Some(positions.get(positions.partition_point(|&at| at < scope.start)).is_some_and(|&at| at < scope.end))
    }

    pub fn declared(&self) -> &str {
        self.declared.last().map_or("", |binder| &binder.name)
    }

    pub fn enter(&mut self) {
        let Some(mut binder) = self.declared.pop() else { return };
        binder.shadowed = self.holders.insert(binder.name.clone(), binder.number);
        self.in_scope.push(binder);
    }

    pub fn leave(&mut self) {
        let Some(Binder { name, shadowed, .. }) = self.in_scope.pop() else { return };
        match shadowed {
            Some(number) => self.holders.insert(name, number),
            None => self.holders.remove(&name),
        };
    }

    #[inline]
    pub fn bound(&self, index: u32) -> &str {
        &self.in_scope[self.in_scope.len() - 1 - index as usize].name
    }
}
