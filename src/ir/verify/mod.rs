//! Checks what the back ends take for granted, so that a pass which breaks it is caught at once and
//! not by a wrong answer far away. A debug build runs it after each pass.
//!
//! Here: every variable, label and block is bound once and used in its scope, and every jump has
//! the right arguments. `operation` checks operands, and `holes` that every hole is filled.

mod holes;
mod operation;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use self::holes::Holes;
use super::print::{Position, print_marking};
use super::{Atom, BlockId, Case, Exit, FunctionId, Label, OpKind, Program, Representation, Stmt, Var};
use crate::arena::Arena;
use crate::stack;

/// Panics, in a debug build, if `pass` has left `program` broken.
pub fn verify_after(pass: &str, program: &Program) {
    if cfg!(debug_assertions)
        && let Err(report) = verify(program)
    {
        panic!("the core is broken after `{pass}`:\n{report}");
    }
}

/// Checks a program. `Err` is the text of the broken function, with the reason above the statement.
fn verify(program: &Program) -> Result<(), String> {
    let mut verifier = Verifier {
        program,
        vars: Arena::filled(program.vars.count(), Standing::Unbound),
        in_scope: Vec::new(),
        labels: Arena::filled(program.labels.count(), None),
        visited: Arena::filled(program.blocks.count(), false),
        function: FunctionId::MAIN,
        position: (program.main(), 0),
    };
    let outcome = verifier.block(program.main(), Holes::default());
    outcome.map_err(|rule| print_marking(program, verifier.function, Some((verifier.position, rule))))
}

/// The result of a check. `Err` is the rule that does not hold.
type Outcome<T = ()> = Result<T, &'static str>;

fn require(holds: bool, rule: &'static str) -> Outcome {
    if holds { Ok(()) } else { Err(rule) }
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Unbound,
    InScope,
    /// Out of scope, or bound by an operation that gives nothing.
    Gone,
}

#[derive(Clone)]
struct Destination<'p> {
    /// The function that may jump here, while the label is in scope.
    owner: Option<FunctionId>,
    parameters: &'p [Var],
    /// The holes that are open on arrival, once something has arrived.
    holes: Option<Holes>,
}

struct Verifier<'p> {
    program: &'p Program,
    vars: Arena<Var, Standing>,
    in_scope: Vec<Var>,
    labels: Arena<Label, Option<Destination<'p>>>,
    visited: Arena<BlockId, bool>,
    function: FunctionId,
    position: Position,
}

impl<'p> Verifier<'p> {
    fn bind(&mut self, vars: &[Var], are_functions: bool) -> Outcome {
        for &var in vars {
            require(self.vars[var] == Standing::Unbound, "a variable is bound once")?;
            require(self.program[var].function.is_some() == are_functions, "a known function is made as one")?;
            self.vars[var] = Standing::InScope;
            self.in_scope.push(var);
        }
        Ok(())
    }

    fn read(&self, atoms: &[Atom]) -> Outcome {
        let is_bound = |atom: &Atom| atom.var().is_none_or(|var| self.vars[var] == Standing::InScope);
        require(atoms.iter().all(is_bound), "an operand is in scope")
    }

    fn scoped(&mut self, check: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let mark = self.in_scope.len();
        stack::grow(|| check(self))?;
        self.in_scope.drain(mark..).for_each(|var| self.vars[var] = Standing::Gone);
        Ok(())
    }

    fn block(&mut self, id: BlockId, mut holes: Holes) -> Outcome {
        require(!std::mem::replace(&mut self.visited[id], true), "a block stands in one place")?;
        let block = &self.program[id];
        self.scoped(|verifier| {
            for (index, stmt) in block.stmts.iter().enumerate() {
                verifier.position = (id, index);
                verifier.statement(stmt, &mut holes)?;
            }
            verifier.position = (id, block.stmts.len());
            verifier.exit(&block.exit, holes)
        })
    }

    fn statement(&mut self, stmt: &'p Stmt, holes: &mut Holes) -> Outcome {
        match stmt {
            Stmt::Let(var, op) => {
                self.read(&op.operands)?;
                let result = operation::result(self.program, op)?;
                holes.operation(*var, op)?;
                self.bind(&[*var], false)?;
                let own = self.program[*var].representation;
                // What a REPL recalls may be a `var`.
                let fits = matches!(op.kind, OpKind::Recall(_)) || result.is_none_or(|result| result.fits(own));
                self.vars[*var] = if result.is_some() { Standing::InScope } else { Standing::Gone };
                require(fits, "a variable has the representation of its value")
            }
            Stmt::Functions { vars, recursive: true } => {
                self.bind(vars, true)?;
                vars.iter().try_for_each(|&var| self.function(var))
            }
            Stmt::Functions { vars, recursive: false } => {
                vars.iter().try_for_each(|&var| self.function(var))?;
                self.bind(vars, true)
            }
            Stmt::Join { label, parameters, body } => {
                let here = self.position;
                self.open(*label, parameters)?;
                self.block(*body, std::mem::take(holes))?;
                (*holes, self.position) = (self.close(*label), here);
                self.bind(parameters, false)
            }
        }
    }

