//! Blocks and control flow, as statements.
//!
//! Each block is translated knowing where running off its end leads. A jump to that place needs no
//! code, so most joins need no label and most loops no `continue`.

use super::pending::{DEEPEST, Value};
use super::strings::is_long;
use super::{LEVEL, Outcome, Translator};
use crate::emit::js::text;
use crate::emit::js::tree::{Child, Expr, Ident, Operator, Stmt, StmtKind, falls_through};
use crate::ir::{self, Atom, BlockId, Case, Exit, FunctionId, Label, SiteId, Var};
use crate::stack;

/// Past this depth a branch leaves by a jump, so that what follows it need not nest.
const DEEPEST_ELSE: usize = 60 * LEVEL;
/// Past this depth the smaller branch is the one that nests, whichever comes first in the source.
const DEEPEST_IN_ORDER: usize = 12 * LEVEL;
/// A jump assigns up to this many variables in whichever order needs fewest temporaries.
const MOST_REORDERED: usize = 16;

/// An engine tries the cases of a `switch` in turn, unless they are neighbouring numbers. So more
/// than this many are numbered by a table.
const MOST_IN_TURN: usize = 64;

/// Somewhere that control can go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// After a join, or the top of a loop.
    Label(Label),
    /// Out of the function, with `undefined`.
    End,
}

/// A `while` or a `switch` that is open.
pub struct Breakable {
    /// The label of a loop.
    repeats: Option<Label>,
    /// Where a plain `break` goes.
    after: Option<Place>,
}

fn mentions(expr: &Expr, ident: Ident) -> bool {
    Child::Expr(expr).any(false, &|inner| matches!(inner, Expr::Name(name) if *name == ident))
}

