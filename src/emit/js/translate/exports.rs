//! Exports. Each is wrapped in the checks and conversions that its type calls for.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Outcome, Translator, dictionaries, shaking};
use crate::arena::Id;
use crate::emit::js::text;
use crate::emit::js::tree::{Expr, Function, Ident, Property, Stmt, StmtKind};
use crate::ir::{Atom, DataId, Export, FileId, Form, Forms, Parts, SiteId, TypeId, TypeRef, reachable};
use crate::types::Base;

/// A type with more parts than this is described once, rather than at each use.
const MOST_PARTS_IN_PLACE: usize = 4;

/// The functions that describe types at the boundary.
pub type Describers = IndexMap<Described, (Ident, SiteId)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Described {
    /// Its function takes the descriptions of its type arguments.
    Declared(DataId),
    /// A large type without variables.
    Shared(TypeId),
}

/// Where the type that is being described stands.
#[derive(Clone, Copy)]
struct Context<'c> {
    variables: Variables<'c>,
    /// Whether it is the content of a handle, where a part without variables is never converted.
    is_content: bool,
    site: SiteId,
}

/// What the variables of the type stand for.
#[derive(Clone, Copy)]
enum Variables<'c> {
    /// The parameters of a declared type's describer.
    Parameters(&'c [Ident]),
    /// Those of an export. A handle can decide the ones in the set, and the rest are for any JavaScript value.
    Export(&'c Export, &'c FxHashSet<u32>),
}

fn string(value: &str) -> Expr {
    Expr::word(text::string(value))
}

fn boolean(value: bool) -> Expr {
    Expr::word(if value { "true" } else { "false" })
}

/// `() => value`
fn lazily(value: Expr, site: SiteId) -> Expr {
    Expr::Function(Function::returning(Vec::new(), value, site))
}

fn is_generic(forms: Forms, ty: TypeId) -> bool {
    forms.variables([ty]).next().is_some()
}

/// Whether an export that takes one argument at a time should wait for the last, so that a handle there can decide the
/// variables of those before. An argument that waits is not copied yet, so it must not be a collection or a record.
fn is_gathered(forms: Forms, export: &Export, decided: &FxHashSet<u32>) -> bool {
    let can_wait = |&(ty, deferred): &(TypeId, bool)| {
        deferred
            || matches!(forms.of(ty), Form::Variable { .. } | Form::Function { .. } | Form::Handle(..))
            || !forms.variables([ty]).any(|index| decided.contains(&index))
    };
    let is_curried = export.parameters.is_empty() && export.arity > 1;
    is_curried && !decided.is_empty() && forms.signature(export.ty, export.arity - 1).0.iter().all(can_wait)
}

/// Whether converting the constructors of a declared type would copy an array, and so lose later changes to it.
fn copies_array(forms: Forms, data: DataId) -> bool {
    if !forms.program.types[data].name().is_opaque {
        let mut crossing = forms.constructor_arguments(data).flat_map(|ty| forms.crossing(ty));
        return crossing.any(|form| matches!(form, Form::Array(_)));
    }
    let converted_parts = |ty: TypeId| if is_generic(forms, ty) { ty.parts(forms.program) } else { Parts::new() };
    let mut converted =
        reachable(forms.constructor_arguments(data), converted_parts).filter(|&ty| is_generic(forms, ty));
    converted.any(|ty| match forms.of(ty) {
        Form::Tagged(..) | Form::Optional(..) => forms.crossing(ty).any(|form| matches!(form, Form::Array(_))),
        form => matches!(form, Form::Array(_)),
    })
}

