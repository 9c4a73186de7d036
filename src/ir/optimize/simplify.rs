//! One forward pass that substitutes what is known, folds constants, reads the parts of data made
//! nearby, takes branches that are already decided, and inlines calls.
//!
//! A function is inlined by simplifying its finished body a second time, with its parameters
//! replaced by the arguments. Only then are variables and labels renamed, to stay unique.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::inline::Inliner;
use super::prune::Usage;
use super::{Goal, fold};
use crate::arena::{Arena, Id};
use crate::ir::builder::{Builder, Target};
use crate::ir::{
    Atom, Atoms, Block, BlockId, Case, Exit, FunctionId, Label, Layout, Op, OpKind, Primitive, Program, Representation,
    Site, SiteId, Stmt, Var, Vars,
};
use crate::number::{Domain, Operation};
use crate::stack;

pub fn simplify(program: Program, usage: &Usage, goal: Goal) -> Program {
    let mut simplifier = Simplifier {
        replacements: Arena::filled(program.vars.count(), None),
        builder: Builder::new(program),
        usage,
        goal,
        inliner: Inliner::new(goal, usage.size),
        targets: Arena::default(),
        jumps: Arena::default(),
        made: FxHashMap::default(),
        emitted: 0,
        longest_chain: 0,
    };
    simplifier.function_body(
        FunctionId::MAIN,
        FunctionId::MAIN,
        Context { returns: Target::Return, caller: None, hot: false },
    );
    simplifier.builder.program
}

/// Each inlined statement notes all the calls that it is inside, for a failure to list. So a function
/// that has such a long chain already is inlined no further.
const LONGEST_CHAIN: usize = 8;

/// The highest constant exponents for which `pow` becomes products.
const HIGHEST_FLOAT_POWER: i64 = 16;
const HIGHEST_WHOLE_POWER: i64 = 3;

/// What a statement or an exit of so many operands adds to the size of a function.
fn size(operands: usize) -> u32 {
    1 + operands as u32 / 8
}

struct Simplifier<'u> {
    builder: Builder,
    usage: &'u Usage,
    goal: Goal,
    inliner: Inliner,
    replacements: Arena<Var, Option<Atom>>,
    /// Where a jump to each label now goes.
    targets: Arena<Label, Target>,
    jumps: Arena<Label, u32>,
    made: FxHashMap<Var, (Layout, Atoms)>,
    /// How many statements and exits have been built so far. The difference across a function is its size.
    emitted: u32,
    /// The most inlined calls that a statement of the present function is inside.
    longest_chain: usize,
}

#[derive(Clone, Copy)]
struct Context {
    /// Where the value of the function being read goes.
    returns: Target,
    /// The call being inlined.
    caller: Option<SiteId>,
    hot: bool,
}

