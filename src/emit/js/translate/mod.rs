//! Builds the JavaScript tree.
//!
//! Core names every intermediate value; people do not. So a value that is used once waits in
//! `pending` until its use can take it, which rebuilds expressions without reordering effects.

mod array;
mod collections;
mod control;
mod exports;
mod function;
mod guard;
mod layout;
mod number;
mod operation;
mod pending;
mod recipe;
mod shaking;
mod strings;
mod twin;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use self::collections::Collections;
use self::control::Breakable;
pub use self::layout::{translate, translate_parts};
use self::pending::Pending;
use self::strings::Ropes;
use self::twin::{Mode, Twins};
use super::analysis::{StackUse, quiet_definitions, reusable_parameters};
use super::tree::{Expr, Ident, Module, Property, Stmt, StmtKind, Wish};
use super::{JavaScriptOptions, text};
use crate::arena::{Arena, both, is_large};
use crate::ir::{self, Atom, BlockId, Care, Census, Forms, FunctionId, Label, OpKind, Program, SiteId, TagId, Var};
use crate::limits;
use crate::types::{BuiltIn, Constructor};

/// What one level of nesting adds to the depth, so that a cheap one can add less.
const LEVEL: usize = 4;

/// `Err` is the place where the output would nest too deeply.
type Outcome<T = ()> = Result<T, SiteId>;

struct Translator<'p> {
    program: &'p Program,
    census: &'p Census,
    care: Arena<Var, Care>,
    stack_use: StackUse,
    /// How many statements each block has, with those inside it. Only deep nesting needs them.
    sizes: OnceCell<Arena<BlockId, u32>>,
    stack_safe: bool,
    is_async: bool,
    forms: Forms<'p>,
    collections: Collections,
    ropes: Option<Ropes>,
    /// In a module that is for importing: what a bundler may drop.
    quiet: Option<Arena<Var, bool>>,
    /// The `var`s that are objects with a `value`.
    boxed_cells: FxHashSet<Var>,
    module: Module,
    idents: Arena<Var, Option<Ident>>,
    is_pending: Arena<Var, bool>,
    /// The variables that each label assigns, and its JavaScript label once a jump needs one.
    targets: Arena<Label, (Vec<Ident>, Option<Ident>)>,
    /// The label for leaving the module's own code early.
    end_label: Option<Ident>,
    reusable_parameters: FxHashMap<Var, Var>,
    twins: Twins,
    exported_values: Arena<ir::ExportId, Option<Expr>>,
    /// The constant of each constructor without arguments that is used.
    constant_tags: BTreeMap<TagId, Ident>,
    /// The value of `$` in each constructor's objects.
    tag_texts: Arena<TagId, String>,
    /// The table that orders constructors, if the program calls `compare`, and its field for dictionaries.
    order_table: Option<(Ident, Option<Property>)>,
    /// The constant of each `Rational` and each rope that is used.
    hoisted: FxHashMap<Atom, Ident>,
    /// The declarations of those, and of the tables that large switches look their cases up in.
    tables: Vec<Stmt>,
    used_tags: std::collections::BTreeSet<TagId>,
    depth: usize,
    frame: Frame,
}

/// The state of the function being translated.
struct Frame {
    function: FunctionId,
    mode: Mode,
    pending: Vec<Pending>,
    breakables: Vec<Breakable>,
}

