//! Stack safety. A function whose calls have no bound is also passed the depth of the stack. Past a
//! limit it hands over to its twin, a generator whose calls are run by the helper `$deep`.
//! `runtime/calls.js` says how those calls get back to the stack.
//!
//! The twins stand together at the end of the module, so each is also passed what its function
//! captures: a `var` as an object that reads and writes it, and anything else as it is.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Outcome, Translator};
use crate::arena::Arena;
use crate::emit::js::analysis::SMALL_FRAME;
use crate::emit::js::tree::{Call, Expr, Function, Ident, Operator, Stmt, StmtKind};
use crate::ir::{self, Census, FunctionId, Program, Representation, Var, VarSet};
use crate::number::Comparison;

/// The depth, in slots, at which a function hands over. `calls.js` has the same number. All calls together take at most
/// twice as many, which is 400 KB of the 984 that Node has.
const DEPTH_LIMIT: &str = "25000";
/// The heaviest function that is split from its guard.
const HEAVIEST_SPLIT: u32 = 21;
/// More captured variables than this are passed in an array, since each argument would take room in
/// every frame of the function.
const MOST_CAPTURED: usize = 8;

/// The further parameters of a function that has no bound.
#[derive(Clone, Copy, PartialEq)]
pub struct Depth {
    slots: Ident,
    /// Whether only tail calls lie between `$deep` and this call. Only a function in a chain of those has it.
    is_tail: Option<Ident>,
}

impl Depth {
    pub fn parameters(self) -> impl Iterator<Item = Ident> {
        std::iter::once(self.slots).chain(self.is_tail)
    }

    /// The arguments for a tail call from a frame of this weight.
    pub fn passed_on(self, weight: u32) -> impl Iterator<Item = Expr> {
        std::iter::once(plus(Expr::Name(self.slots), weight)).chain(self.is_tail.map(Expr::Name))
    }
}

/// How the calls of the function being translated are made.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// On the stack, whose depth the function is told if it has no bound.
    Direct(Option<Depth>),
    /// In a twin: by yielding.
    Generator,
}

#[derive(Default)]
pub struct Twins {
    /// Worked out for the first twin.
    captures: Option<Arena<FunctionId, VarSet>>,
    /// The twin of each function that has been given one.
    names: IndexMap<FunctionId, Ident>,
    written: usize,
    /// Inside a twin, the `var`s that it has been passed.
    borrowed: Option<FxHashSet<Var>>,
    /// The function being written apart from its guard, which has a frame of its own.
    split: Option<FunctionId>,
}

impl Twins {
    fn captured_by(&mut self, program: &Program, census: &Census, function: FunctionId) -> Vec<Var> {
        let captures = self.captures.get_or_insert_with(|| {
            let mut is_in_module_scope = Arena::filled(program.vars.count(), false);
            program[program.main()]
                .stmts
                .iter()
                .flat_map(ir::Stmt::bound)
                .for_each(|&var| is_in_module_scope[var] = true);
            ir::captures(program, census, &is_in_module_scope)
        });
        captures[function].iter().copied().collect()
    }

    pub fn is_borrowed(&self, cell: Var) -> bool {
        self.borrowed.as_ref().is_some_and(|borrowed| borrowed.contains(&cell))
    }
}

fn on_one_line(callee: Expr, arguments: Vec<Expr>) -> Expr {
    Expr::Call(Box::new(Call { callee, arguments, site: None, may_overflow: false, is_on_one_line: true }))
}

fn plus(depth: Expr, weight: u32) -> Expr {
    Expr::binary(Operator::Add, depth, Expr::word(weight.to_string()))
}

fn guard(depth: Depth, hand_over: Stmt) -> Stmt {
    let too_deep = Expr::binary(Operator::Order(Comparison::Greater), Expr::Name(depth.slots), Expr::word(DEPTH_LIMIT));
    StmtKind::If(too_deep, vec![hand_over], Vec::new()).into()
}

