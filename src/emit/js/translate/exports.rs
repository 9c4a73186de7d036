//! Exports. Each is wrapped in the checks and conversions that its type calls for.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Outcome, Translator, dictionaries, shaking};
use crate::arena::Id;
use crate::emit::js::tree::{Expr, Function, Ident, Property, Stmt, StmtKind};
use crate::emit::js::{Boundary, plain, text};
use crate::ir::{Atom, Export, FileId, Program, SiteId, TagId};
use crate::types::{Base, BuiltIn, Node, NodeId, Scheme, TypeName};

/// The function that describes each declared type at the boundary, given its arguments.
pub type Describers = IndexMap<*const TypeName, (Arc<TypeName>, Ident, SiteId)>;

#[derive(Clone)]
struct Context<'s> {
    scheme: &'s Scheme,
    /// Inside a declared type, its parameters.
    parameters: Vec<(NodeId, Ident)>,
    /// Within an argument of a declared type, which is known by the identities of its arguments.
    is_argument: bool,
    /// Inside an opaque type, what mentions no parameter has one form only.
    is_opaque: bool,
    site: SiteId,
}

fn string(value: &str) -> Expr {
    Expr::word(text::string(value))
}

/// The parts of a type that mention a variable, itself included.
fn generic_parts(scheme: &Scheme, root: NodeId) -> FxHashSet<NodeId> {
    fn visit(scheme: &Scheme, node: NodeId, known: &mut FxHashMap<NodeId, bool>) -> bool {
        known.get(&node).copied().unwrap_or_else(|| {
            let parts = scheme[node].parts().into_iter();
            let generic = crate::stack::grow(|| parts.filter(|&part| visit(scheme, part, known)).count());
            *known.entry(node).or_insert(generic > 0 || matches!(scheme[node], Node::Variable(_)))
        })
    }
    let mut known = FxHashMap::default();
    visit(scheme, root, &mut known);
    known.into_iter().filter_map(|(node, is_generic)| is_generic.then_some(node)).collect()
}