impl Translator<'_> {
    pub(super) fn block(&mut self, id: BlockId, next: Option<Place>, out: &mut Vec<Stmt>) -> Outcome {
        let block = &self.program[id];
        stack::grow(|| {
            block.stmts.iter().try_for_each(|stmt| self.statement(stmt, out))?;
            self.exit(&block.exit, next, out)
        })
    }

    pub(super) fn statement(&mut self, stmt: &ir::Stmt, out: &mut Vec<Stmt>) -> Outcome {
        match stmt {
            ir::Stmt::Let(var, op) => self.operation(*var, op, out),
            ir::Stmt::Functions { vars, recursive } => self.functions(vars, *recursive, out)?,
            ir::Stmt::Join { label, parameters, body } => self.join(*label, parameters, *body, out)?,
        }
        Ok(())
    }

    fn inner_block(&mut self, id: BlockId, next: Option<Place>, site: SiteId) -> Outcome<Vec<Stmt>> {
        let mut stmts = Vec::new();
        self.nested(site, |translator| translator.block(id, next, &mut stmts))?;
        stmts.shrink_to_fit();
        Ok(stmts)
    }

    fn site_of(&self, block: BlockId) -> SiteId {
        match self.program[block].exit {
            Exit::Switch { site, .. } | Exit::Loop { site, .. } | Exit::Fail { site, .. } => site,
            _ => self.program[self.frame.function].site,
        }
    }

    fn join(&mut self, label: Label, parameters: &[Var], body: BlockId, out: &mut Vec<Stmt>) -> Outcome {
        let idents: Vec<Ident> = parameters.iter().map(|&parameter| self.declare(parameter, "result")).collect();
        self.targets[label] = (idents.clone(), None);
        // What is pending belongs to this block alone, so the body has no use for it.
        let (waiting, site) = (std::mem::take(&mut self.frame.pending), self.site_of(body));
        let mut stmts = self.inner_block(body, Some(Place::Label(label)), site)?;
        self.frame.pending = waiting;

        let is_result = |last: &mut Stmt| matches!((&last.kind, &idents[..]), (StmtKind::Assign(Expr::Name(target), _), [only]) if target == only);
        let is_enclosed = stmts.len() > 1 && matches!(*parameters, [result] if self.is_quiet(result));
        if self.targets[label].1.is_none()
            && !is_enclosed
            && let Some(Stmt { kind: StmtKind::Assign(_, expr), .. }) = stmts.pop_if(is_result)
        {
            if !stmts.is_empty() {
                self.flush_effects(out);
                out.append(&mut stmts);
            }
            self.define(parameters[0], Value { expr, is_pure: false }, "result", site, out);
            return Ok(());
        }
        self.flush_effects(out);
        let first = out.len();
        out.extend(idents.into_iter().map(|ident| Stmt::from(StmtKind::Let(ident, None))));
        match self.targets[label].1 {
            Some(name) => out.push(StmtKind::Labelled(name, stmts).into()),
            None => out.append(&mut stmts),
        }
        if let [result] = *parameters {
            self.enclose_join(result, first, out);
        }
        Ok(())
    }

    fn exit(&mut self, exit: &Exit, next: Option<Place>, out: &mut Vec<Stmt>) -> Outcome {
        let is_main = self.frame.function == FunctionId::MAIN;
        match exit {
            Exit::Return(Atom::Unit) => self.go(Place::End, next, out),
            Exit::Return(_) if is_main => {
                self.flush(out);
                self.go(Place::End, next, out);
            }
            Exit::Return(value) => {
                let (site, value) = (self.pending_site(*value), self.operand(*value, out).expr);
                out.push(Stmt { kind: StmtKind::Return(Some(value)), site });
            }
            Exit::TailCall(op) => {
                let call = self.call(op, true, out);
                out.push(if is_main { StmtKind::Expr(call) } else { StmtKind::Return(Some(call)) }.at(op.site));
                if is_main {
                    self.go(Place::End, next, out);
                }
            }
            Exit::Jump(label, arguments) => {
                self.assign(self.targets[*label].0.clone(), arguments, out);
                self.go(Place::Label(*label), next, out);
            }
            Exit::Fail { operands, is_stop: true, site } => {
                let (place, message) = (self.program.describe(*site), self.operand(operands[0], out).expr);
                let error = self.helper("$stop").call(vec![Expr::word(text::string(&place)), message]);
                out.push(StmtKind::Throw(error.at(*site)).at(*site));
            }
            Exit::Fail { operands, site, .. } => {
                let place = self.program.describe(*site);
                let placed = |message: &str| Expr::word(text::string(&format!("{place}: {message}")));
                let message = match operands[..] {
                    [] => placed("assertion failed"),
                    [Atom::String(message)] => placed(&self.program.names[message]),
                    [message] => Expr::binary(Operator::Add, placed(""), self.operand(message, out).expr),
                    _ => {
                        let sides = Expr::Array(self.operands(operands, out).0);
                        let arguments =
                            [Expr::word(text::string(&place)), sides].into_iter().chain(self.collection_writers());
                        self.helper("$contrast").call(arguments.collect())
                    }
                };
                out.push(StmtKind::Throw(Expr::word("new Error").call(vec![message]).at(*site)).at(*site));
            }
            Exit::Loop { label, parameters, initial, body, site } => {
                self.repeat(*label, parameters, initial, (*body, *site), next, out)?
            }
            Exit::Switch { subject, cases, default, site } => {
                let (atom, mut subject) = (*subject, self.operand(*subject, out).expr);
                if cases.iter().flat_map(|case| &case.values).any(|&value| is_long(self.program, value)) {
                    subject = self.flat(atom, subject);
                }
                match &cases[..] {
                    [Case { values, body }] if values.len() == 1 => {
                        let condition = self.test(subject, values[0]);
                        self.branch(condition, [*body, *default], *site, next, out)?;
                    }
                    _ => self.switch(subject, cases, *default, *site, next, out)?,
                }
            }
        }
        Ok(())
    }

    /// The statement that goes to `place`, unless running off the end gets there.
    fn go(&mut self, place: Place, next: Option<Place>, out: &mut Vec<Stmt>) {
        if next == Some(place) {
            return;
        }
        let breakables = &self.frame.breakables;
        let is_loop = |label| breakables.iter().any(|open| open.repeats == Some(label));
        let kind = match place {
            Place::Label(label) if breakables.iter().rev().find_map(|open| open.repeats) == Some(label) => {
                StmtKind::Continue(None)
            }
            _ if breakables.last().is_some_and(|open| open.after == Some(place)) => StmtKind::Break(None),
            Place::Label(label) if is_loop(label) => StmtKind::Continue(Some(self.label(label, "loop"))),
            Place::Label(label) => StmtKind::Break(Some(self.label(label, "done"))),
            Place::End if self.frame.function != FunctionId::MAIN => StmtKind::Return(None),
            Place::End => {
                self.end_label = self.end_label.or_else(|| Some(self.ident("program", false)));
                StmtKind::Break(self.end_label)
            }
        };
        out.push(kind.into());
    }

    fn label(&mut self, label: Label, name: &str) -> Ident {
        let ident = self.targets[label].1.unwrap_or_else(|| self.ident(name, false));
        *self.targets[label].1.insert(ident)
    }

    /// Assigns `arguments` to `targets` as if all at once.
    fn assign(&mut self, targets: Vec<Ident>, arguments: &[Atom], out: &mut Vec<Stmt>) {
        let sites: Vec<_> = arguments.iter().map(|&argument| self.pending_site(argument)).collect();
        let all = targets.into_iter().zip(self.operand_values(arguments, out)).zip(sites);
        let mut waiting: Vec<_> =
            all.filter(|((target, value), _)| !matches!(value.expr, Expr::Name(name) if name == *target)).collect();
        let mut delayed = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |&index: &usize| {
                let ((target, value), _) = &waiting[index];
                let keeps_order = value.is_pure || waiting[..index].iter().all(|((_, earlier), _)| earlier.is_pure);
                keeps_order
                    && waiting
                        .iter()
                        .enumerate()
                        .all(|(other, ((_, value), _))| other == index || !mentions(&value.expr, *target))
            };
            let ready = (0..waiting.len()).take_while(|_| waiting.len() <= MOST_REORDERED).find(is_ready);
            let ((target, value), site) = waiting.remove(ready.unwrap_or(0));
            if ready.is_some() {
                out.push(Stmt { kind: StmtKind::Assign(Expr::Name(target), value.expr), site });
            } else {
                let temporary =
                    self.ident(&format!("next_{}", &self.module.names[self.module.idents[target].name]), false);
                out.push(Stmt { kind: StmtKind::Const(temporary, value.expr), site });
                delayed.push(Stmt::from(StmtKind::Assign(Expr::Name(target), Expr::Name(temporary))));
            }
        }
        out.append(&mut delayed);
    }

    fn repeat(
        &mut self,
        label: Label,
        parameters: &[Var],
        initial: &[Atom],
        (body, site): (BlockId, SiteId),
        next: Option<Place>,
        out: &mut Vec<Stmt>,
    ) -> Outcome {
        let values = self.operand_values(initial, out);
        let (mut variables, mut stmts) = (Vec::new(), Vec::new());
        for (&parameter, value) in parameters.iter().zip(values) {
            let reused = self.reusable_parameters.get(&parameter).and_then(|&own| self.idents[own]);
            let variable = reused.unwrap_or_else(|| {
                let variable = self.declare(parameter, "value");
                out.push(StmtKind::Let(variable, Some(value.expr)).at(site));
                variable
            });
            self.idents[parameter] = Some(variable);
            // A closure must keep the value of its own round.
            if self.census[parameter].captured {
                stmts.push(StmtKind::Const(self.declare(parameter, "value"), Expr::Name(variable)).into());
            }
            variables.push(variable);
        }
        self.targets[label] = (variables, None);
        self.frame.breakables.push(Breakable { repeats: Some(label), after: next });
        self.nested(site, |translator| translator.block(body, Some(Place::Label(label)), &mut stmts))?;
        self.frame.breakables.pop();

        let leaves = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::If(_, then, otherwise) if matches!((&then[..], &otherwise[..]), ([Stmt { kind: StmtKind::Break(None), .. }], [])));
        let condition = match stmts.first().is_some_and(leaves).then(|| stmts.remove(0).kind) {
            Some(StmtKind::If(stops, ..)) => stops.negated(),
            _ => Expr::word("true"),
        };
        out.push(StmtKind::While(self.targets[label].1, condition, stmts).at(site));
        Ok(())
    }

    fn test(&mut self, subject: Expr, value: Atom) -> Expr {
        match value {
            Atom::Bool(true) => subject,
            Atom::Bool(false) => subject.negated(),
            Atom::Tag(tag) if self.program[tag].arity() > 0 => {
                Expr::binary(Operator::Same, subject.member("$"), self.tag_text(tag))
            }
            _ => Expr::binary(Operator::Same, subject, self.case_value(value)),
        }
    }

    fn case_value(&mut self, value: Atom) -> Expr {
        match value {
            Atom::String(value) => Expr::word(text::string(&self.program.names[value])),
            _ => self.atom(value),
        }
    }

    fn branch(
        &mut self,
        mut condition: Expr,
        [mut then, mut otherwise]: [BlockId; 2],
        site: SiteId,
        next: Option<Place>,
        out: &mut Vec<Stmt>,
    ) -> Outcome {
        if self.depth > DEEPEST_IN_ORDER && self.size(then) > self.size(otherwise) {
            (condition, then, otherwise) = (condition.negated(), otherwise, then);
        }
        let mut first = self.inner_block(then, next.filter(|_| self.depth < DEEPEST_ELSE), site)?;
        if !falls_through(&first) || self.depth >= DEEPEST_ELSE {
            out.push(StmtKind::If(condition, first, Vec::new()).at(site));
            let length = out.len();
            self.block(otherwise, next, out)?;
            if out.len() == length + 1 {
                merge_returns(out);
            }
            return Ok(());
        }
        let second = self.inner_block(otherwise, next, site)?;
        if !falls_through(&second) {
            out.push(StmtKind::If(condition.negated(), second, Vec::new()).at(site));
            out.append(&mut first);
        } else {
            out.push(two_way(condition, first, second).at(site));
        }
        Ok(())
    }

    fn switch(
        &mut self,
        mut subject: Expr,
        cases: &[Case],
        default: BlockId,
        site: SiteId,
        next: Option<Place>,
        out: &mut Vec<Stmt>,
    ) -> Outcome {
        if matches!(cases[0].values[0], Atom::Tag(_)) {
            subject = subject.member("$");
        }
        self.frame.breakables.push(Breakable { repeats: None, after: next });
        let mut clauses = Vec::new();
        for case in cases {
            let label =
                |&value: &Atom| if let Atom::Tag(tag) = value { self.tag_text(tag) } else { self.case_value(value) };
            let values = case.values.iter().map(label).collect();
            let mut body = self.inner_block(case.body, next, site)?;
            body.extend(falls_through(&body).then(|| StmtKind::Break(None).into()));
            clauses.push((values, body));
        }
        if cases.iter().map(|case| case.values.len()).sum::<usize>() > MOST_IN_TURN {
            subject = self.number_clauses(subject, &mut clauses);
        }
        clauses.extend(Some((Vec::new(), self.inner_block(default, next, site)?)).filter(|(_, body)| !body.is_empty()));
        self.frame.breakables.pop();
        out.push(StmtKind::Switch(subject, clauses).at(site));
        Ok(())
    }

    /// Replaces the values of each clause by its number, and gives the expression that looks that up.
    fn number_clauses(&mut self, subject: Expr, clauses: &mut [(Vec<Expr>, Vec<Stmt>)]) -> Expr {
        let mut entries = Vec::new();
        for (index, (values, _)) in clauses.iter_mut().enumerate() {
            let number = || Expr::word(index.to_string());
            entries.extend(
                std::mem::replace(values, vec![number()]).into_iter().map(|value| Expr::Array(vec![value, number()])),
            );
        }
        let table = self.ident("cases", false);
        self.tables.push(StmtKind::Const(table, Expr::word("new Map").call(vec![Expr::Array(entries)])).into());
        Expr::Name(table).member("get").call(vec![subject])
    }
}

