//! A term as a sequence of tokens. It keeps its own stack, as a normal form can be millions deep.

use super::Style;
use crate::calculus::term::{GroupId, NumberId, Term, TermId, Terms};
use crate::syntax::{Associativity, Operator, Symbol};

#[derive(Clone, Copy)]
pub enum Token {
    Text(&'static str),
    /// So many closing brackets.
    Close(u32),
    Number(NumberId),
    Bound(u32),
    Free(Symbol),
    /// A binder, whose variable is not yet in scope. De Bruijn's notation has no binders.
    Declare(Symbol),
    /// The name of the binder that was declared last.
    Declared,
    /// Starts the scope of the latest declared binder that is not yet in scope.
    Enter,
    Leave,
    MarkStart,
    MarkEnd,
}

/// The precedence of a term, or the least that a position needs. The operators lie between `OPEN` and `PREFIXED`.
type Tightness = u8;
const OPEN: Tightness = 0;
const PREFIXED: Tightness = 8;
const APPLIED: Tightness = 9;
const ATOM: Tightness = 10;

#[derive(Clone, Copy)]
enum Piece {
    Token(Token),
    Term(TermId, Tightness),
}

const fn text(text: &'static str) -> Piece {
    Piece::Token(Token::Text(text))
}

/// Gives each token of `root` to `sink`, until that returns `None`.
pub fn lay_out(terms: &Terms, root: TermId, style: Style, sink: impl FnMut(Token) -> Option<()>) -> Option<()> {
    let mut layout = Layout { terms, style, sink, pending: vec![Piece::Term(root, OPEN)] };
    while let Some(piece) = layout.pending.pop() {
        match piece {
            Piece::Token(token) => (layout.sink)(token)?,
            Piece::Term(term, needed) => layout.term(term, needed)?,
        }
    }
    Some(())
}

struct Layout<'t, Sink> {
    terms: &'t Terms,
    style: Style,
    sink: Sink,
    /// A stack of what is still to be written.
    pending: Vec<Piece>,
}

impl<Sink: FnMut(Token) -> Option<()>> Layout<'_, Sink> {
    /// Puts `pieces` before all that is pending.
    #[inline]
    fn then<const COUNT: usize>(&mut self, pieces: [Piece; COUNT]) {
        self.pending.extend(pieces.into_iter().rev());
    }

    fn tightness(&self, term: Term) -> Tightness {
        match term {
            Term::Lambda(..) | Term::If(..) | Term::Let(..) | Term::Rec(..) => OPEN,
            Term::Binary(operator, ..) => operator.precedence(),
            Term::Prefix(_) => PREFIXED,
            Term::Apply(function, _) if matches!(self.terms.view(function), Term::Prefix(_)) => PREFIXED,
            Term::Apply(..) => APPLIED,
            _ => ATOM,
        }
    }

    fn term(&mut self, id: TermId, needed: Tightness) -> Option<()> {
        let term = self.terms.view(id);
        if self.tightness(term) < needed {
            match self.pending.last_mut() {
                Some(Piece::Token(Token::Close(count))) => *count += 1,
                _ => self.pending.push(Piece::Token(Token::Close(1))),
            }
            (self.sink)(Token::Text("("))?;
        }
        match term {
            Term::Bound(index) => (self.sink)(Token::Bound(index))?,
            Term::Free(name) => (self.sink)(Token::Free(name))?,
            Term::Global(global) => (self.sink)(Token::Free(self.terms.name_of(global)?))?,
            Term::Bool(value) => self.then([text(if value { "true" } else { "false" })]),
            Term::Prefix(prefix) => self.then([text(prefix.text())]),
            Term::Number(number) => {
                self.then([Piece::Token(Token::Number(number)), text(if self.style.de_bruijn { "n" } else { "" })]);
            }
            Term::Apply(function, argument) => self.application(function, argument)?,
            Term::Binary(operator, left, right, _) => self.binary(operator, left, right),
            Term::If(condition, then, otherwise) => {
                let [condition, then, otherwise] = [condition, then, otherwise].map(|part| Piece::Term(part, OPEN));
                self.then([text("if "), condition, text(" then "), then, text(" else "), otherwise]);
            }
            Term::Lambda(_, body) if self.style.de_bruijn => self.then([text("λ "), Piece::Term(body, OPEN)]),
            Term::Lambda(name, body) => self.binder("λ", name, [text(". ")], body),
            Term::Let(name, value, body) => {
                self.binder("let ", name, [text(" = "), Piece::Term(value, OPEN), text(" in ")], body);
            }
            Term::Rec(group, body) => self.recursive(group, body),
            Term::Marked(inner) => self.marked(inner, needed),
        }
        Some(())
    }

    fn application(&mut self, function: TermId, argument: TermId) -> Option<()> {
        match self.terms.view(function) {
            // The commonest case by far goes straight to the sink.
            Term::Bound(index) => {
                self.then([Piece::Term(argument, ATOM)]);
                (self.sink)(Token::Bound(index))?;
                (self.sink)(Token::Text(" "))?;
            }
            Term::Prefix(prefix) => self.then([text(prefix.text()), text(" "), Piece::Term(argument, ATOM)]),
            _ => self.then([Piece::Term(function, APPLIED), text(" "), Piece::Term(argument, ATOM)]),
        }
        Some(())
    }

    fn binary(&mut self, operator: Operator, left: TermId, right: TermId) {
        let needed = |side| operator.precedence() + u8::from(operator.associativity() != side);
        let left = Piece::Term(left, needed(Associativity::Left));
        self.then([
            left,
            text(" "),
            text(operator.text()),
            text(" "),
            Piece::Term(right, needed(Associativity::Right)),
        ]);
    }

    /// `keyword name between body`, where only the body is in the name's scope.
    fn binder<const COUNT: usize>(
        &mut self,
        keyword: &'static str,
        name: Symbol,
        between: [Piece; COUNT],
        body: TermId,
    ) {
        self.then([Piece::Token(Token::Enter), Piece::Term(body, OPEN), Piece::Token(Token::Leave)]);
        self.then(between);
        self.then([text(keyword), Piece::Token(Token::Declare(name)), Piece::Token(Token::Declared)]);
    }

    fn recursive(&mut self, group: GroupId, body: TermId) {
        let group = self.terms.group(group);
        group.iter().for_each(|_| self.then([Piece::Token(Token::Leave)]));
        self.then([text(" in "), Piece::Term(body, OPEN)]);
        for (index, (_, value)) in group.iter().rev().enumerate() {
            let keyword = text(if index + 1 == group.len() { "let rec " } else { " and " });
            self.then([keyword, Piece::Token(Token::Bound(index as u32)), text(" = "), Piece::Term(*value, OPEN)]);
        }
        for (name, _) in group.iter().rev() {
            self.then([Piece::Token(Token::Declare(*name)), Piece::Token(Token::Enter)]);
        }
    }

    fn marked(&mut self, inner: TermId, needed: Tightness) {
        let [start, end] = [Token::MarkStart, Token::MarkEnd].map(Piece::Token);
        if self.style.braces {
            self.then([start, text("{"), Piece::Term(inner, OPEN), text("}"), end]);
        } else {
            self.then([start, Piece::Term(inner, needed), end]);
        }
    }
}
