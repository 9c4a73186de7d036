//! The small-step semantics: where the next redex is, and what it becomes.

use super::arithmetic::{self, Constant, Undefined};
use super::meter::{Halt, Meter};
use super::substitute::substitute;
use super::term::{GlobalId, GroupId, SiteId, Term, TermId, Terms};
use crate::stack;
use crate::syntax::Operator;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Arguments first, from left to right, and nothing under a lambda: what `run` does.
    #[default]
    Value,
    /// The leftmost, outermost redex first, which reaches the normal form if there is one.
    Normal,
}

/// What a redex becomes.
enum Contractum {
    Term(TermId),
    Constant(Constant),
    /// A body, with a value for its variable.
    Substitution(TermId, TermId),
    Application(TermId, TermId),
    Unfolding(GlobalId),
    Recursion(GroupId, TermId),
    DivisionByZero(SiteId),
}

/// The next step of a term.
pub struct Redex {
    pub rule: &'static str,
    pub term: TermId,
    contractum: Contractum,
    /// The terms around it, innermost first, each with the number of the part that leads to it.
    context: Vec<(Term, u8)>,
}

impl Redex {
    /// Finds the next redex. Gives `None` if the term is a value, or in normal form, or stuck.
    pub fn find(terms: &Terms, root: TermId, strategy: Strategy) -> Option<Self> {
        Search { terms, strategy }.within(root, Position::Head)
    }

    /// The numbers of the parts that lead to it, from the whole term down.
    pub fn path(&self) -> Vec<u8> {
        self.context.iter().rev().map(|(_, part)| *part).collect()
    }

    /// Whether it is the function of an application.
    pub fn is_called(&self) -> bool {
        matches!(self.context.first(), Some((Term::Apply(..), 0)))
    }

    /// The whole term, with the redex marked.
    pub fn marked(&self, terms: &mut Terms) -> TermId {
        let marked = terms.add(Term::Marked(self.term));
        self.plug(terms, marked)
    }

    /// The whole term after the step.
    pub fn contract(&self, terms: &mut Terms, meter: &Meter) -> Result<TermId, Halt> {
        let result = match self.contractum {
            Contractum::Term(term) => term,
            Contractum::Constant(Constant::Bool(value)) => terms.add(Term::Bool(value)),
            Contractum::Constant(Constant::Number(ref number)) => {
                let literal = terms.literal(number.clone());
                terms.add(literal)
            }
            Contractum::Substitution(body, value) => substitute(terms, meter, body, &[value])?,
            Contractum::Application(function, argument) => terms.add(Term::Apply(function, argument)),
            Contractum::Unfolding(global) => unfold(terms, meter, global)?,
            Contractum::Recursion(group, body) => {
                let indices = (0..terms.group(group).len() as u32).rev();
                let members: Vec<_> = indices.map(|index| terms.add(Term::Rec(group, TermId::bound(index)))).collect();
                substitute(terms, meter, member(terms, group, body).unwrap_or(body), &members)?
            }
            Contractum::DivisionByZero(site) => return Err(Halt::DivisionByZero(site)),
        };
        Ok(self.plug(terms, result))
    }

    fn plug(&self, terms: &mut Terms, inner: TermId) -> TermId {
        self.context.iter().fold(inner, |inner, (outer, part)| terms.add(outer.with_part(*part, inner)))
    }
}

/// The `value` of a term of the form `let rec f = value in f`.
fn member(terms: &Terms, group: GroupId, body: TermId) -> Option<TermId> {
    let Term::Bound(index) = terms.get(body) else { return None };
    terms.group(group).iter().rev().nth(index as usize).map(|(_, value)| *value)
}

/// The value of a definition. A recursive one calls itself and its siblings by name.
fn unfold(terms: &mut Terms, meter: &Meter, global: GlobalId) -> Result<TermId, Halt> {
    let (value, siblings) = (terms.globals[global].value, terms.globals[global].siblings.clone());
    match terms.get(value) {
        Term::Rec(group, body) if !siblings.is_empty() => {
            let names: Vec<_> = siblings.iter().map(|&sibling| terms.add(Term::Global(sibling))).collect();
            substitute(terms, meter, member(terms, group, body).unwrap_or(body), &names)
        }
        _ => Ok(value),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// The whole term, or the function of an application in the course of evaluating it.
    Head,
    /// Any other part that the whole needs.
    Operand,
    /// Under a lambda, or in a part that waits for a variable and may never be needed.
    Guarded,
}

struct Search<'t> {
    terms: &'t Terms,
    strategy: Strategy,
}

