//! The shape of core programs.
//!
//! Every intermediate value has a variable, and every variable is bound once, so the order of
//! statements is the order of evaluation and no name can shadow another. Control flow is
//! structured: a jump leaves an enclosing [`Stmt::Join`] or restarts an enclosing [`Exit::Loop`].
//! Chains in the source are flat lists of statements here.

use std::ops::{Index, IndexMut};
use std::path::Path;
use std::sync::Arc;

use dashu_int::UBig;
use smallvec::SmallVec;

use super::Primitive;
use crate::arena::{Arena, id};
use crate::source::{SourceFile, Span, relative_path};
use crate::syntax::{Names, Symbol};
use crate::types::{DataType, Scheme, TypeName};

id!(pub Var);
id!(pub Label);
id!(pub BlockId);
id!(pub FunctionId);
id!(pub SiteId);
id!(pub FileId);
id!(pub BigId);
id!(pub TagId);
id!(pub ShapeId);
id!(pub ExportId);

/// The largest number that is an [`Atom::Nat`]: the last that a JavaScript `number` holds exactly
/// along with all below it.
pub const MAX_SMALL: u64 = (1 << 53) - 1;

#[derive(Default)]
pub struct Program {
    /// The first function is the program itself.
    pub functions: Arena<FunctionId, Function>,
    pub blocks: Arena<BlockId, Block>,
    pub vars: Arena<Var, VarInfo>,
    pub labels: Arena<Label, ()>,
    pub sites: Arena<SiteId, Site>,
    pub files: Arena<FileId, Arc<SourceFile>>,
    pub names: Names,
    pub bigs: Arena<BigId, UBig>,
    pub tags: Arena<TagId, Tag>,
    /// The labels of records, in alphabetical order.
    pub shapes: Arena<ShapeId, Box<[Symbol]>>,
    pub exports: Arena<ExportId, Export>,
    /// Every declared type, with the tag of its first constructor. The others follow it.
    pub data_types: Vec<(Arc<DataType>, TagId)>,
}

impl FunctionId {
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
pub struct VarInfo {
    /// `None` for an intermediate value.
    pub name: Option<Symbol>,
    /// The function that a [`Stmt::Functions`] binds it to.
    pub function: Option<FunctionId>,
    /// Whether it holds values of different types at different times, as a parameter shared by
    /// merged functions does. Every other variable has one type.
    pub is_mixed: bool,
}

#[derive(Clone)]
pub struct Function {
    /// At least one, but for the program itself.
    pub parameters: Vars,
    pub body: BlockId,
    pub site: SiteId,
    /// Whether it is a deferred expression, whose one parameter is `()`.
    pub is_thunk: bool,
}

/// Where a piece of the program came from.
#[derive(Clone, Copy)]
pub struct Site {
    pub file: FileId,
    pub span: Span,
    /// The call that this was inlined into, so that a failure can still list it.
    pub caller: Option<SiteId>,
}

/// A constructor.
pub struct Tag {
    pub name: Symbol,
    /// Its position in its declaration, which is its order under `compare`.
    pub index: usize,
    pub arity: usize,
}

/// A `pub let` of the program's main module.
pub struct Export {
    pub name: Box<str>,
    pub doc: Option<String>,
    pub scheme: Scheme,
    /// The parameters that it takes at once. If there are any, its value is a known function of
    /// just so many.
    pub parameters: Vec<Box<str>>,
    /// Whether it is a `pub let $name`, whose value is a thunk.
    pub deferred: bool,
    pub site: SiteId,
}

/// An operand: something that takes no work to evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Nat(u64),
    Big(BigId),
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
    /// Makes closures, of the functions in the variables' [`VarInfo`].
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
    /// `fail`, or without a message a false `assert`.
    Fail {
        message: Option<Atom>,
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
    Primitive(Primitive),
    /// `parts…`
    Make(Layout),
    /// `elements…`
    List,
    /// `data`
    Project(Part),
    /// `record, values…`: a copy of the record, with the shape's fields added or replaced.
    Extend(ShapeId),
    /// `data, value`: sets a part that was an [`Atom::Hole`].
    Fill(Part),
    /// `function, arguments…`, for a known function and exactly its parameters.
    Call,
    /// `function, arguments…`, one argument after another, for any function.
    Apply,
    /// `value`: makes a `var`. The result is only ever an operand of `Read`, `Write` or `Keep`.
    NewCell,
    /// `cell`
    Read,
    /// `cell, value`
    Write,
    /// `value`
    Export(ExportId),
    /// `value`: stores a definition under a key, for the later entries of a REPL.
    Keep(Symbol),
    /// Loads what an earlier entry has kept.
    Recall(Symbol),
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
            OpKind::Primitive(Primitive::Divide | Primitive::Remainder) => {
                matches!(self.operands[1], Atom::Nat(1..) | Atom::Big(_))
            }
            OpKind::Primitive(primitive) => primitive.is_pure(),
            OpKind::Copy | OpKind::Make(_) | OpKind::List | OpKind::Project(_) | OpKind::Extend(_) => true,
            _ => false,
        }
    }

    /// Whether it can be left out if nothing uses its result.
    pub fn is_removable(&self) -> bool {
        self.is_pure() || matches!(self.kind, OpKind::NewCell | OpKind::Read | OpKind::Recall(_))
    }
}

