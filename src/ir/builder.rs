//! Appends statements to the block under construction. Lowering and the optimiser both build
//! through it, so calls and tail position are decided by the same code.

use smallvec::smallvec;

use super::{
    Atom, Atoms, Block, BlockId, Exit, Function, FunctionId, Label, Op, OpKind, Part, Primitive, Program,
    Representation, SiteId, Stmt, Var, Vars,
};

/// Where the value of an expression goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    Return,
    Jump(Label),
}

#[derive(Default)]
pub struct Builder {
    pub program: Program,
    /// The statements of every open block, the innermost last.
    stmts: Vec<Stmt>,
    /// The slots of the open blocks: where each is among `stmts`, and what has been put there.
    slots: Vec<(usize, Vec<Stmt>)>,
}

/// Where an open block starts.
#[derive(Clone, Copy)]
pub struct Opened {
    stmts: usize,
    slots: usize,
}

/// A place in an open block, at which definitions can be added until the block is finished.
#[derive(Clone, Copy)]
pub struct Slot(usize);

impl Builder {
    pub fn new(program: Program) -> Self {
        Self { program, ..Self::default() }
    }

    pub fn open(&self) -> Opened {
        Opened { stmts: self.stmts.len(), slots: self.slots.len() }
    }

    pub fn reserve(&mut self) -> Slot {
        self.slots.push((self.stmts.len(), Vec::new()));
        Slot(self.slots.len() - 1)
    }

    /// Moves the statements pushed since `opened` to the end of an earlier `slot`.
    pub fn move_to(&mut self, slot: Slot, opened: Opened) {
        let stmts = self.take(opened);
        self.slots[slot.0].1.extend(stmts);
    }

    fn take(&mut self, opened: Opened) -> Vec<Stmt> {
        if self.slots.len() == opened.slots {
            return self.stmts.split_off(opened.stmts);
        }
        let (mut taken, mut pushed, mut next) = (Vec::new(), self.stmts.drain(opened.stmts..), opened.stmts);
        for (position, added) in self.slots.drain(opened.slots..) {
            taken.extend(pushed.by_ref().take(position - next).chain(added));
            next = position;
        }
        taken.extend(pushed);
        taken
    }

    /// Takes the statements pushed since `opened`. Returning what a call has just given is a
    /// tail call.
    pub fn finish(&mut self, opened: Opened, mut exit: Exit) -> Block {
        let mut stmts = self.take(opened);
        if let Exit::Return(Atom::Var(result)) = exit
            && let Some(Stmt::Let(_, call)) =
                stmts.pop_if(|last| matches!(last, Stmt::Let(var, op) if *var == result && op.is_call()))
        {
            exit = Exit::TailCall(call);
        }
        Block { stmts, exit }
    }

    pub fn close(&mut self, opened: Opened, exit: Exit) -> BlockId {
        let block = self.finish(opened, exit);
        self.program.blocks.push(block)
    }

    pub fn block(&mut self, build: impl FnOnce(&mut Self) -> Exit) -> BlockId {
        let opened = self.open();
        let exit = build(self);
        self.close(opened, exit)
    }

    /// The value that `build` sends to its target, from whichever branch.
    pub fn join(&mut self, build: impl FnOnce(&mut Self, Target) -> Exit) -> Atom {
        let (label, result) = (self.program.new_label(), self.program.new_var(None, Representation::Unknown));
        let body = self.block(|builder| build(builder, Target::Jump(label)));
        self.push(Stmt::Join { label, parameters: smallvec![result], body });
        Atom::Var(result)
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.stmts.push(stmt);
    }

    /// An operation, whose result has as much of a representation as the operation itself tells.
    pub fn emit(&mut self, kind: OpKind, operands: Atoms, site: SiteId) -> Atom {
        let representation = match kind {
            OpKind::Copy => self.program.representation(operands[0]),
            OpKind::Primitive(primitive) => primitive.signature().1,
            OpKind::Make(layout) => self.program.representation_of(layout, operands.len()),
            OpKind::List | OpKind::Project(Part::Tail) => Representation::List,
            OpKind::NewCell => Representation::Cell,
            _ => Representation::Unknown,
        };
        self.emit_as(representation, kind, operands, site)
    }

