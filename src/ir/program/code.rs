//! The code of a program: blocks, their statements and their operands.
//!
//! Every intermediate value has a variable, and every variable is bound once, so the order of
//! statements is the order of evaluation and no name can shadow another. Control flow is
//! structured: a jump leaves an enclosing [`Stmt::Join`] or restarts an enclosing [`Exit::Loop`].
//! Chains in the source are flat lists of statements here.

use smallvec::SmallVec;

use super::{BigId, BlockId, DataId, ExportId, FileId, FractionId, Label, SiteId, Var};
use crate::ir::{Effect, Primitive, ShapeId, TagId};
use crate::syntax::Symbol;

/// An operand: something that takes no work to evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    /// A small `Nat` or `Int`.
    Whole(i64),
    Big(BigId),
    /// The bits of a `Float`.
    Float(u64),
    Fraction(FractionId),
    String(Symbol),
    Bool(bool),
    Unit,
    Nil,
    /// A constructor without arguments. As the value of a [`Case`], any constructor.
    Tag(TagId),
    /// A part of new data that an [`OpKind::Fill`] sets before anything reads it.
    Hole,
}

pub type Atoms = SmallVec<[Atom; 2]>;
pub type Vars = SmallVec<[Var; 4]>;

#[derive(Clone, Default)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub exit: Exit,
}

#[derive(Clone)]
pub enum Stmt {
    Let(Var, Op),
    /// Makes closures, of the functions in the variables' `VarInfo`.
    Functions {
        vars: Vars,
        recursive: bool,
    },
    /// Runs `body`. A jump to `label` goes on after this statement, with `parameters` bound.
    Join {
        label: Label,
        parameters: Vars,
        body: BlockId,
    },
}

#[derive(Clone)]
pub enum Exit {
    Return(Atom),
    /// An [`OpKind::Call`] or [`OpKind::Apply`] that takes no stack.
    TailCall(Op),
    Jump(Label, Atoms),
    Switch {
        subject: Atom,
        cases: Vec<Case>,
        default: BlockId,
        site: SiteId,
    },
    /// Runs `body` with `parameters` bound to `initial`, and again at each jump to `label`.
    Loop {
        label: Label,
        parameters: Vars,
        initial: Atoms,
        body: BlockId,
        site: SiteId,
    },
    /// With one operand, `fail` and its message. Otherwise a false `assert`, with the two sides if it
    /// was of a comparison.
    Fail {
        operands: Atoms,
        /// Whether it is `io.stop`: if it ends the process, the message is its whole report.
        is_stop: bool,
        site: SiteId,
    },
}

impl Default for Exit {
    fn default() -> Self {
        Self::Return(Atom::Unit)
    }
}

/// A branch, taken if the subject is one of the constant `values`.
#[derive(Clone)]
pub struct Case {
    pub values: Atoms,
    pub body: BlockId,
}

#[derive(Clone)]
pub struct Op {
    pub kind: OpKind,
    pub operands: Atoms,
    pub site: SiteId,
}

/// Each kind is described with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpKind {
    /// `value`
    Copy,
    /// `value`: a copy, on a branch where the value is known to have the variable's representation.
    Assume,
    Primitive(Primitive),
    /// `parts…`
    Make(Layout),
    /// `elements…`
    List,
    /// `data`
    Project(Part),
    /// `record, values…`: a copy of the record, with the shape's fields added or replaced.
    Extend(ShapeId),
    /// `data, value`: sets a part that was an [`Atom::Hole`]. With a hole as the value, it does
    /// nothing, and says that the data will never be read.
    Fill(Part),
    /// `function, arguments…`, for a known function and exactly its parameters.
    Call,
    /// `function, arguments…`, one argument after another, for any function.
    Apply,
    /// `function`: a known function, as one that takes an argument at a time.
    Curry,
    /// `value`: makes a `var`. The result is only ever an operand of `Read`, `Write` or `Keep`.
    NewCell,
    /// `cell`
    Read,
    /// `cell, value`
    Write,
    /// `value`
    Export(ExportId),
    /// `read, write`: gives the host the conversion of a type that crosses in an export.
    Expose(DataId),
    /// In the program's own block, if it has several entries: the code of this module starts, or the last has ended.
    Begin(Option<FileId>),
    /// `value`: stores a definition under a key, for the later entries of a REPL, or as an `Offer`.
    Keep(Symbol),
    /// Loads what an earlier entry has kept.
    Recall(Symbol),
    /// Adds one to the coverage counter with this number.
    Count(u32),
}