impl<'p> Translator<'p> {
    fn new(program: &'p Program, census: &'p Census, options: &JavaScriptOptions) -> Self {
        let mut exported_values = Arena::default();
        program.exports.iter().for_each(|_| _ = exported_values.push(None));
        let is_async = options.is_async && program.exports.count() > 0;
        let forms = Forms { program, boundary: options.boundary };
        let ((care, collections, ropes, compares), (stack_use, quiet, reusable_parameters)) = both(
            is_large(program.vars.count()),
            || (ir::care(program, census), Collections::of(forms), Ropes::of(program, census), compares(program)),
            || {
                let quiet = (program.exports.count() > 0).then(|| quiet_definitions(program));
                let reusable = reusable_parameters(program, census);
                (StackUse::new(program, census, &reusable, is_async), quiet, reusable)
            },
        );
        Self {
            program,
            census,
            care,
            stack_use,
            sizes: OnceCell::new(),
            // A call waits in the twins that stack safety brings.
            stack_safe: options.stack_safe || is_async,
            is_async,
            forms,
            collections,
            ropes,
            quiet,
            boxed_cells: FxHashSet::default(),
            module: Module::default(),
            idents: Arena::filled(program.vars.count(), None),
            is_pending: Arena::filled(program.vars.count(), false),
            targets: Arena::filled(program.labels.count(), (Vec::new(), None)),
            end_label: None,
            reusable_parameters,
            twins: Twins::default(),
            exported_values,
            constant_tags: BTreeMap::new(),
            tag_texts: tag_texts(program, compares),
            order_table: None,
            hoisted: FxHashMap::default(),
            tables: Vec::new(),
            used_tags: Default::default(),
            depth: 0,
            frame: Frame {
                function: FunctionId::MAIN,
                mode: Mode::Direct(None),
                pending: Vec::new(),
                breakables: Vec::new(),
            },
        }
    }

    fn size(&self, block: BlockId) -> u32 {
        self.sizes.get_or_init(|| sizes(self.program))[block]
    }

    fn ident(&mut self, name: &str, from_source: bool) -> Ident {
        let name = self.module.names.intern(name);
        self.module.idents.push(Wish { name, from_source })
    }

    /// A new identifier for `var`, called `otherwise` if the source gave it no name.
    fn declare(&mut self, var: Var, otherwise: &str) -> Ident {
        let name = self.program.name_of(var);
        let is_library = self.program[var]
            .function
            .is_some_and(|function| self.program.file_of(self.program[function].site).is_library);
        let ident = self.ident(name.unwrap_or(otherwise), name.is_some() && !is_library);
        self.idents[var] = Some(ident);
        ident
    }

    fn helper(&mut self, name: &'static str) -> Expr {
        self.module.helpers.insert(name);
        Expr::word(name)
    }

    /// Translates something one level further in.
    fn nested<T>(&mut self, site: SiteId, translate: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.deeper(LEVEL, site, translate)
    }

    fn deeper<T>(&mut self, by: usize, site: SiteId, translate: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth >= LEVEL * limits::JAVASCRIPT_DEPTH {
            return Err(site);
        }
        self.depth += by;
        let result = translate(self);
        self.depth -= by;
        result
    }

    fn name(&self, var: Var) -> Expr {
        Expr::Name(self.idents[var].expect("a variable is bound before it is used"))
    }

    /// An operand that is not pending.
    fn atom(&mut self, atom: Atom) -> Expr {
        match atom {
            Atom::Var(var) if self.twins.is_borrowed(var) || self.boxed_cells.contains(&var) => {
                self.name(var).member("value")
            }
            Atom::Var(var) => self.name(var),
            Atom::Whole(_) | Atom::Big(_) | Atom::Float(_) | Atom::Fraction(_) => self.number(atom),
            Atom::String(value) => self.string(value),
            Atom::Bool(value) => Expr::word(if value { "true" } else { "false" }),
            Atom::Unit => Expr::word("undefined"),
            Atom::Nil | Atom::Hole => Expr::word("null"),
            Atom::Tag(tag) => {
                if !self.constant_tags.contains_key(&tag) {
                    let ident = self.ident(&self.program.names[self.program[tag].name], true);
                    self.constant_tags.insert(tag, ident);
                }
                Expr::Name(self.constant_tags[&tag])
            }
        }
    }

    fn tag_text(&mut self, tag: TagId) -> Expr {
        self.used_tags.insert(tag);
        Expr::word(text::string(&self.tag_texts[tag]))
    }