impl Block {
    /// The operands of its own statements and exit.
    pub fn operands(&self) -> impl Iterator<Item = Atom> {
        let of_stmts =
            self.stmts.iter().flat_map(|stmt| if let Stmt::Let(_, op) = stmt { &op.operands[..] } else { &[] });
        of_stmts.chain(self.exit.operands()).copied()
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
            Self::TailCall(Op { operands, .. }) | Self::Jump(_, operands) | Self::Loop { initial: operands, .. } => {
                operands
            }
            Self::Fail { message, .. } => message.as_slice(),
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

macro_rules! index {
    ($($id:ty => $arena:ident: $item:ty),*) => {$(
        impl Index<$id> for Program {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$arena[id]
            }
        }

        impl IndexMut<$id> for Program {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$arena[id]
            }
        }
    )*};
}
index!(BlockId => blocks: Block, FunctionId => functions: Function, Var => vars: VarInfo, SiteId => sites: Site, TagId => tags: Tag);

impl Program {
    pub fn main(&self) -> BlockId {
        self[FunctionId::MAIN].body
    }

    pub fn main_file(&self) -> &Arc<SourceFile> {
        self.file_of(self[FunctionId::MAIN].site)
    }

    pub fn new_var(&mut self, name: Option<Symbol>) -> Var {
        self.vars.push(VarInfo { name, ..VarInfo::default() })
    }

    /// A new variable to stand where `var` stood.
    pub fn copy_var(&mut self, var: Var) -> Var {
        self.vars.push(VarInfo { function: None, ..self[var] })
    }

    pub fn named_var(&mut self, name: &str) -> Var {
        let name = self.names.intern(name);
        self.new_var(Some(name))
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push(())
    }

    pub fn name_of(&self, var: Var) -> Option<&str> {
        self[var].name.map(|name| &self.names[name])
    }

    /// The function of a variable that a [`Stmt::Functions`] binds.
    pub fn function_of(&self, var: Var) -> FunctionId {
        self[var].function.expect("a `Functions` statement binds functions")
    }

    /// The function that `atom` is known to be.
    pub fn known_function(&self, atom: Atom) -> Option<FunctionId> {
        self[atom.var()?].function
    }

    pub fn file_of(&self, site: SiteId) -> &Arc<SourceFile> {
        &self.files[self[site].file]
    }

    /// A file's name relative to the main file, so that output does not depend on where it is built.
    pub fn portable_name(&self, file: &SourceFile) -> String {
        if file.is_library {
            return file.name.clone();
        }
        relative_path(Path::new(&self.main_file().name).parent().unwrap_or(Path::new("")), Path::new(&file.name))
    }

