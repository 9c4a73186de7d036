//! Which form strings have. A module that only joins and prints them uses the engine's own. In one that
//! reads them, each long string is a rope (`runtime/ropes.js`), and is converted for the engine's functions.

use rustc_hash::FxHashSet;

use super::Translator;
use super::recipe::{Step, first_step};
use crate::emit::js::text;
use crate::emit::js::tree::{Expr, Operator, StmtKind};
use crate::ir::{Atom, Census, Exit, Op, OpKind, Primitive, Program, Representation, Stmt, Var};
use crate::number::Domain;
use crate::syntax::Symbol;

/// The most code units of a string that is no rope. `ropes.js` has the same number.
const LONGEST_FLAT: usize = 256;

/// For a module that has ropes: the strings that need not be one, since they are only printed or joined.
pub struct Ropes(FxHashSet<Var>);

pub fn is_long(program: &Program, atom: Atom) -> bool {
    matches!(atom, Atom::String(text) if program.names[text].encode_utf16().nth(LONGEST_FLAT).is_some())
}

fn has_string(program: &Program, op: &Op) -> bool {
    op.operands.iter().any(|&operand| program.representation(operand) == Representation::String)
}

/// Whether `op` may need only a small part of a long string that is an operand.
fn reads_string(program: &Program, primitive: Primitive, op: &Op) -> bool {
    match first_step(primitive) {
        Step::ReadsRope(_) | Step::Test(_, Domain::String) => true,
        _ if primitive == Primitive::Same => op.operands.iter().any(|&operand| is_long(program, operand)),
        _ => false,
    }
}

/// Whether `op` compares values that may be strings, or hold them.
fn may_compare_strings(program: &Program, primitive: Primitive, op: &Op) -> bool {
    use Representation::{Bool, Float, Int, Nat, Rational, Unit};
    (primitive == Primitive::Equal || matches!(first_step(primitive), Step::Ordering(_)))
        && !matches!(program.representation(op.operands[0]), Nat | Int | Float | Rational | Bool | Unit)
}

impl Ropes {
    pub fn of(program: &Program, census: &Census) -> Option<Self> {
        let (mut is_read, mut is_compared, mut keeps_joined, mut flat) = (false, false, false, FxHashSet::default());
        for (_, block) in program.each_block() {
            let block = &program[block];
            let (mut printed, mut joined) = (FxHashSet::default(), FxHashSet::default());
            if let Exit::Fail { operands, .. } = &block.exit {
                printed.extend(operands.iter().copied().filter(|_| operands.len() == 1));
            }
            for stmt in block.stmts.iter().rev() {
                let Stmt::Let(var, op @ Op { kind: OpKind::Primitive(primitive), .. }) = stmt else { continue };
                is_read |= reads_string(program, *primitive, op);
                is_compared |= may_compare_strings(program, *primitive, op);
                let is_only_in = |uses: &FxHashSet<Atom>| census[*var].uses == 1 && uses.contains(&Atom::Var(*var));
                let is_flat = is_only_in(&printed) || (*primitive != Primitive::Concat && is_only_in(&joined));
                flat.extend(is_flat.then_some(*var));
                keeps_joined |= *primitive == Primitive::Concat && !is_flat;
                match primitive {
                    Primitive::Concat if !is_flat => joined.extend(op.operands.iter().copied()),
                    Primitive::Concat | Primitive::PrintLine => printed.extend(op.operands.iter().copied()),
                    _ => {}
                }
            }
        }
        (is_read || (is_compared && keeps_joined)).then_some(Self(flat))
    }
}

impl Translator<'_> {
    fn may_be_rope(&self, var: Var) -> bool {
        self.ropes.as_ref().is_some_and(|Ropes(flat)| !flat.contains(&var))
    }

    pub(super) fn string(&mut self, value: Symbol) -> Expr {
        let (atom, literal) = (Atom::String(value), Expr::word(text::string(&self.program.names[value])));
        if self.ropes.is_none() || !is_long(self.program, atom) {
            return literal;
        }
        if !self.hoisted.contains_key(&atom) {
            let (ident, rope) = (self.ident("text", false), self.helper("$text").call(vec![literal]));
            self.tables.push(StmtKind::Const(ident, rope).into());
            self.hoisted.insert(atom, ident);
        }
        Expr::Name(self.hoisted[&atom])
    }

    pub(super) fn concat(&mut self, result: Var, [a, b]: [Expr; 2]) -> Expr {
        if self.may_be_rope(result) {
            self.helper("$concat").call(vec![a, b])
        } else {
            Expr::binary(Operator::Add, a, b)
        }
    }

    /// `Equal` or `Same`, in the cheapest form that its operands allow.
    pub(super) fn equality(&mut self, op: &Op, [a, b]: [Expr; 2]) -> Expr {
        let is_general = op.kind == OpKind::Primitive(Primitive::Equal);
        if op.operands.iter().any(|&operand| self.program.representation(operand) == Representation::Rational) {
            return a.member("equals").call(vec![b]);
        }
        if is_general && !has_string(self.program, op) {
            let arguments = [a, b].into_iter().chain(self.dict_equality()).collect();
            return self.helper("$equal").call(arguments);
        }
        let is_long = op.operands.iter().any(|&operand| is_long(self.program, operand));
        if self.ropes.is_some() && (is_general || is_long) {
            return self.helper("$sameText").call(vec![a, b]);
        }
        Expr::binary(Operator::Same, a, b)
    }

    /// The string `atom`, whose value is `expr`, as one of the engine's own.
    pub(super) fn flat(&self, atom: Atom, expr: Expr) -> Expr {
        let is_rope =
            atom.var().map_or(self.ropes.is_some() && is_long(self.program, atom), |var| self.may_be_rope(var));
        if is_rope { Expr::word("String").call(vec![expr]) } else { expr }
    }

    /// The value of `result`, from a string that the engine has made.
    pub(super) fn text(&mut self, result: Var, flat: Expr) -> Expr {
        if self.may_be_rope(result) { self.helper("$text").call(vec![flat]) } else { flat }
    }

    /// The helper that gives a string of the engine's its form, if the module has ropes.
    pub(super) fn rope_maker(&mut self) -> Option<Expr> {
        self.ropes.is_some().then(|| self.helper("$text"))
    }

    /// A list, from an array of strings that the engine has made.
    pub(super) fn texts(&mut self, mut array: Expr) -> Expr {
        if let Some(maker) = self.rope_maker() {
            array = array.member("map").call(vec![maker]);
        }
        self.helper("$list").call(vec![array])
    }
}