/// A kind of data with parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Tuple,
    Cons,
    Constructor(TagId),
    Record(ShapeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Component(u32),
    Head,
    Tail,
    Argument(u32),
    Field(Symbol),
}

impl Atom {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl Op {
    pub fn is_call(&self) -> bool {
        matches!(self.kind, OpKind::Call | OpKind::Apply)
    }

    /// Whether it has no effect, cannot fail, and gives the same whenever it runs.
    pub fn is_pure(&self) -> bool {
        match self.kind {
            OpKind::Primitive(primitive) if primitive.effect() == Effect::Divides => self.operands[1].is_divisor(),
            OpKind::Primitive(primitive) => primitive.effect() == Effect::Pure,
            OpKind::Make(_) | OpKind::List | OpKind::Project(_) | OpKind::Extend(_) => true,
            OpKind::Copy | OpKind::Assume | OpKind::Curry => true,
            _ => false,
        }
    }

    /// Whether it can be left out if nothing uses its result.
    pub fn is_removable(&self) -> bool {
        self.is_pure()
            || matches!(self.kind, OpKind::NewCell | OpKind::Read | OpKind::Recall(_))
            || matches!(self.kind, OpKind::Primitive(primitive) if primitive.effect() == Effect::Reads)
    }
}

impl Stmt {
    /// The variables that it binds for the rest of its block.
    pub fn bound(&self) -> &[Var] {
        match self {
            Self::Let(var, _) => std::slice::from_ref(var),
            Self::Functions { vars, .. } | Self::Join { parameters: vars, .. } => vars,
        }
    }
}

impl Block {
    /// The operands of its own statements and exit.
    pub fn operands(&self) -> impl Iterator<Item = Atom> {
        let of_stmts =
            self.stmts.iter().flat_map(|stmt| if let Stmt::Let(_, op) = stmt { &op.operands[..] } else { &[] });
        of_stmts.chain(self.exit.operands()).copied()
    }

    /// Puts `new` in the place of `old` among those operands.
    pub fn replace(&mut self, old: Var, new: Var) {
        let of_stmts = self
            .stmts
            .iter_mut()
            .flat_map(|stmt| if let Stmt::Let(_, op) = stmt { &mut op.operands[..] } else { &mut [] });
        let of_exit = match &mut self.exit {
            Exit::Return(atom) | Exit::Switch { subject: atom, .. } => std::slice::from_mut(atom),
            Exit::TailCall(Op { operands, .. })
            | Exit::Jump(_, operands)
            | Exit::Loop { initial: operands, .. }
            | Exit::Fail { operands, .. } => operands,
        };
        of_stmts
            .chain(of_exit)
            .filter(|operand| **operand == Atom::Var(old))
            .for_each(|operand| *operand = Atom::Var(new));
    }
}

impl Exit {
    pub fn branch(condition: Atom, then: BlockId, otherwise: BlockId, site: SiteId) -> Self {
        let cases = vec![Case { values: smallvec::smallvec![Atom::Bool(true)], body: then }];
        Self::Switch { subject: condition, cases, default: otherwise, site }
    }

    pub fn operands(&self) -> &[Atom] {
        match self {
            Self::Return(atom) | Self::Switch { subject: atom, .. } => std::slice::from_ref(atom),
            Self::TailCall(Op { operands, .. })
            | Self::Jump(_, operands)
            | Self::Loop { initial: operands, .. }
            | Self::Fail { operands, .. } => operands,
        }
    }

    /// The blocks directly inside this exit, in order.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        let (cases, last) = match self {
            Self::Switch { cases, default, .. } => (&cases[..], Some(*default)),
            Self::Loop { body, .. } => (&[][..], Some(*body)),
            _ => (&[][..], None),
        };
        cases.iter().map(|case| case.body).chain(last)
    }
}