    pub fn emit_as(&mut self, representation: Representation, kind: OpKind, operands: Atoms, site: SiteId) -> Atom {
        let var = self.program.new_var(None, representation);
        self.stmts.push(Stmt::Let(var, Op { kind, operands, site }));
        Atom::Var(var)
    }

    pub fn primitive(&mut self, primitive: Primitive, operands: &[Atom], site: SiteId) -> Atom {
        match self.specialize(primitive, operands) {
            Ok(primitive) => self.emit(OpKind::Primitive(primitive), Atoms::from_slice(operands), site),
            Err(value) => value,
        }
    }

    /// The cheapest form of `primitive` for these operands. `Err` is its value, if it does nothing.
    pub fn specialize(&self, primitive: Primitive, operands: &[Atom]) -> Result<Primitive, Atom> {
        let representations = operands.iter().map(|&operand| self.program.representation(operand));
        match representations.fold(primitive, Primitive::specialized) {
            Primitive::Display if self.program.representation(operands[0]) == Representation::String => {
                Err(operands[0])
            }
            Primitive::Equal if operands.iter().any(|&operand| is_identified(operand)) => Ok(Primitive::Same),
            specialized => Ok(specialized),
        }
    }

    /// Whether `var` is the result of the latest statement, so that nothing has used it yet.
    pub fn has_just_made(&self, var: Var) -> bool {
        match self.stmts.last() {
            Some(Stmt::Let(last, _)) => *last == var,
            Some(Stmt::Join { parameters, .. }) => parameters[..] == [var],
            _ => false,
        }
    }

    pub fn deliver(value: Atom, target: Target) -> Exit {
        match target {
            Target::Return => Exit::Return(value),
            Target::Jump(label) => Exit::Jump(label, smallvec![value]),
        }
    }

    /// Makes `var` a known function, whose body is set later.
    pub fn declare(&mut self, var: Var, parameters: Vars, site: SiteId) -> FunctionId {
        let body = self.program.blocks.push(Block::default());
        let function = self.program.functions.push(Function { parameters, body, site, is_thunk: false });
        self.program[var].function = Some(function);
        function
    }

    pub fn define(&mut self, function: FunctionId, opened: Opened, exit: Exit) {
        let body = self.program[function].body;
        self.program[body] = self.finish(opened, exit);
    }

    pub fn arity(&self, function: Atom) -> Option<usize> {
        self.program.known_function(function).map(|function| self.program[function].parameters.len())
    }

    /// Applies `function` to `arguments`, which have all been evaluated.
    pub fn apply(&mut self, function: Atom, arguments: &[Atom], site: SiteId) -> Atom {
        let operands = |arguments: &[Atom]| std::iter::once(function).chain(arguments.iter().copied()).collect();
        match self.arity(function) {
            _ if arguments.is_empty() => function,
            None => self.emit(OpKind::Apply, operands(arguments), site),
            Some(arity) if arguments.len() < arity => self.partial(function, arguments, site),
            Some(arity) => {
                let result = self.emit(OpKind::Call, operands(&arguments[..arity]), site);
                self.apply(result, &arguments[arity..], site)
            }
        }
    }

    /// A function that takes the parameters which `arguments` leave over.
    pub fn partial(&mut self, function: Atom, arguments: &[Atom], site: SiteId) -> Atom {
        let Some(known) = self.program.known_function(function) else { return self.apply(function, arguments, site) };
        let left_over = Vars::from_slice(&self.program[known].parameters[arguments.len()..]);
        let parameters: Vars = left_over.into_iter().map(|parameter| self.program.copy_var(parameter)).collect();
        let all: Atoms = arguments.iter().copied().chain(parameters.iter().copied().map(Atom::Var)).collect();
        let var = self.program.new_var(None, Representation::Function);
        let wrapper = self.declare(var, parameters, site);
        let opened = self.open();
        let result = self.apply(function, &all, site);
        self.define(wrapper, opened, Exit::Return(result));
        self.push(Stmt::Functions { vars: smallvec![var], recursive: false });
        Atom::Var(var)
    }
}

/// Whether `atom` is a constant that equals just what JavaScript's `===` says that it does.
fn is_identified(atom: Atom) -> bool {
    !matches!(atom, Atom::Var(_) | Atom::Fraction(_)) && atom != Atom::float(f64::NAN)
}