impl Translator<'_> {
    /// An export has no value if the module always fails before it is defined.
    pub(super) fn export_values(&mut self, entry: FileId) -> Vec<Expr> {
        let value = |(id, _)| self.exported_values[id].take().unwrap_or(Expr::word("undefined"));
        self.program.exports_of(entry).map(value).collect()
    }

    /// The wrappers of the `values` of an entry's exports, and the list of them.
    pub(super) fn wrappers(
        &mut self,
        entry: FileId,
        values: Vec<Expr>,
        describers: &mut Describers,
    ) -> Outcome<Vec<Stmt>> {
        let (mut wrappers, mut list) = (Vec::new(), Vec::new());
        for ((_, export), value) in self.program.exports_of(entry).zip(values) {
            let value = match self.wrap(export, value, describers)? {
                Expr::Name(unchanged) if export.doc.is_none() => unchanged,
                mut wrapped => {
                    shaking::mark(&mut wrapped, export.site);
                    let ident = self.ident(&format!("{}$js", export.name), false);
                    wrappers.extend(export.doc.as_deref().map(|doc| StmtKind::Comment(text::doc_comment(doc)).into()));
                    wrappers.push(StmtKind::Const(ident, wrapped).at(export.site));
                    ident
                }
            };
            list.push((value, export.name.clone()));
        }
        wrappers.extend((!list.is_empty()).then(|| StmtKind::Export(list).into()));
        Ok(wrappers)
    }

    /// The functions that describe the types which have been mentioned.
    pub(super) fn describers(&mut self, describers: &mut Describers) -> Outcome<Vec<Stmt>> {
        let mut stmts = Vec::new();
        while let Some((&described, &(ident, site))) = describers.get_index(stmts.len()) {
            stmts.push(match described {
                Described::Declared(data) => self.describer(data, ident, site, describers)?,
                Described::Shared(ty) => {
                    let context = Context { variables: Variables::Parameters(&[]), is_content: false, site };
                    let description = self.describe_layer(context, ty, describers)?;
                    StmtKind::Function(ident, Function::returning(Vec::new(), description, site)).into()
                }
            });
        }
        Ok(stmts)
    }

    fn wrap(&mut self, export: &Export, value: Expr, describers: &mut Describers) -> Outcome<Expr> {
        let decided = self.forms.handle_variables(export.ty);
        let context = Context { variables: Variables::Export(export, &decided), is_content: false, site: export.site };
        let is_gathered = is_gathered(self.forms, export, &decided);
        let count = if is_gathered { export.arity } else { export.parameters.len() };
        let (parameters, result) = self.forms.signature(export.ty, count);
        if parameters.is_empty() && !export.deferred {
            let is_converted = |base| base == Base::Rational || (base == Base::String && self.ropes.is_some());
            if matches!(self.forms.of(result), Form::Scalar(base) if !is_converted(base)) {
                return Ok(value);
            }
            let ty = self.describe(context, result, describers)?;
            return Ok(self.helper("$convert").call(vec![string("outward"), ty, value, string(&export.name)]));
        }
        let mut described = Vec::new();
        for (ty, deferred) in parameters {
            described.push(self.describe_parameter(context, ty, deferred, describers)?);
        }
        described.push(self.describe(context, result, describers)?);
        let labels = Expr::Array(export.parameters.iter().map(|name| string(name)).collect());
        // The types are behind a function, so that a bundler can drop an export that is not used.
        let types = lazily(Expr::Array(described), export.site);
        let has_async = self.is_async && self.forms.takes_function(export.ty);
        if is_gathered {
            let helper = self.helper(if has_async { "$asyncGathering" } else { "$gathering" });
            return Ok(helper.call(vec![string(&export.name), value, types]));
        }
        let helper = self.helper(if has_async { "$asyncExported" } else { "$exported" });
        Ok(helper.call(vec![string(&export.name), value, labels, types]))
    }

    fn function_describer(&self) -> &'static str {
        if self.is_async { "$asyncFunctionOf" } else { "$functionOf" }
    }

    /// `function Option$type(a) { return $declared("Option", Option$type, [a], [true], () => $oneOf(() => ({ None, Some: ["Some", a] }))); }`
    fn describer(&mut self, data: DataId, ident: Ident, site: SiteId, describers: &mut Describers) -> Outcome<Stmt> {
        let name = self.program.types[data].name();
        let parameters: Vec<Ident> = (0..name.arity).map(|_| self.ident("type", false)).collect();
        let context = Context { variables: Variables::Parameters(&parameters), is_content: name.is_opaque, site };
        let converter = match self.forms.of_declared(data, vec![(); name.arity]) {
            Form::Handle(..) if name.arity == 0 => self.helper("$opaque"),
            Form::Handle(..) => {
                let constructors = lazily(self.describe_constructors(context, data, describers)?, site);
                let content = self.helper("$oneOf").call(vec![constructors]);
                self.helper("$genericOpaque").call(vec![content])
            }
            Form::Converted { outside, .. } => {
                let is_optional = boolean(self.forms.may_be_missing(outside));
                let outside =
                    lazily(self.describe(Context { is_content: false, ..context }, outside, describers)?, site);
                self.helper("$converted").call(vec![Expr::word(data.index().to_string()), outside, is_optional])
            }
            Form::Enumeration(..) => {
                let constants = self.describe_constructors(context, data, describers)?;
                self.helper("$enumeration").call(vec![constants])
            }
            _ => {
                let constructors = lazily(self.describe_constructors(context, data, describers)?, site);
                self.helper("$oneOf").call(vec![constructors])
            }
        };
        let compared = name.compared_parameters().map(|each| Expr::Array(each.iter().copied().map(boolean).collect()));
        let mut arguments = vec![
            string(&name.name),
            Expr::Name(ident),
            Expr::Array(parameters.iter().copied().map(Expr::Name).collect()),
            compared.unwrap_or(Expr::word("null")),
            lazily(converter, site),
        ];
        arguments.extend(copies_array(self.forms, data).then(|| boolean(true)));
        let described = self.helper("$declared").call(arguments);
        Ok(StmtKind::Function(ident, Function::returning(parameters, described, site)).into())
    }

    /// An object with a field for each constructor: its constant, or else its tag and the types of its arguments.
    fn describe_constructors(&mut self, context: Context, data: DataId, describers: &mut Describers) -> Outcome<Expr> {
        let (program, mut shapes) = (self.program, Vec::new());
        for tag in program.types[data].tags() {
            let mut shape = self.describe_all(context, &program[tag].arguments, describers)?;
            shape.insert(0, self.tag_text(tag));
            let shape = if shape.len() == 1 { self.atom(Atom::Tag(tag)) } else { Expr::Array(shape) };
            shapes.push(Property::Field(program.names[program[tag].name].to_owned().into(), shape));
        }
        Ok(Expr::Object(shapes))
    }

    fn describe_all(&mut self, context: Context, types: &[TypeId], describers: &mut Describers) -> Outcome<Vec<Expr>> {
        types.iter().map(|&ty| self.describe(context, ty, describers)).collect()
    }

    fn describe_parameter(
        &mut self,
        context: Context,
        ty: TypeId,
        deferred: bool,
        describers: &mut Describers,
    ) -> Outcome<Expr> {
        let described = self.describe(context, ty, describers)?;
        Ok(if deferred {
            self.helper(self.function_describer()).call(vec![self.helper("$noArgument"), described])
        } else {
            described
        })
    }

    /// The runtime's description of a type.
    fn describe(&mut self, context: Context, ty: TypeId, describers: &mut Describers) -> Outcome<Expr> {
        if !is_generic(self.forms, ty) {
            if context.is_content {
                return Ok(self.helper("$unchanged"));
            }
            if self.forms.within([ty]).flat_map(|part| part.parts(self.program)).nth(MOST_PARTS_IN_PLACE).is_some() {
                let declare = || (self.ident("shared$type", false), context.site);
                return Ok(
                    Expr::Name(describers.entry(Described::Shared(ty)).or_insert_with(declare).0).call(Vec::new())
                );
            }
        }
        self.nested(context.site, |translator| {
            crate::stack::grow(|| translator.describe_layer(context, ty, describers))
        })
    }

    fn describe_layer(&mut self, context: Context, ty: TypeId, describers: &mut Describers) -> Outcome<Expr> {
        let (helper, arguments) = match self.forms.of(ty) {
            Form::Variable { index, has_equality } => return Ok(self.describe_variable(context, index, has_equality)),
            Form::SafeInteger(Base::Nat) => return Ok(self.helper("$plainNat")),
            Form::SafeInteger(_) => return Ok(self.helper("$plainInt")),
            Form::Scalar(base) => {
                return Ok(self.helper(match base {
                    Base::Nat => "$nat",
                    Base::Int => "$int",
                    Base::Float => "$float",
                    Base::Rational => "$rational",
                    Base::Bool => "$bool",
                    Base::Unit => "$unit",
                    Base::String if self.ropes.is_some() => "$stringOrRope",
                    Base::String => "$string",
                }));
            }
            Form::List(element) => ("$listOf", vec![self.describe(context, element, describers)?]),
            Form::Array(element) => ("$arrayOf", vec![self.describe(context, element, describers)?]),
            Form::Set(element) => ("$setOf", self.describe_tree(context, &[element], describers)?),
            Form::Dict { key, value, .. } => ("$dictOf", self.describe_tree(context, &[key, value], describers)?),
            Form::Tuple(parts) => ("$tupleOf", vec![Expr::Array(self.describe_all(context, &parts, describers)?)]),
            Form::Function { parameter, deferred, result } => {
                let parameter = self.describe_parameter(context, parameter, deferred, describers)?;
                (self.function_describer(), vec![parameter, self.describe(context, result, describers)?])
            }
            Form::Record { fields, rest } => {
                let mut entries = Vec::new();
                for (label, field) in fields {
                    let field = self.describe(context, field, describers)?;
                    entries.push(Expr::Array(vec![string(&self.program.names[label]), field]));
                }
                let mut arguments = vec![Expr::Array(entries)];
                arguments.extend(self.describe_all(context, rest.as_slice(), describers)?);
                ("$recordOf", arguments)
            }
            Form::Optional(data, content) => {
                let (option, tagged) =
                    (&self.program.types[data], self.describe_declared(context, data, &[content], describers)?);
                ("$optional", vec![tagged, self.atom(Atom::Tag(option.tag(0))), self.tag_text(option.tag(1))])
            }
            Form::Enumeration(data, arguments) | Form::Tagged(data, arguments) | Form::Handle(data, arguments) => {
                return self.describe_declared(context, data, &arguments, describers);
            }
            Form::Converted { data, .. } => return self.describe_declared(context, data, &[], describers),
        };
        Ok(self.helper(helper).call(arguments))
    }

    fn describe_variable(&mut self, context: Context, index: u32, has_equality: bool) -> Expr {
        match context.variables {
            Variables::Parameters(parameters) => Expr::Name(parameters[index as usize]),
            Variables::Export(export, decided) if decided.contains(&index) => {
                if has_equality {
                    // If no handle decides it, its values are plain data of any shape, which the order table must allow for.
                    self.helper("$comparable");
                }
                let marks = [has_equality, export.imperative.contains(&index)].map(boolean);
                self.helper("$variable").call([Expr::word(index.to_string())].into_iter().chain(marks).collect())
            }
            Variables::Export(..) => self.helper(if has_equality { "$comparable" } else { "$any" }),
        }
    }

    /// The parts of a dictionary or a set, and what the runtime needs to build its tree.
    fn describe_tree(&mut self, context: Context, parts: &[TypeId], describers: &mut Describers) -> Outcome<Vec<Expr>> {
        let mut described = self.describe_all(context, parts, describers)?;
        if let Some(empty) = dictionaries(self.program) {
            described.extend([self.atom(Atom::Tag(empty)), self.order_table()]);
        }
        Ok(described)
    }

    fn describe_declared(
        &mut self,
        context: Context,
        data: DataId,
        arguments: &[TypeId],
        describers: &mut Describers,
    ) -> Outcome<Expr> {
        let name = &self.program.types[data].name().name;
        let declare = || (self.ident(&format!("{name}$type"), false), context.site);
        let describer = Expr::Name(describers.entry(Described::Declared(data)).or_insert_with(declare).0);
        // A handle remembers its type arguments, so they are described in full.
        Ok(describer.call(self.describe_all(Context { is_content: false, ..context }, arguments, describers)?))
    }
}