    fn function(&mut self, var: Var) -> Outcome {
        let (id, outer) = (self.program.function_of(var), (self.function, self.position));
        let function = &self.program[id];
        require(!function.parameters.is_empty(), "a function has a parameter")?;
        self.scoped(|verifier| {
            verifier.bind(&function.parameters, false)?;
            verifier.function = id;
            verifier.block(function.body, Holes::default())
        })?;
        (self.function, self.position) = outer;
        Ok(())
    }

    fn open(&mut self, label: Label, parameters: &'p [Var]) -> Outcome {
        let destination = Destination { owner: Some(self.function), parameters, holes: None };
        require(self.labels[label].replace(destination).is_none(), "a label is bound once")
    }

    /// Ends the scope of a label, and gives the holes that are open on arrival there.
    fn close(&mut self, label: Label) -> Holes {
        let closed = Destination { owner: None, parameters: &[], holes: None };
        self.labels[label].replace(closed).and_then(|destination| destination.holes).unwrap_or_else(Holes::unreached)
    }

    /// Checks a jump, and gives the holes that are open on arrival.
    fn jump(&mut self, label: Label, arguments: &[Atom], holes: Holes) -> Outcome<Holes> {
        let destination = self.labels[label].as_mut().filter(|destination| destination.owner == Some(self.function));
        let destination = destination.ok_or("a jump is inside its label, in the same function")?;
        operation::pass(self.program, arguments, destination.parameters)?;
        if holes.is_unreached {
            return Ok(holes);
        }
        let holes = holes.passed(arguments, destination.parameters);
        let first = destination.holes.get_or_insert_with(|| holes.clone());
        require(first.are_the_same_as(&holes), "the same holes are open on every way to a label").map(|()| holes)
    }

    fn exit(&mut self, exit: &'p Exit, holes: Holes) -> Outcome {
        self.read(exit.operands())?;
        match exit {
            Exit::Return(value) => {
                operation::expect(self.program, *value, Representation::Unknown)?;
                holes.require_filled()
            }
            Exit::TailCall(op) => {
                require(op.is_call(), "a tail call is a call")?;
                operation::result(self.program, op)?;
                holes.require_filled()
            }
            Exit::Fail { operands, .. } => {
                let wanted = if operands.len() == 1 { Representation::String } else { Representation::Unknown };
                require(operands.len() <= 2, "a failure has a message, two sides or nothing")?;
                operands.iter().try_for_each(|&operand| operation::expect(self.program, operand, wanted))
            }
            Exit::Jump(label, arguments) => self.jump(*label, arguments, holes).map(drop),
            Exit::Loop { label, parameters, initial, body, .. } => {
                self.open(*label, parameters)?;
                let holes = self.jump(*label, initial, holes)?;
                self.bind(parameters, false)?;
                self.block(*body, holes)?;
                self.close(*label);
                Ok(())
            }
            Exit::Switch { subject, cases, .. } => {
                self.cases(*subject, cases)?;
                exit.blocks().try_for_each(|branch| self.block(branch, holes.clone()))
            }
        }
    }

    /// The representation of a constant, whatever its sign.
    fn kind_of(&self, constant: Atom) -> Representation {
        Some(self.program.representation(constant))
            .filter(|own| *own != Representation::Nat)
            .unwrap_or(Representation::Int)
    }

    fn cases(&self, subject: Atom, cases: &[Case]) -> Outcome {
        require(!cases.is_empty() && cases.iter().all(|case| !case.values.is_empty()), "a switch has cases")?;
        let (mut seen, tested) = (FxHashSet::default(), self.kind_of(cases[0].values[0]));
        for &value in cases.iter().flat_map(|case| &case.values) {
            require(value.var().is_none() && seen.insert(value), "the cases are different constants")?;
            require(self.kind_of(value) == tested, "the cases have one representation")?;
        }
        operation::expect(self.program, subject, tested)
    }
}