impl Simplifier<'_> {
    fn program(&mut self) -> &mut Program {
        &mut self.builder.program
    }

    fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| *self.replacements.get(var)?).unwrap_or(atom)
    }

    fn atoms(&self, atoms: &[Atom]) -> Atoms {
        atoms.iter().map(|atom| self.atom(*atom)).collect()
    }

    /// The variable that a binding of `var` binds in the output.
    fn rebind(&mut self, var: Var) -> Var {
        if !self.inliner.is_inlining() {
            return var;
        }
        let copy = self.program().copy_var(var);
        *self.replacements.entry(var) = Some(Atom::Var(copy));
        copy
    }

    fn relabel(&mut self, label: Label) -> Label {
        let output = if self.inliner.is_inlining() { self.program().new_label() } else { label };
        *self.targets.entry(label) = Target::Jump(output);
        output
    }

    /// `site` as seen from inside the call being inlined.
    fn site(&mut self, site: SiteId, context: Context) -> SiteId {
        if context.caller.is_none() && self.builder.program[site].caller.is_none() {
            return site;
        }
        let chain: smallvec::SmallVec<[SiteId; LONGEST_CHAIN]> = self.builder.program.call_chain(site).collect();
        let outer = context.caller.map_or(0, |caller| self.builder.program.call_chain(caller).count());
        self.longest_chain = self.longest_chain.max(chain.len() + outer);
        let Some(caller) = context.caller else { return site };
        let sites = &mut self.program().sites;
        chain.into_iter().rfold(caller, |caller, link| sites.push(Site { caller: Some(caller), ..sites[link] }))
    }

    fn push(&mut self, stmt: Stmt) {
        let width = if let Stmt::Let(_, op) = &stmt { op.operands.len() } else { stmt.bound().len() };
        self.emitted += size(width);
        self.builder.push(stmt);
    }

    fn block(&mut self, id: BlockId, context: Context) -> BlockId {
        let opened = self.builder.open();
        let exit = self.contents(id, context);
        if self.inliner.is_inlining() {
            return self.builder.close(opened, exit);
        }
        self.program()[id] = self.builder.finish(opened, exit);
        id
    }

    fn function_body(&mut self, from: FunctionId, into: FunctionId, context: Context) {
        let (opened, body) = (self.builder.open(), self.program()[from].body);
        let exit = self.contents(body, context);
        self.builder.define(into, opened, exit);
    }

    /// Adds the statements of a block to the open one, and gives its exit.
    fn contents(&mut self, id: BlockId, context: Context) -> Exit {
        let is_inlining = self.inliner.is_inlining();
        let block = &mut self.program()[id];
        let Block { stmts, exit } = if is_inlining { block.clone() } else { std::mem::take(block) };
        stack::grow(|| {
            let last = stmts.len().saturating_sub(1);
            for (index, stmt) in stmts.into_iter().enumerate() {
                let onward = if index == last { self.passed_on(&stmt, &exit, context) } else { None };
                if let Err(exit) = self.statement(stmt, onward, context) {
                    return exit;
                }
            }
            self.exit(exit, context)
        })
    }

    /// Where the result of a block's last statement goes, if the exit does nothing but pass it on.
    fn passed_on(&self, last: &Stmt, exit: &Exit, context: Context) -> Option<Target> {
        let results = match last {
            Stmt::Join { parameters, .. } => parameters,
            _ => return None,
        };
        let target = match exit {
            Exit::Return(_) => context.returns,
            Exit::Jump(label, _) => self.targets[*label],
            _ => return None,
        };
        exit.operands().iter().copied().eq(results.iter().copied().map(Atom::Var)).then_some(target)
    }

    /// Simplifies one statement into the open block. `Err` is an exit that ends the block there.
    fn statement(&mut self, stmt: Stmt, onward: Option<Target>, context: Context) -> Result<(), Exit> {
        match stmt {
            Stmt::Let(var, op) => self.bind_op(var, op, context),
            Stmt::Functions { vars, recursive } => {
                self.functions(&vars, recursive, context);
                Ok(())
            }
            Stmt::Join { label, parameters, body } => {
                if let Some(target) = onward {
                    *self.targets.entry(label) = target;
                    return Err(self.contents(body, context));
                }
                let label = self.relabel(label);
                self.join(label, &parameters, |simplifier| simplifier.contents(body, context))
            }
        }
    }

    /// Builds a join, unless its body turns out to run straight through, or never to end.
    fn join(&mut self, label: Label, parameters: &[Var], body: impl FnOnce(&mut Self) -> Exit) -> Result<(), Exit> {
        let (opened, first_new) = (self.builder.open(), Var::from_index(self.builder.program.vars.count()));
        *self.jumps.entry(label) = 0;
        match (body(self), self.jumps[label]) {
            (exit, 0) => return Err(exit),
            (Exit::Jump(target, arguments), 1) if target == label => {
                parameters
                    .iter()
                    .zip(arguments)
                    .for_each(|(&parameter, argument)| self.alias(parameter, argument, first_new));
            }
            (exit, _) => {
                let body = self.builder.close(opened, exit);
                let parameters = parameters.iter().map(|&parameter| self.rebind(parameter)).collect();
                self.push(Stmt::Join { label, parameters, body });
            }
        }
        Ok(())
    }

    /// Replaces `var` by `value`. If that is a variable, it inherits the name of `var`, unless it has a name and is
    /// older than `first_new`.
    fn alias(&mut self, var: Var, value: Atom, first_new: Var) {
        if let (Atom::Var(other), Some(name)) = (value, self.program()[var].name)
            && (other >= first_new || self.program()[other].name.is_none())
            && (self.program()[other].function.is_none() || !self.inliner.is_inlining())
        {
            self.program()[other].name = Some(name);
        }
        // The result of a polymorphic function has, at this call, the representation that the caller knows.
        if let Some(other) = value.var().filter(|&other| other >= first_new && self.builder.has_just_made(other))
            && self.program()[other].representation == Representation::Unknown
        {
            self.program()[other].representation = self.program()[var].representation;
        }
        *self.replacements.entry(var) = Some(value);
    }

    fn functions(&mut self, vars: &[Var], recursive: bool, context: Context) {
        let outputs: Vars = vars.iter().map(|&var| self.rebind(var)).collect();
        for (&var, &output) in vars.iter().zip(&outputs).filter(|(var, output)| var != output) {
            let original = self.program().function_of(var);
            let original = self.program()[original].clone();
            let parameters = original.parameters.iter().map(|&parameter| self.rebind(parameter)).collect();
            let copy = self.builder.declare(output, parameters, original.site);
            self.program()[copy].is_thunk = original.is_thunk;
        }
        for (&var, &output) in vars.iter().zip(&outputs) {
            let (from, into) = (self.program().function_of(var), self.program().function_of(output));
            let (before, hot) = (self.emitted, self.usage.hot.get(from) != Some(&false));
            let outer_chain = std::mem::take(&mut self.longest_chain);
            self.function_body(from, into, Context { returns: Target::Return, caller: None, hot: hot || context.hot });
            if std::mem::replace(&mut self.longest_chain, outer_chain) < LONGEST_CHAIN && !recursive {
                let used_once = self.program()[output].name.is_none() || self.usage.uses.get(var) == Some(&1);
                self.inliner.offer(into, self.emitted - before, used_once);
            }
        }
        self.push(Stmt::Functions { vars: outputs, recursive });
    }

    fn bind_op(&mut self, var: Var, mut op: Op, context: Context) -> Result<(), Exit> {
        op.operands.iter_mut().for_each(|operand| *operand = self.atom(*operand));
        op.site = self.site(op.site, context);
        let first_new = Var::from_index(self.program().vars.count());
        if op.is_call() {
            if let Some(value) = self.prepare_call(&mut op, context)? {
                self.alias(var, value, first_new);
                return Ok(());
            }
            if let Some(function) = self.begin_inlining(&op, context) {
                let label = self.program().new_label();
                return self
                    .join(label, &[var], |simplifier| simplifier.inline(function, &op, Target::Jump(label), context));
            }
        } else if let Some(value) = self.evaluate(var, &mut op) {
            // A constant that the user has named stays under that name.
            let keeps_name = self.goal == Goal::Readable
                && value.var().is_none()
                && self.program()[var].name.is_some()
                && !self.inliner.is_inlining();
            if !keeps_name {
                self.alias(var, value, first_new);
                return Ok(());
            }
            (op.kind, op.operands) = (OpKind::Copy, smallvec![value]);
        }
        let var = self.rebind(var);
        if let OpKind::Make(layout) = op.kind {
            self.made.insert(var, (layout, op.operands.clone()));
        }
        self.push(Stmt::Let(var, op));
        Ok(())
    }

    /// The value of `op` if it is already at hand. Otherwise `op` may become a cheaper one.
    fn evaluate(&mut self, var: Var, op: &mut Op) -> Option<Atom> {
        match op.kind {
            OpKind::Copy => Some(op.operands[0]),
            OpKind::Assume => {
                let (known, value) = (self.program()[var].representation, op.operands[0]);
                Some(value).filter(|_| {
                    known != Representation::Unknown && self.program().representation(value).or(known) == known
                })
            }
            OpKind::Project(part) => {
                let (layout, parts) = self.made.get(&op.operands[0].var()?)?;
                parts.get(self.builder.program.position_of(*layout, part)?).copied().filter(|part| *part != Atom::Hole)
            }
            OpKind::Primitive(primitive) => {
                let primitive = match self.builder.specialize(primitive, &op.operands) {
                    Ok(specialized) => specialized,
                    Err(value) => return Some(value),
                };
                op.kind = OpKind::Primitive(primitive);
                fold::fold(self.program(), primitive, &op.operands).or_else(|| self.power_by_products(op))
            }
            _ => None,
        }
    }

    /// A low power as products, by squaring in the order of `float_power`. A fraction is better off without, since its
    /// products look for factors to cancel.
    fn power_by_products(&mut self, op: &Op) -> Option<Atom> {
        let (OpKind::Primitive(Primitive::Calculate(Operation::Power, domain)), &[base, Atom::Whole(exponent)]) =
            (op.kind, &op.operands[..])
        else {
            return None;
        };
        let highest = if domain == Domain::Float { HIGHEST_FLOAT_POWER } else { HIGHEST_WHOLE_POWER };
        if domain == Domain::Rational || !(1..=highest).contains(&exponent) {
            return None;
        }
        let mut times = |left, right| {
            self.emitted += 1;
            self.builder.primitive(Primitive::Calculate(Operation::Multiply, domain), &[left, right], op.site)
        };
        Some((0..exponent.ilog2()).rfold(base, |power, bit| {
            let square = times(power, power);
            if exponent >> bit & 1 == 1 { times(square, base) } else { square }
        }))
    }

    /// Turns the application of a function that is now known into a call of it. If that leaves
    /// nothing to call, gives the value.
    fn prepare_call(&mut self, op: &mut Op, context: Context) -> Result<Option<Atom>, Exit> {
        loop {
            let (function, given) = (op.operands[0], op.operands.len() - 1);
            let Some(arity) = self.builder.arity(function) else {
                function.var().into_iter().for_each(|var| self.inliner.note_applied(var));
                return Ok(None);
            };
            if given == arity {
                op.kind = OpKind::Call;
                return Ok(None);
            }
            if given < arity {
                let partial = self.builder.partial(function, &op.operands[1..], op.site);
                self.emitted += 2;
                self.builder
                    .program
                    .known_function(partial)
                    .into_iter()
                    .for_each(|wrapper| self.inliner.offer(wrapper, 1, true));
                return Ok(Some(partial));
            }
            let first = Op { kind: OpKind::Call, operands: op.operands.drain(..=arity).collect(), site: op.site };
            let result = self.program().new_var(None, Representation::Function);
            self.bind_op(result, first, Context { caller: None, ..context })?;
            op.operands.insert(0, self.atom(Atom::Var(result)));
        }
    }

    fn begin_inlining(&mut self, call: &Op, context: Context) -> Option<FunctionId> {
        let callee = call.operands[0].var().filter(|_| call.kind == OpKind::Call)?;
        let program = &self.builder.program;
        self.inliner
            .begin(program, callee, &call.operands[1..], call.site, context.hot)
            .then(|| program.function_of(callee))
    }

    fn inline(&mut self, function: FunctionId, call: &Op, returns: Target, context: Context) -> Exit {
        let function = self.program()[function].clone();
        let is_library = |site| self.builder.program.file_of(site).is_library;
        let is_callback = self.goal == Goal::Readable && is_library(call.site) && !is_library(function.site);
        for (&parameter, &argument) in function.parameters.iter().zip(&call.operands[1..]) {
            *self.replacements.entry(parameter) = Some(argument);
            // What inlined library code passes to the user's callback reads better under the user's name for it.
            let copy = argument.var().filter(|&var| is_callback && self.usage.uses.get(var).is_none());
            if let (Some(copy), Some(name)) = (copy, self.program()[parameter].name) {
                self.program()[copy].name = Some(name);
            }
        }
        let exit = self.contents(function.body, Context { returns, caller: Some(call.site), hot: context.hot });
        self.inliner.finish();
        exit
    }

    fn jump(&mut self, target: Target, arguments: Atoms) -> Exit {
        match target {
            Target::Return => Exit::Return(arguments[0]),
            Target::Jump(label) => {
                *self.jumps.entry(label) += 1;
                Exit::Jump(label, arguments)
            }
        }
    }

    fn exit(&mut self, exit: Exit, context: Context) -> Exit {
        let cases = if let Exit::Switch { cases, .. } = &exit { &cases[..] } else { &[] };
        self.emitted += size(exit.operands().len() + cases.iter().map(|case| case.values.len()).sum::<usize>());
        match exit {
            Exit::Return(value) => self.jump(context.returns, smallvec![self.atom(value)]),
            Exit::Jump(label, arguments) => self.jump(self.targets[label], self.atoms(&arguments)),
            Exit::TailCall(op) => self.tail_call(op, context).unwrap_or_else(|exit| exit),
            Exit::Fail { operands, is_stop, site } => {
                Exit::Fail { operands: self.atoms(&operands), is_stop, site: self.site(site, context) }
            }
            Exit::Loop { label, parameters, initial, body, site } => {
                let (initial, site, label) = (self.atoms(&initial), self.site(site, context), self.relabel(label));
                let parameters = parameters.iter().map(|&parameter| self.rebind(parameter)).collect();
                Exit::Loop {
                    label,
                    parameters,
                    initial,
                    body: self.block(body, Context { hot: true, ..context }),
                    site,
                }
            }
            Exit::Switch { subject, mut cases, default, site } => {
                let subject = self.atom(subject);
                if let Some(taken) = self.decided(subject, &cases, default) {
                    return self.contents(taken, context);
                }
                cases.iter_mut().for_each(|case| case.body = self.block(case.body, context));
                Exit::Switch { subject, cases, default: self.block(default, context), site: self.site(site, context) }
            }
        }
    }

    fn tail_call(&mut self, mut op: Op, context: Context) -> Result<Exit, Exit> {
        (op.operands, op.site) = (self.atoms(&op.operands), self.site(op.site, context));
        let value = match self.prepare_call(&mut op, context)? {
            Some(value) => value,
            None => match self.begin_inlining(&op, context) {
                Some(function) => return Ok(self.inline(function, &op, context.returns, context)),
                None => self.builder.emit(op.kind, op.operands, op.site),
            },
        };
        Ok(self.jump(context.returns, smallvec![value]))
    }

    /// The branch that a switch takes, if its subject is a constant or was made nearby.
    fn decided(&self, subject: Atom, cases: &[Case], default: BlockId) -> Option<BlockId> {
        let known = match subject.var().map(|var| self.made.get(&var)) {
            None => subject,
            Some(Some((Layout::Constructor(tag), _))) => Atom::Tag(*tag),
            Some(Some(_)) => return Some(default),
            Some(None) => return None,
        };
        let matches = |case: &&Case| case.values.contains(&known);
        Some(cases.iter().find(matches).map_or(default, |case| case.body))
    }
}
