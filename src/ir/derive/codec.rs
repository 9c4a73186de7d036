//! Readers, writers and samplers of `data`, put together from the combinators of one module of the library.
//!
//! The module knows a format, such as JSON, and nothing of any one type. The derived code knows a type, and nothing
//! of the format: it names the parts, takes values apart and makes them. `reader.rs`, `writer.rs` and `sampler.rs`
//! list the combinators, which are found by name: `read_list`, `write_record` and so on. Two more are generic in `data`:
//!
//! - `read_other` and `write_other` serve for each form that has no combinator of its own.
//! - `read_part` and `write_part`, if the module has them, serve for the parts of lists, tuples and records. So a
//!   row of CSV has cells, and not further rows.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::smallvec;

use super::survey::Survey;
use crate::ir::builder::Builder;
use crate::ir::{
    Atom, Atoms, Boundary, Case, DataId, Exit, Form, Forms, OpKind, Representation, SiteId, Stmt, Type, TypeId, Var,
    Vars,
};
use crate::types::{Base, BuiltIn};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    Read,
    Write,
    Sample,
}

impl Direction {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Sample => "sample",
        }
    }
}

/// The module of the library that code is derived for, within the program that is being lowered.
pub trait Combinators {
    fn builder(&mut self) -> &mut Builder;

    /// The top-level function of this name. If it is generic in `data`, it is the instance for `ty`.
    fn find(&mut self, name: &str, ty: TypeId) -> Option<Atom>;

    /// The present value of one function of a type's conversion.
    fn conversion(&mut self, data: DataId, direction: Direction, site: SiteId) -> Atom;

    /// Whether a type's conversion has the field `sample`, or `None` if the program has not come to that conversion yet.
    fn has_sample(&self, data: DataId) -> Option<bool>;

    /// Whether the program may still grow. If not, it has been refused.
    fn has_room(&mut self) -> bool;
}

/// The function for each type, in one format and direction.
pub type Derived = FxHashMap<TypeId, Atom>;

pub(super) struct Deriver<'a> {
    pub library: &'a mut dyn Combinators,
    pub direction: Direction,
    pub site: SiteId,
    derived: &'a mut Derived,
    /// The functions whose bodies are still to be made, each with its type and its combinator.
    pending: Vec<(Var, TypeId, Atom)>,
    /// The new functions, and which of them mention which.
    mentions: DiGraphMap<Var, (), FxBuildHasher>,
    /// The function whose body is being made.
    current: Option<Var>,
}

/// The reader, the writer or the sampler of `ty`. The statements that define any new functions are pushed to the builder.
pub fn derive(
    library: &mut dyn Combinators,
    derived: &mut Derived,
    direction: Direction,
    ty: TypeId,
    site: SiteId,
) -> Atom {
    let mut deriver =
        Deriver { library, direction, site, derived, pending: Vec::new(), mentions: <_>::default(), current: None };
    let function = deriver.function(ty);
    let survey = if direction == Direction::Sample { deriver.survey(ty) } else { Survey::default() };
    while let Some((var, ty, combinator)) = deriver.pending.pop().filter(|_| deriver.library.has_room()) {
        deriver.current = Some(var);
        match direction {
            Direction::Read => deriver.define_reader(var, ty, combinator),
            Direction::Write => deriver.define_writer(var, ty, combinator),
            Direction::Sample => deriver.define_sampler(var, ty, &survey),
        }
    }
    for group in kosaraju_scc(&deriver.mentions) {
        let recursive = group.len() > 1 || deriver.mentions.contains_edge(group[0], group[0]);
        deriver.builder().push(Stmt::Functions { vars: Vars::from_vec(group), recursive });
    }
    function
}

/// What follows `read_` or `write_` in the name of the combinator for a form.
fn combinator_name(form: &Form<TypeId>) -> &'static str {
    match form {
        Form::Scalar(base) | Form::SafeInteger(base) => match base {
            Base::Nat => "nat",
            Base::Int => "int",
            Base::Float => "float",
            Base::Rational => "rational",
            Base::Bool => "bool",
            Base::Unit => "unit",
            Base::String => "string",
        },
        Form::List(_) => "list",
        Form::Set(_) => "set",
        Form::Dict { has_string_keys: true, .. } => "object",
        Form::Dict { .. } => "dict",
        Form::Tuple(_) => "tuple",
        Form::Record { .. } => "record",
        Form::Optional(..) => "optional",
        Form::Enumeration(..) => "enumeration",
        Form::Tagged(..) => "tagged",
        Form::Converted { .. } => "converted",
        // A variable has no values, and the checker has refused the others.
        Form::Variable { .. } | Form::Array(_) | Form::Function { .. } | Form::Handle(..) => "nothing",
    }
}