/// An `if` whose branches both run on: a conditional expression where they assign one variable.
fn two_way(condition: Expr, mut then: Vec<Stmt>, mut otherwise: Vec<Stmt>) -> StmtKind {
    let take = |value: &mut Expr| std::mem::replace(value, Expr::word(""));
    match (&mut then[..], &mut otherwise[..]) {
        (
            [Stmt { kind: StmtKind::Assign(Expr::Name(first), a), .. }],
            [Stmt { kind: StmtKind::Assign(Expr::Name(second), b), .. }],
        ) if first == second && a.depth().max(b.depth()) < DEEPEST / 2 => {
            StmtKind::Assign(Expr::Name(*first), Expr::choice(condition, take(a), take(b)))
        }
        ([], _) => StmtKind::If(condition.negated(), otherwise, then),
        _ => StmtKind::If(condition, then, otherwise),
    }
}

/// Makes one `return` of a final `if (c) return a; return b;`, where that reads better.
fn merge_returns(out: &mut Vec<Stmt>) {
    let [.., Stmt { kind: StmtKind::If(condition, then, _), site }, Stmt { kind: StmtKind::Return(Some(b)), .. }] =
        &mut out[..]
    else {
        return;
    };
    let [Stmt { kind: StmtKind::Return(Some(a)), .. }] = &mut then[..] else { return };
    let is_boolean = |value: &Expr| value.is_word("true") || value.is_word("false");
    let deepest = if is_boolean(a) || is_boolean(b) { DEEPEST / 2 } else { 2 };
    if a.depth().max(b.depth()) > deepest
        || [&*a, &*b].iter().any(|value| matches!(value, Expr::Conditional(_) | Expr::Function(_)))
    {
        return;
    }
    let [condition, a, b] = [condition, a, b].map(|value| std::mem::replace(value, Expr::word("")));
    let merged = Stmt { kind: StmtKind::Return(Some(Expr::choice(condition, a, b))), site: *site };
    out.truncate(out.len() - 2);
    out.push(merged);
}
