//! A core program: its tables, and the ids that point into them.

mod code;
mod constant;
mod entries;
mod representation;
mod site;
mod types;
mod walk;
mod written;

use std::ops::{Index, IndexMut};
use std::path::PathBuf;
use std::sync::Arc;

use dashu_int::{IBig, UBig};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use self::code::*;
pub use self::entries::Offer;
pub use self::types::{DataId, Parts, Type, TypeId, Types};
pub use self::written::{Alias, AliasId, Declared, Heading, Written, WrittenId, WrittenType};
use super::{Representation, ShapeId, TagId};
use crate::arena::{Arena, id};
use crate::source::{SourceFile, Span};
use crate::syntax::{Names, Symbol};
use crate::types::{BuiltIn, Module};

id!(pub Var);
id!(pub Label);
id!(pub BlockId);
id!(pub FunctionId);
id!(pub SiteId);
id!(pub FileId);
id!(pub BigId);
id!(pub FractionId);
id!(pub ExportId);

/// The largest number that is an [`Atom::Whole`]: the last that a JavaScript `number` holds exactly
/// along with all below it.
pub const MAX_SMALL: i64 = (1 << 53) - 1;

/// No back end makes a string of more bytes than this, whatever memory it has. Range analysis relies on it.
pub const LONGEST_STRING: i64 = 1 << 43;

#[derive(Default)]
pub struct Program {
    /// The first function is the program itself.
    pub functions: Arena<FunctionId, Function>,
    pub blocks: Arena<BlockId, Block>,
    pub vars: Arena<Var, VarInfo>,
    pub labels: Arena<Label, ()>,
    pub sites: Arena<SiteId, Site>,
    pub files: Arena<FileId, Arc<SourceFile>>,
    pub modules: Arena<FileId, Arc<Module>>,
    /// The modules whose public items are exports.
    pub entries: Vec<FileId>,
    /// The folder that the names of files start from, where several entries may need that.
    pub folder: PathBuf,
    pub names: Names,
    bigs: IndexSet<IBig, FxBuildHasher>,
    /// Numerators and denominators.
    fractions: IndexSet<(IBig, UBig), FxBuildHasher>,
    pub tags: Arena<TagId, Tag>,
    /// The labels of records, in alphabetical order.
    pub shapes: Arena<ShapeId, Box<[Symbol]>>,
    shape_ids: FxHashMap<Box<[Symbol]>, ShapeId>,
    pub exports: Arena<ExportId, Export>,
    pub types: Types,
    pub written: Written,
    /// The first [`Extra`] that the user's code makes, and where.
    pub first_extra: Option<(Extra, SiteId)>,
    /// The site of each call of a function of `sample`.
    pub draws: Vec<SiteId>,
    /// Whether it is one step of a REPL.
    pub is_step: bool,
    /// Whether every function that is a value takes one argument, but for the `callbacks`.
    pub is_curried: bool,
    /// The parameters that are applied to so many arguments at once, and the functions that they are given.
    pub callbacks: FxHashMap<Var, usize>,
}

/// The kinds of value that not every target has.
#[derive(Clone, Copy)]
pub enum Extra {
    /// A `Float` or a `Rational`.
    Fraction,
    Collection,
    /// The code of a character.
    Code,
    /// The code units of a text, which the readers and writers of JSON and CSV scan.
    Scanning,
    Date,
}

impl Extra {
    pub fn of(built_in: BuiltIn) -> Option<Self> {
        match built_in {
            BuiltIn::Date => Some(Self::Date),
            BuiltIn::Json => Some(Self::Scanning),
            _ => built_in.is_collection().then_some(Self::Collection),
        }
    }
}

impl FunctionId {
    pub const MAIN: Self = Self(0);
}

impl FractionId {
    pub const ZERO: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
pub struct VarInfo {
    /// `None` for an intermediate value.
    pub name: Option<Symbol>,
    /// The function that a [`Stmt::Functions`] binds it to.
    pub function: Option<FunctionId>,
    pub representation: Representation,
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
    pub data: DataId,
    /// The types of its arguments, in which [`Type::Variable`]s stand for the parameters of its type.
    pub arguments: Box<[TypeId]>,
}

impl Tag {
    pub fn arity(&self) -> usize {
        self.arguments.len()
    }
}

/// A `pub let` of an entry.
pub struct Export {
    pub name: Box<str>,
    pub doc: Option<String>,
    pub ty: TypeId,
    pub written: WrittenId,
    /// The variables of its type that a `var` or an array may hold. Each has one type for all later uses of a result.
    pub imperative: Vec<u32>,
    /// The parameters that it takes at once. If there are any, its value is a known function of
    /// just so many.
    pub parameters: Vec<Box<str>>,
    /// How many arguments it is known to take before it does anything. It may take them one at a time.
    pub arity: usize,
    /// Whether it is a `pub let $name`, whose value is a thunk.
    pub deferred: bool,
    pub site: SiteId,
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

    pub fn new_var(&mut self, name: Option<Symbol>, representation: Representation) -> Var {
        self.vars.push(VarInfo { name, function: None, representation })
    }

    /// A new variable to stand where `var` stood.
    pub fn copy_var(&mut self, var: Var) -> Var {
        self.vars.push(VarInfo { function: None, ..self[var] })
    }

    pub fn named_var(&mut self, name: &str, representation: Representation) -> Var {
        let name = self.names.intern(name);
        self.new_var(Some(name), representation)
    }

    /// `labels` are in alphabetical order.
    pub fn intern_shape(&mut self, labels: Box<[Symbol]>) -> ShapeId {
        *self.shape_ids.entry(labels).or_insert_with_key(|labels| self.shapes.push(labels.clone()))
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

    /// The function that `op` calls, if it is an [`OpKind::Call`].
    pub fn callee(&self, op: &Op) -> Option<FunctionId> {
        if op.kind == OpKind::Call { self.known_function(op.operands[0]) } else { None }
    }

    /// How many arguments `application` passes at once, if it is of a callback.
    pub fn callback_arity(&self, application: &Op) -> Option<usize> {
        let function = application.operands.first()?.var().filter(|&var| self[var].function.is_none())?;
        self.callbacks.get(&function).copied()
    }

    /// Whether `function` does nothing but make another and return it.
    pub fn only_returns_function(&self, function: FunctionId) -> bool {
        matches!(&self[self[function].body], Block { stmts, exit: Exit::Return(_) } if matches!(stmts[..], [Stmt::Functions { .. }]))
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
}