    fn order_table(&mut self) -> Expr {
        let table =
            self.order_table.take().unwrap_or_else(|| (self.ident("constructorOrder", false), self.dict_order()));
        Expr::Name(self.order_table.insert(table).0)
    }

    /// The declarations that the rest of the module has turned out to need.
    fn constants(&mut self) -> Vec<Stmt> {
        let mut constants = std::mem::take(&mut self.tables);
        for stmt in constants.iter_mut().filter(|_| self.quiet.is_some()) {
            if let StmtKind::Const(_, value) = &mut stmt.kind {
                shaking::mark(value, self.program[FunctionId::MAIN].site);
            }
        }
        for (tag, ident) in std::mem::take(&mut self.constant_tags) {
            constants.push(
                StmtKind::Const(ident, Expr::Object(vec![Property::Field("$".into(), self.tag_text(tag))])).into(),
            );
        }
        if let Some((table, dicts)) = self.order_table.take() {
            let positions: BTreeMap<_, _> =
                self.used_tags.iter().map(|&tag| (self.tag_texts[tag].clone(), self.program[tag].index)).collect();
            let fields =
                positions.into_iter().map(|(text, index)| Property::Field(text.into(), Expr::word(index.to_string())));
            let is_mixed = self.module.helpers.contains("$comparable");
            let mixed = is_mixed.then(|| Property::Field("$isMixed".into(), Expr::word("true")));
            constants.push(StmtKind::Const(table, Expr::Object(fields.chain(dicts).chain(mixed).collect())).into());
        }
        constants
    }
}

fn sizes(program: &Program) -> Arena<BlockId, u32> {
    let mut sizes = Arena::filled(program.blocks.count(), 0);
    for (_, id) in program.all_blocks().into_iter().rev() {
        let of_stmt = |stmt: &ir::Stmt| if let ir::Stmt::Join { body, .. } = stmt { sizes[*body] } else { 1 };
        let of_branches = program[id].exit.blocks().map(|inner| sizes[inner]);
        sizes[id] = 1 + program[id].stmts.iter().map(of_stmt).chain(of_branches).sum::<u32>();
    }
    sizes
}

/// Whether the program may order values by `compare`.
fn compares(program: &Program) -> bool {
    let orders = |stmt: &ir::Stmt| match stmt {
        ir::Stmt::Let(_, ir::Op { kind: OpKind::Primitive(primitive), .. }) => {
            matches!(recipe::first_step(*primitive), recipe::Step::Ordering(_))
        }
        _ => false,
    };
    // The boundary sorts the keys of a dictionary.
    (program.exports.count() > 0 && dictionaries(program).is_some())
        || program.each_block().any(|(_, block)| program[block].stmts.iter().any(orders))
}

/// The first constructor of `Dict`, which is the empty one, if the program has that type.
fn dictionaries(program: &Program) -> Option<TagId> {
    program.types.built_in(BuiltIn::Dict).map(|data| data.first_tag)
}

/// A constructor's name. `compare` looks its position up by that, so where two of one name have
/// different positions, the later gets a suffix, which `show` leaves out. Those of collections and dates have
/// their module before them, for the runtime to know them by.
fn tag_texts(program: &Program, compares: bool) -> Arena<TagId, String> {
    let (mut texts, mut positions) = (Arena::default(), FxHashMap::default());
    for data in program.types.declared().map(|data| &data.declaration) {
        for (index, Constructor { name, .. }) in data.constructors.iter().enumerate() {
            texts.push(match data.name.built_in.filter(|&own| own.is_collection() || own == BuiltIn::Date) {
                Some(_) => format!("{}.{name}", data.name.name.to_lowercase()),
                None if *positions.entry(name).or_insert(index) != index && compares => format!("{name}${index}"),
                None => name.to_string(),
            });
        }
    }
    texts
}