impl Translator<'_> {
    pub(super) fn depth_parameters(&mut self, function: FunctionId) -> Option<Depth> {
        (self.stack_safe && self.stack_use.is_unbounded(function)).then(|| Depth {
            slots: self.ident("$depth", false),
            is_tail: self.stack_use.is_in_tail_chain(function).then(|| self.ident("$isTail", false)),
        })
    }

    /// What the function being translated tells one that it calls: `callee`, if that is known.
    pub(super) fn depth_arguments(&mut self, callee: Option<FunctionId>, is_tail: bool) -> Vec<Expr> {
        let function = self.frame.function;
        let weight = self.stack_use.weight(function);
        let asks_if_tail = callee.is_none_or(|callee| self.stack_use.is_in_tail_chain(callee));
        match self.frame.mode {
            Mode::Direct(Some(depth)) => {
                let of_guard = if self.twins.split == Some(function) { SMALL_FRAME } else { 0 };
                let is_tail = depth.is_tail.filter(|_| is_tail && asks_if_tail);
                Depth { is_tail, ..depth }.passed_on(weight + of_guard).collect()
            }
            Mode::Direct(None) => vec![Expr::word("0")],
            Mode::Generator => {
                let mut depth = plus(self.helper("$base"), weight);
                if !is_tail && callee.is_some_and(|callee| self.stack_use.is_recursive(function, callee)) {
                    depth = self.helper("$recurring").call(vec![depth]);
                }
                // `$deep` gets the result of every call that a twin makes.
                std::iter::once(depth).chain(asks_if_tail.then(|| Expr::word("true"))).collect()
            }
        }
    }

    /// The function `var`, which has no bound.
    pub(super) fn guarded_function(&mut self, var: Var, depth: Depth) -> Outcome<Function> {
        let id = self.program.function_of(var);
        // Inside a twin it always hands over. Writing it out again would square the size of nested code.
        let is_in_twin = self.twins.borrowed.is_some();
        let mut function = if is_in_twin {
            Function {
                parameters: self.parameters(id),
                body: Vec::new(),
                is_generator: false,
                site: self.program[id].site,
            }
        } else {
            self.body(id, Mode::Direct(Some(depth)))?
        };
        let hand_over = self.hand_over(var, &function.parameters, depth);
        if is_in_twin {
            function.body.push(hand_over);
        } else {
            // The depth stays the same, so the guard can only act before the first round. Outside the
            // loop, it would leave V8 entering the loop from its interpreter at every later call.
            let guarded = match function.body.first_mut().map(|first| &mut first.kind) {
                Some(StmtKind::While(_, condition, round)) if condition.is_word("true") => round,
                _ => &mut function.body,
            };
            guarded.insert(0, guard(depth, hand_over));
        }
        function.parameters.extend(depth.parameters());
        Ok(function)
    }

    /// The declarations of `var` as a guard called `name` and a body that it calls, if that pays.
    /// V8 inlines recursion only by way of another function.
    pub(super) fn split_function(&mut self, var: Var, name: Ident) -> Outcome<Option<[Stmt; 2]>> {
        let id = self.program.function_of(var);
        let pays = self.stack_use.is_branching(id) && self.stack_use.weight(id) <= HEAVIEST_SPLIT;
        if !(self.stack_safe && pays && self.frame.function == FunctionId::MAIN) {
            return Ok(None);
        }
        let [depth, own_depth] = [(); 2].map(|()| Depth { slots: self.ident("$depth", false), is_tail: None });
        self.twins.split = Some(id);
        let mut body = self.body(id, Mode::Direct(Some(own_depth)))?;
        self.twins.split = None;
        body.parameters.push(own_depth.slots);

        let (mut parameters, site) = (self.parameters(id), body.site);
        let hand_over = self.hand_over(var, &parameters, depth);
        parameters.push(depth.slots);
        let body_name = self.ident(&format!("{}$body", self.program.name_of(var).unwrap_or("helper")), false);
        let call = Expr::Name(body_name).call(parameters.iter().copied().map(Expr::Name).collect());
        let mut front = Function::returning(parameters, call, site);
        front.body.insert(0, guard(depth, hand_over));
        Ok(Some([StmtKind::Function(name, front).at(site), StmtKind::Function(body_name, Box::new(body)).at(site)]))
    }

    /// `return $deep(twin(parameters…, captured…), depth…)`.
    fn hand_over(&mut self, var: Var, parameters: &[Ident], depth: Depth) -> Stmt {
        let id = self.program.function_of(var);
        if !self.twins.names.contains_key(&id) {
            let name = self.ident(&format!("{}$deep", self.program.name_of(var).unwrap_or("callback")), false);
            self.twins.names.insert(id, name);
        }
        let captured = self.twins.captured_by(self.program, self.census, id);
        let lend = |var: Var| match self.program[var].representation {
            Representation::Cell if !self.twins.is_borrowed(var) => Expr::Accessor(Box::new(self.name(var))),
            _ => self.name(var),
        };
        let mut captured: Vec<Expr> = captured.into_iter().map(lend).collect();
        if captured.len() > MOST_CAPTURED {
            captured = vec![Expr::Array(captured)];
        }
        let arguments = parameters.iter().copied().map(Expr::Name).chain(captured).collect();
        let generator = on_one_line(Expr::Name(self.twins.names[&id]), arguments);
        let arguments = std::iter::once(generator).chain(depth.passed_on(self.stack_use.weight(id))).collect();
        StmtKind::Return(Some(on_one_line(self.helper("$deep"), arguments))).into()
    }

    /// The twins that are still to be written. It gives local variables new identifiers.
    pub(super) fn twins(&mut self) -> Outcome<Vec<Stmt>> {
        let mut stmts = Vec::new();
        while let Some((&function, &name)) = self.twins.names.get_index(self.twins.written) {
            self.twins.written += 1;
            stmts.push(StmtKind::Function(name, Box::new(self.twin(function)?)).at(self.program[function].site));
        }
        self.twins.borrowed = None;
        if !stmts.is_empty() {
            let heading = "// Deep calls go on in these, whose frames are on the heap.";
            stmts.insert(0, StmtKind::Comment(heading.to_owned()).into());
        }
        Ok(stmts)
    }

    fn twin(&mut self, function: FunctionId) -> Outcome<Function> {
        let captured = self.twins.captured_by(self.program, self.census, function);
        let is_cell = |var: &Var| self.program[*var].representation == Representation::Cell;
        self.twins.borrowed = Some(captured.iter().copied().filter(is_cell).collect());
        let idents: Vec<Ident> = captured.iter().map(|&var| self.declare(var, "value")).collect();
        let mut twin = self.body(function, Mode::Generator)?;
        if idents.len() <= MOST_CAPTURED {
            twin.parameters.extend(idents);
            return Ok(twin);
        }
        let array = self.ident("captured", false);
        let unpack = |(ident, index)| StmtKind::Const(ident, Expr::Index(Box::new(Expr::Name(array)), index)).into();
        twin.body.splice(0..0, idents.into_iter().zip(0..).map(unpack));
        twin.parameters.push(array);
        Ok(twin)
    }
}