impl Deriver<'_> {
    pub fn builder(&mut self) -> &mut Builder {
        self.library.builder()
    }

    pub fn form(&mut self, ty: TypeId) -> Form<TypeId> {
        Forms { program: &self.builder().program, boundary: Boundary::Json }.of(ty)
    }

    pub fn text(&mut self, text: &str) -> Atom {
        Atom::String(self.builder().program.names.intern(text))
    }

    pub fn combinator(&mut self, name: &str, ty: TypeId) -> Option<Atom> {
        self.library.find(&format!("{}_{name}", self.direction.verb()), ty)
    }

    /// The function for `ty`.
    pub fn function(&mut self, ty: TypeId) -> Atom {
        let function = self.derived.get(&ty).copied().unwrap_or_else(|| self.choose(ty));
        self.derived.insert(ty, function);
        self.mention(function)
    }

    /// The function for `ty` as a part of a list, a tuple or a record.
    pub fn part(&mut self, ty: TypeId) -> Atom {
        self.combinator("part", ty).unwrap_or_else(|| self.function(ty))
    }

    /// The function for the entries of a dictionary.
    pub fn entry(&mut self, key: TypeId, value: TypeId) -> Atom {
        let pair = self.builder().program.types.intern(Type::Tuple([key, value].into()));
        self.part(pair)
    }

    fn choose(&mut self, ty: TypeId) -> Atom {
        let types = &self.builder().program.types;
        let data = if let Type::Data(data, _) = types[ty] { Some(&types[data]) } else { None };
        let subject = data.map(|data| data.name().name.clone());
        let special = match data.and_then(|data| data.built_in()) {
            Some(BuiltIn::Date) => self.combinator("date", ty),
            Some(BuiltIn::Json) => self.combinator("value", ty),
            _ => None,
        };
        if let Some(special) = special {
            return special;
        }
        let name = combinator_name(&self.form(ty));
        let is_scalar = matches!(self.form(ty), Form::Scalar(_));
        let combinator = match self.direction {
            // A sampler with parts finds its own combinators.
            Direction::Sample if !is_scalar => Atom::Unit,
            _ => match self.combinator(name, ty) {
                None => return self.combinator("other", ty).expect("a module without some combinator has this one"),
                // The combinator of a type without parts is the function itself.
                Some(combinator) if name == "nothing" || is_scalar => return combinator,
                Some(combinator) => combinator,
            },
        };
        let var = self.new_function(&format!("{}_{}", self.direction.verb(), subject.as_deref().unwrap_or(name)));
        self.pending.push((var, ty, combinator));
        Atom::Var(var)
    }

    /// A known function of one parameter, which can be called before it has its body.
    fn new_function(&mut self, name: &str) -> Var {
        let (site, builder) = (self.site, self.builder());
        let var = builder.program.named_var(name, Representation::Function);
        let parameter = builder.program.new_var(None, Representation::Unknown);
        builder.declare(var, smallvec![parameter], site);
        self.mentions.add_node(var)
    }

    /// Notes that the current function uses `function`.
    pub fn mention(&mut self, function: Atom) -> Atom {
        if let (Some(current), Atom::Var(var)) = (self.current, function)
            && self.mentions.contains_node(var)
        {
            self.mentions.add_edge(current, var, ());
        }
        function
    }

    /// Gives the function `var` its body, and its parameter this name and representation.
    pub fn define(
        &mut self,
        var: Var,
        (name, representation): (&str, Representation),
        body: impl FnOnce(&mut Self, Atom) -> Exit,
    ) {
        let (opened, program) = (self.builder().open(), &mut self.builder().program);
        let function = program.function_of(var);
        let (parameter, name) = (program[function].parameters[0], program.names.intern(name));
        (program[parameter].name, program[parameter].representation) = (Some(name), representation);
        let exit = body(self, Atom::Var(parameter));
        self.builder().define(function, opened, exit);
    }

    /// A new function, which the current one mentions, and which `define` gives its body.
    pub fn helper(&mut self, name: &str, define: impl FnOnce(&mut Self, Var)) -> Atom {
        let var = self.new_function(name);
        self.mention(Atom::Var(var));
        let outer = self.current.replace(var);
        define(self, var);
        self.current = outer;
        Atom::Var(var)
    }

    /// Goes to the arm at the position that `subject` has among the `values`. The last arm is for any other.
    pub fn switch(&mut self, subject: Atom, values: &[Atom], mut arm: impl FnMut(&mut Self, usize) -> Exit) -> Exit {
        if values.is_empty() {
            return arm(self, 0);
        }
        let mut block = |position| {
            let opened = self.builder().open();
            let exit = arm(self, position);
            self.builder().close(opened, exit)
        };
        let case = |(position, &value)| Case { values: smallvec![value], body: block(position) };
        let cases = values.iter().enumerate().map(case).collect();
        let default = block(values.len());
        Exit::Switch { subject, cases, default, site: self.site }
    }

    pub fn list(&mut self, elements: Atoms) -> Atom {
        let site = self.site;
        if elements.is_empty() { Atom::Nil } else { self.builder().emit(OpKind::List, elements, site) }
    }

    pub fn call(&mut self, function: Atom, arguments: &[Atom]) -> Atom {
        let site = self.site;
        self.builder().apply(function, arguments, site)
    }
}