    /// `file:line:column` of the user's code at `site`, for a failure in built code.
    pub fn describe(&self, site: SiteId) -> String {
        let site = self.user_site(site);
        let (file, position) = (self.file_of(site), self.file_of(site).position(self[site].span.start));
        format!("{}:{}:{}", self.portable_name(file), position.line, position.column)
    }

    /// `site`, then each call that it was inlined into.
    pub fn call_chain(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        std::iter::successors(Some(site), |site| self[*site].caller)
    }

    /// The nearest place to `site` that the user wrote.
    pub fn user_site(&self, site: SiteId) -> SiteId {
        self.call_chain(site).find(|site| !self.file_of(*site).is_library).unwrap_or(site)
    }

    pub fn number(&mut self, value: UBig) -> Atom {
        match u64::try_from(&value) {
            Ok(small) if small <= MAX_SMALL => Atom::Nat(small),
            _ => Atom::Big(self.bigs.push(value)),
        }
    }

    /// The declaration of a type, and the tag of its first constructor.
    pub fn data_type(&self, name: &Arc<TypeName>) -> Option<&(Arc<DataType>, TagId)> {
        self.data_types.iter().find(|(data, _)| Arc::ptr_eq(&data.name, name))
    }

    /// The part at each position of a layout.
    pub fn part_at(&self, layout: Layout, position: usize) -> Part {
        match layout {
            Layout::Tuple => Part::Component(position as u32),
            Layout::Cons if position == 0 => Part::Head,
            Layout::Cons => Part::Tail,
            Layout::Constructor(_) => Part::Argument(position as u32),
            Layout::Record(shape) => Part::Field(self.shapes[shape][position]),
        }
    }

    /// The position of a part among the operands that make data of `layout`.
    pub fn position_of(&self, layout: Layout, part: Part) -> Option<usize> {
        match (part, layout) {
            (Part::Component(index) | Part::Argument(index), _) => Some(index as usize),
            (Part::Head, _) => Some(0),
            (Part::Tail, _) => Some(1),
            (Part::Field(label), Layout::Record(shape)) => {
                self.shapes[shape].binary_search_by_key(&&self.names[label], |other| &self.names[*other]).ok()
            }
            (Part::Field(_), _) => None,
        }
    }

    /// `body` and all the blocks inside it, but not those of the functions that it makes.
    pub fn blocks_within(&self, body: BlockId) -> Vec<BlockId> {
        let mut found = vec![body];
        let mut next = 0;
        while let Some(&block) = found.get(next) {
            let block = &self[block];
            found.extend(block.stmts.iter().filter_map(|stmt| match stmt {
                Stmt::Join { body, .. } => Some(*body),
                _ => None,
            }));
            found.extend(block.exit.blocks());
            next += 1;
        }
        found
    }

    /// Every block of the program, with its function. A block comes after those around it.
    pub fn all_blocks(&self) -> Vec<(FunctionId, BlockId)> {
        self.blocks_under(FunctionId::MAIN, self.main())
    }

    /// The same for one block of `function`, and all that is inside it.
    pub fn blocks_under(&self, function: FunctionId, block: BlockId) -> Vec<(FunctionId, BlockId)> {
        let (mut found, mut pending) = (Vec::new(), vec![(function, block)]);
        while let Some((function, id)) = pending.pop() {
            found.push((function, id));
            for stmt in &self[id].stmts {
                match stmt {
                    Stmt::Let(..) => {}
                    Stmt::Join { body, .. } => pending.push((function, *body)),
                    Stmt::Functions { vars, .. } => {
                        pending.extend(
                            vars.iter().map(|&var| self.function_of(var)).map(|inner| (inner, self[inner].body)),
                        );
                    }
                }
            }
            pending.extend(self[id].exit.blocks().map(|inner| (function, inner)));
        }
        found
    }
}