/// Whether converting a value of this type can copy an array. It follows `describe_layer`.
fn copies_array(program: &Program, name: &Arc<TypeName>) -> bool {
    let (mut pending, mut seen) = (vec![name], FxHashSet::default());
    while let Some(name) = pending.pop() {
        if name.collection() == Some(BuiltIn::Array) {
            return true;
        }
        let is_new = seen.insert(Arc::as_ptr(name));
        for scheme in program.types.data(name).declaration.constructors.iter().filter(|_| is_new).map(|one| &one.scheme)
        {
            let (generic, mut met) = (generic_parts(scheme, scheme.root()), FxHashSet::default());
            let mut parts = vec![(scheme.root(), name.is_opaque)];
            while let Some((part, is_opaque)) = parts.pop() {
                if (is_opaque && !generic.contains(&part)) || !met.insert((part, is_opaque)) {
                    continue;
                }
                let declared = if let Node::Data(other, _) = &scheme[part] { Some(other) } else { None };
                pending.extend(declared);
                parts.extend(scheme[part].parts().into_iter().map(|inner| (inner, is_opaque && declared.is_none())));
            }
        }
    }
    false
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

    /// The functions that describe the declared types which have been mentioned.
    pub(super) fn describers(&mut self, describers: &mut Describers) -> Outcome<Vec<Stmt>> {
        let mut stmts = Vec::new();
        while let Some((_, (name, ident, site))) = describers.get_index(stmts.len()) {
            stmts.push(self.describer(&name.clone(), *ident, *site, describers)?);
        }
        Ok(stmts)
    }

    fn wrap(&mut self, export: &Export, value: Expr, describers: &mut Describers) -> Outcome<Expr> {
        let context = Context {
            scheme: &export.scheme,
            parameters: Vec::new(),
            is_argument: false,
            is_opaque: false,
            site: export.site,
        };
        let (parameters, result) = export.scheme.split_function(export.parameters.len());
        if parameters.is_empty() && !export.deferred {
            let is_converted = |base| match base {
                Base::Nat | Base::Int => self.boundary == Boundary::Plain,
                Base::String => self.ropes.is_some(),
                _ => base == Base::Rational,
            };
            if matches!(export.scheme[result], Node::Base(base) if !is_converted(base)) {
                return Ok(value);
            }
            let arguments =
                vec![string("outward"), self.describe(&context, result, describers)?, value, string(&export.name)];
            return Ok(self.helper("$convert").call(arguments));
        }
        let mut described = Vec::new();
        for (ty, deferred) in parameters {
            described.push(self.describe_parameter(&context, ty, deferred, describers)?);
        }
        described.push(self.describe(&context, result, describers)?);
        // The types are behind a function, so that a bundler can drop an export that is not used.
        let types = Expr::Function(Function::returning(Vec::new(), Expr::Array(described), export.site));
        let arguments = vec![
            string(&export.name),
            value,
            Expr::Array(export.parameters.iter().map(|name| string(name)).collect()),
            types,
        ];
        Ok(self.helper("$exported").call(arguments))
    }

    /// `function Option$type(a) { return $once([Option$type, a], () => $oneOf(() => ({ None, Some: ["Some", a] }))); }`
    fn describer(
        &mut self,
        name: &Arc<TypeName>,
        ident: Ident,
        site: SiteId,
        describers: &mut Describers,
    ) -> Outcome<Stmt> {
        let parameters: Vec<Ident> = (0..name.arity).map(|_| self.ident("type", false)).collect();
        let mut described = Vec::new();
        if !name.is_opaque || name.arity > 0 {
            described.push(self.describe_constructors(name, &parameters, site, describers)?);
        }
        if name.is_opaque {
            described.extend(copies_array(self.program, name).then(|| Expr::word("true")));
            let arguments = [string(&name.name), Expr::Name(ident)].into_iter().chain(described).collect();
            described = vec![self.helper("$opaque").call(arguments)];
        }
        let key = Expr::Array([ident].iter().chain(&parameters).copied().map(Expr::Name).collect());
        let once = self
            .helper("$once")
            .call(vec![key, Expr::Function(Function::returning(Vec::new(), described.remove(0), site))]);
        Ok(StmtKind::Function(ident, Function::returning(parameters, once, site)).into())
    }

    fn describe_constructors(
        &mut self,
        name: &Arc<TypeName>,
        parameters: &[Ident],
        site: SiteId,
        describers: &mut Describers,
    ) -> Outcome<Expr> {
        let mut shapes = Vec::new();
        let crate::ir::Data { declaration: data, first_tag: first } = self.program.types.data(name);
        for (index, constructor) in data.constructors.iter().enumerate() {
            let tag = TagId::from_index(first.index() + index);
            let (arguments, variables) = constructor.scheme.split_constructor(constructor.arity);
            let context = Context {
                scheme: &constructor.scheme,
                parameters: variables.iter().copied().zip(parameters.iter().copied()).collect(),
                is_argument: false,
                is_opaque: name.is_opaque,
                site,
            };
            let mut shape = self.describe_all(&context, &arguments, describers)?;
            shape.insert(0, self.tag_text(tag));
            let shape = if arguments.is_empty() { self.atom(Atom::Tag(tag)) } else { Expr::Array(shape) };
            shapes.push(Property::Field(constructor.name.to_string().into(), shape));
        }
        if self.boundary == Boundary::Plain && plain::is_enumeration(data) {
            return Ok(self.helper("$enumeration").call(vec![Expr::Object(shapes)]));
        }
        let shapes = Expr::Function(Function::returning(Vec::new(), Expr::Object(shapes), site));
        Ok(self.helper("$oneOf").call(vec![shapes]))
    }

    fn describe_all(&mut self, context: &Context, nodes: &[NodeId], describers: &mut Describers) -> Outcome<Vec<Expr>> {
        nodes.iter().map(|&node| self.describe(context, node, describers)).collect()
    }

    fn describe_parameter(
        &mut self,
        context: &Context,
        node: NodeId,
        deferred: bool,
        describers: &mut Describers,
    ) -> Outcome<Expr> {
        if !deferred {
            return self.describe(context, node, describers);
        }
        let result = self.describe(context, node, describers)?;
        Ok(self.compound(context, "$functionOf", vec![Expr::word("null"), result]))
    }

    fn compound(&mut self, context: &Context, helper: &'static str, mut parts: Vec<Expr>) -> Expr {
        if !context.is_argument {
            return self.helper(helper).call(parts);
        }
        parts.insert(0, self.helper(helper));
        self.helper("$shared").call(parts)
    }

    /// The runtime's description of a type.
    fn describe(&mut self, context: &Context, node: NodeId, describers: &mut Describers) -> Outcome<Expr> {
        self.nested(context.site, |translator| {
            crate::stack::grow(|| translator.describe_layer(context, node, describers))
        })
    }

    fn describe_layer(&mut self, context: &Context, node: NodeId, describers: &mut Describers) -> Outcome<Expr> {
        let (helper, arguments) = match &context.scheme[node] {
            _ if let Some((_, ident)) = context.parameters.iter().find(|(parameter, _)| *parameter == node) => {
                return Ok(Expr::Name(*ident));
            }
            _ if context.is_opaque && generic_parts(context.scheme, node).is_empty() => return Ok(self.helper("$any")),
            Node::Variable(variable) if variable.marks.equality => return Ok(self.helper("$comparable")),
            Node::Variable(_) | Node::Error => return Ok(self.helper("$any")),
            Node::Base(base) => {
                return Ok(self.helper(match base {
                    Base::Nat if self.boundary == Boundary::Plain => "$plainNat",
                    Base::Int if self.boundary == Boundary::Plain => "$plainInt",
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
            Node::List(element) => ("$listOf", vec![self.describe(context, *element, describers)?]),
            Node::Tuple(parts) => ("$tupleOf", vec![Expr::Array(self.describe_all(context, parts, describers)?)]),
            Node::Function { parameter, result, deferred } => (
                "$functionOf",
                vec![
                    self.describe_parameter(context, *parameter, *deferred, describers)?,
                    self.describe(context, *result, describers)?,
                ],
            ),
            Node::Record { fields, rest } => {
                let mut entries = Vec::new();
                for (label, field) in Node::visible(fields) {
                    entries.push(Expr::Array(vec![string(label), self.describe(context, field, describers)?]));
                }
                (
                    "$recordOf",
                    std::iter::once(Expr::Array(entries))
                        .chain(self.describe_all(context, rest.as_slice(), describers)?)
                        .collect(),
                )
            }
            Node::Data(name, _)
                if self.boundary == Boundary::Plain
                    && let Some(content) = plain::optional(context.scheme, node) =>
            {
                let none = self.program.types.data(name).first_tag;
                let some = self.tag_text(TagId::from_index(none.index() + 1));
                ("$optional", vec![self.describe(context, content, describers)?, self.atom(Atom::Tag(none)), some])
            }
            Node::Data(name, arguments) if let Some(collection) = name.collection() => {
                let mut arguments = self.describe_all(context, arguments, describers)?;
                if let Some(empty) = dictionaries(self.program).filter(|_| collection != BuiltIn::Array) {
                    arguments.extend([self.atom(Atom::Tag(empty)), self.order_table()]);
                }
                let helper = match collection {
                    BuiltIn::Dict => "$dictOf",
                    BuiltIn::Set => "$setOf",
                    _ => "$arrayOf",
                };
                (helper, arguments)
            }
            Node::Data(name, arguments) => {
                let declare = || (name.clone(), self.ident(&format!("{}$type", name.name), false), context.site);
                let describer = Expr::Name(describers.entry(Arc::as_ptr(name)).or_insert_with(declare).1);
                let context = Context { is_argument: true, is_opaque: false, ..context.clone() };
                return Ok(describer.call(self.describe_all(&context, arguments, describers)?));
            }
        };
        Ok(self.compound(context, helper, arguments))
    }
}
