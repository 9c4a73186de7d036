//! Regular expressions, by backtracking. It knows just the patterns that are generated.

use std::ops::Range;

use super::machine::Machine;
use super::value::Value::{self, Text};
use super::{Ending, Outcome, stuck};
use crate::generator::library::{ATOMS, QUANTIFIERS};

enum Node {
    Character(fn(char) -> bool),
    Anchor(&'static str),
    /// Its number, and its alternatives.
    Group(usize, Vec<Vec<Piece>>),
}

struct Piece {
    node: Node,
    least: usize,
    most: usize,
    is_lazy: bool,
}

fn eat(rest: &mut &str, start: &str) -> bool {
    rest.strip_prefix(start).map(|after| *rest = after).is_some()
}

/// A group, after its opening bracket. `groups` counts those so far.
fn group(rest: &mut &str, groups: &mut usize) -> Option<Node> {
    let (number, mut alternatives) = (std::mem::replace(groups, *groups + 1), vec![Vec::new()]);
    while !eat(rest, ")") {
        let node = match () {
            () if eat(rest, "|") => {
                alternatives.push(Vec::new());
                continue;
            }
            () if eat(rest, "(") => group(rest, groups)?,
            () if let Some(anchor) = ["^", "$", "\\b"].into_iter().find(|own| eat(rest, own)) => Node::Anchor(anchor),
            () => Node::Character(ATOMS.iter().find(|(atom, _)| eat(rest, atom))?.1),
        };
        let (sign, least, most) = *QUANTIFIERS.iter().find(|(sign, ..)| eat(rest, sign))?;
        alternatives.last_mut()?.push(Piece { node, least, most, is_lazy: sign.len() > 1 && sign.ends_with('?') });
    }
    Some(Node::Group(number, alternatives))
}

struct Search<'s> {
    text: &'s [char],
    groups: Vec<Range<usize>>,
    budget: &'s mut usize,
}

/// What must match from a position on.
type Rest<'r, 's> = &'r dyn Fn(&mut Search<'s>, usize) -> bool;

impl<'s> Search<'s> {
    fn node(&mut self, node: &Node, at: usize, rest: Rest<'_, 's>) -> bool {
        let Some(left) = self.budget.checked_sub(1) else { return false };
        *self.budget = left;
        let is_word = |at: usize| self.text.get(at).is_some_and(|&c| c.is_ascii_alphanumeric() || c == '_');
        match node {
            Node::Character(accepts) => self.text.get(at).is_some_and(|&c| accepts(c)) && rest(self, at + 1),
            Node::Anchor("^") => at == 0 && rest(self, at),
            Node::Anchor("$") => at == self.text.len() && rest(self, at),
            Node::Anchor(_) => is_word(at.wrapping_sub(1)) != is_word(at) && rest(self, at),
            Node::Group(number, alternatives) => alternatives.iter().any(|pieces| {
                self.pieces(pieces, 0, at, &|this, end| {
                    let before = std::mem::replace(&mut this.groups[*number], at..end);
                    let matches = rest(this, end);
                    if !matches {
                        this.groups[*number] = before;
                    }
                    matches
                })
            }),
        }
    }

    /// The first of `pieces` has matched so many `times`.
    fn pieces(&mut self, pieces: &[Piece], times: usize, at: usize, rest: Rest<'_, 's>) -> bool {
        let Some((piece, later)) = pieces.split_first() else { return rest(self, at) };
        [!piece.is_lazy, piece.is_lazy].into_iter().any(|goes_on| match goes_on {
            true => {
                times < piece.most && self.node(&piece.node, at, &|this, end| this.pieces(pieces, times + 1, end, rest))
            }
            false => times >= piece.least && self.pieces(later, 0, at, rest),
        })
    }
}

impl<'t> Machine<'t> {
    pub fn on_patterns(&mut self, name: &str, arguments: &[Value<'t>]) -> Outcome<Value<'t>> {
        let [Text(pattern), replacer @ .., Text(text)] = arguments else { return stuck(name) };
        let (closed, text, mut count) = (format!("{pattern})"), Vec::from_iter(text.chars()), 0);
        let mut rest = &*closed;
        // A mutant may have any text for a pattern.
        let whole = group(&mut rest, &mut count).filter(|_| rest.is_empty()).ok_or(Ending::TooLong)?;
        let (mut found, mut at) = (Vec::new(), 0);
        while at <= text.len() && (name != "matches" || at == 0) {
            let mut search = Search { text: &text, groups: vec![0..0; count], budget: &mut self.budget };
            let matches = search.node(&whole, at, &|_, end| name != "matches" || end == text.len());
            let groups = search.groups;
            if self.budget == 0 || (matches && groups[0].is_empty()) {
                return Err(Ending::TooLong);
            }
            at = if matches { groups[0].end } else { at + 1 };
            found.extend(matches.then_some(groups));
        }
        let piece = |range: Range<usize>| Text(String::from_iter(&text[range]).into());
        let listed = |groups: &Vec<Range<usize>>| Value::list(groups.iter().cloned().map(piece));
        let starts = [0].into_iter().chain(found.iter().map(|groups| groups[0].end));
        let ends = found.iter().map(|groups| groups[0].start).chain([text.len()]);
        let between = Vec::from_iter(starts.zip(ends).map(|(start, end)| piece(start..end)));
        Ok(match (name, replacer) {
            ("matches", []) => Value::Bool(!found.is_empty()),
            ("find", []) => Value::option(found.first().map(listed)),
            ("find_all", []) => Value::list(found.iter().map(|groups| piece(groups[0].clone()))),
            ("split", []) => Value::list(between),
            ("replace", [f]) => {
                found.iter().zip(&between[1..]).try_fold(between[0].clone(), |done, (groups, next)| {
                    let new = self.apply(f, listed(groups))?;
                    done.operate("++", &new, &mut self.budget)?.operate("++", next, &mut self.budget)
                })?
            }
            _ => return stuck(name),
        })
    }
}