impl Search<'_> {
    fn within(&self, id: TermId, position: Position) -> Option<Redex> {
        let term = self.terms.view(id);
        let here = || {
            let (rule, contractum) = self.rule(term, position)?;
            Some(Redex { rule, term: id, contractum, context: Vec::new() })
        };
        let inside = || {
            self.parts(term, position).into_iter().zip(0..).find_map(|(part, number)| {
                let mut redex = part.and_then(|(part, position)| stack::grow(|| self.within(part, position)))?;
                redex.context.push((term, number));
                Some(redex)
            })
        };
        match self.strategy {
            Strategy::Value => inside().or_else(here),
            Strategy::Normal => here().or_else(inside),
        }
    }

    /// The parts that the strategy looks into, by their numbers.
    fn parts(&self, term: Term, position: Position) -> [Option<(TermId, Position)>; 3] {
        let is_normal = self.strategy == Strategy::Normal;
        let at = |part, own| Some((part, if position == Position::Guarded { position } else { own }));
        let guarded = |part| is_normal.then_some((part, Position::Guarded));
        match term {
            Term::Lambda(_, body) => [guarded(body), None, None],
            Term::Apply(function, argument) if is_normal && !matches!(self.terms.view(function), Term::Prefix(_)) => {
                [at(function, Position::Head), guarded(argument), None]
            }
            Term::Apply(function, argument) => [at(function, Position::Head), at(argument, Position::Operand), None],
            Term::Binary(Operator::And | Operator::Or, left, right, _) => {
                [at(left, Position::Operand), guarded(right), None]
            }
            Term::Binary(_, left, right, _) => [at(left, Position::Operand), at(right, Position::Operand), None],
            Term::If(condition, then, otherwise) => {
                [at(condition, Position::Operand), guarded(then), guarded(otherwise)]
            }
            Term::Let(_, value, _) => [at(value, Position::Operand), None, None],
            _ => [None; 3],
        }
    }

    /// The rule that applies to `term` itself.
    fn rule(&self, term: Term, position: Position) -> Option<(&'static str, Contractum)> {
        // By value, the name of a function is a value until it is called, which keeps lines short.
        let waits = position == Position::Operand && self.strategy == Strategy::Value;
        Some(match term {
            Term::Global(_) | Term::Rec(..) if waits && is_function(self.terms, term) => return None,
            Term::Global(global) => ("unfold", Contractum::Unfolding(global)),
            Term::Rec(group, body) => ("let-rec", Contractum::Recursion(group, body)),
            Term::Let(_, value, body) => ("let", Contractum::Substitution(body, value)),
            Term::Apply(function, argument) => match (self.terms.view(function), self.terms.view(argument)) {
                (Term::Lambda(_, body), _) => ("beta", Contractum::Substitution(body, argument)),
                (Term::Prefix(prefix), Term::Number(number)) => {
                    (prefix.text(), Contractum::Constant(arithmetic::prefix(prefix, self.terms.number(number))))
                }
                _ => return None,
            },
            Term::If(condition, then, otherwise) => match self.terms.view(condition) {
                Term::Bool(true) => ("if-true", Contractum::Term(then)),
                Term::Bool(false) => ("if-false", Contractum::Term(otherwise)),
                _ => return None,
            },
            Term::Binary(operator, left, right, site) => match self.operate(operator, left, right) {
                Ok(contractum) => (operator_rule(operator), contractum),
                Err(Undefined::DivisionByZero) if position != Position::Guarded => {
                    (operator_rule(operator), Contractum::DivisionByZero(site))
                }
                Err(_) => return None,
            },
            _ => return None,
        })
    }

    fn operate(&self, operator: Operator, left: TermId, right: TermId) -> Result<Contractum, Undefined> {
        if operator == Operator::Pipe {
            return Ok(Contractum::Application(right, left));
        }
        match (arithmetic::deciding(operator), self.constant(left)?) {
            (Some(deciding), Constant::Bool(value)) => {
                Ok(Contractum::Term(if value == deciding { left } else { right }))
            }
            (_, left) => arithmetic::binary(operator, &left, &self.constant(right)?).map(Contractum::Constant),
        }
    }

    fn constant(&self, id: TermId) -> Result<Constant, Undefined> {
        match self.terms.view(id) {
            Term::Number(number) => Ok(Constant::Number(self.terms.number(number).clone())),
            Term::Bool(value) => Ok(Constant::Bool(value)),
            _ => Err(Undefined::Stuck),
        }
    }
}

/// Whether `term` is a lambda, or stands for one without any evaluation.
pub fn is_function(terms: &Terms, mut term: Term) -> bool {
    while let Term::Global(global) = term {
        term = terms.get(terms.globals[global].value);
    }
    if let Term::Rec(group, body) = term {
        term = member(terms, group, body).map_or(term, |value| terms.get(value));
    }
    matches!(term, Term::Lambda(..))
}

fn operator_rule(operator: Operator) -> &'static str {
    match operator {
        Operator::Pipe => "pipe",
        Operator::Or => "or",
        Operator::And => "and",
        Operator::Add => "add",
        Operator::Subtract => "subtract",
        Operator::Multiply => "multiply",
        Operator::Divide => "divide",
        Operator::Remainder => "remainder",
        _ => "compare",
    }
}
