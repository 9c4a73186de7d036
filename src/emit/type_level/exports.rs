//! The types that people use: `Output`, and one for each `pub let`, with descriptions of its
//! parameters' types by which `runtime/boundary.ts` reads the arguments.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::operation::{lacking, unsupported};
use super::print::generic;
use super::{Refusal, value};
use crate::arena::Id;
use crate::diagnostic::ProgramProblem;
use crate::emit::js::text;
use crate::ir::{Export, ExportId, Extra, Program, SiteId};
use crate::limits;
use crate::types::{Base, Constructor, Node, NodeId, Scheme};

pub struct Exports {
    pub code: String,
    /// Whether an argument can hold a string.
    pub takes_text: bool,
}

pub fn exports(program: &Program) -> Result<Exports, Refusal> {
    let mut code = "/** The lines that the program prints. */\nexport type Output = $Output<$Main>;\n\n".to_owned();
    let mut writer = Writer { program, data_types: IndexSet::new(), declared: 0, takes_text: false };
    let mut owners = FxHashMap::from_iter([("Output".to_owned(), None)]);
    for (id, export) in program.exports.iter() {
        let name = pascal_case(&export.name);
        if let Some(other) = owners.insert(name.clone(), Some(export.name.to_string())) {
            return Err(Refusal(export.site, ProgramProblem::TypeNameTaken { name, other }));
        }
        code += &writer.export(id, export, &name)?;
        writer.declare_data_types(export.site, &mut code)?;
    }
    Ok(Exports { code, takes_text: writer.takes_text })
}

/// `is_prime` as `IsPrime`. A prime becomes `$`.
fn pascal_case(name: &str) -> String {
    let capitalized = |word: &str| {
        let mut characters = word.chars();
        characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect::<String>()
    };
    let joined = text::escaped(&name.split('_').map(capitalized).collect::<String>());
    if joined.starts_with(unicode_ident::is_xid_start) { joined } else { format!("_{joined}") }
}

/// The member that describes a constructor, given the descriptions of its arguments.
pub fn constructor_member(constructor: &Constructor, position: usize, arguments: Vec<String>) -> String {
    let fields = fields(arguments.into_iter().enumerate().map(|(index, ty)| (format!("_{index}"), ty)));
    format!("  {}: [\"{}\", {fields}];\n", text::string(&constructor.name), value::digits(position))
}

fn fields(fields: impl IntoIterator<Item = (String, String)>) -> String {
    let pairs: Vec<_> = fields.into_iter().map(|(label, ty)| format!("[{}, {ty}]", text::string(&label))).collect();
    format!("[{}]", pairs.join(", "))
}

struct Writer<'p> {
    program: &'p Program,
    /// The declared types that parameters mention, as positions among the program's.
    data_types: IndexSet<usize>,
    /// How many of `data_types` have been written.
    declared: usize,
    takes_text: bool,
}

#[derive(Clone, Copy)]
struct Context<'s> {
    scheme: &'s Scheme,
    /// Inside a declared type, its parameters.
    parameters: &'s [NodeId],
    depth: usize,
    site: SiteId,
}

impl Writer<'_> {
    /// An export takes as many arguments as its type allows, since a function is no result.
    fn export(&mut self, id: ExportId, export: &Export, name: &str) -> Result<String, Refusal> {
        let context = Context { scheme: &export.scheme, parameters: &[], depth: 0, site: export.site };
        let (types, _) = export.scheme.split_function(usize::MAX);
        let names = parameter_names(export, types.len());
        let is_unit = |(node, _): &&(NodeId, bool)| matches!(export.scheme[*node], Node::Base(Base::Unit));
        let required = types.len() - types.iter().rev().take_while(is_unit).count();

        let (mut described, mut arguments) = (Vec::new(), Vec::new());
        if export.deferred {
            described.push(("$".to_owned(), "\"Unit\"".to_owned()));
            arguments.push("$: undefined".to_owned());
        }
        for (name, &(node, deferred)) in names.iter().zip(&types) {
            let ty = self.describe(context, node)?;
            described.push((name.clone(), if deferred { format!("[\"deferred\", {ty}]") } else { ty }));
            arguments.push(format!("{name}: {name}"));
        }
        let (address, described, arguments) = (value::address(id.index()), fields(described), arguments.join("; "));
        let mut body = format!("$Call<\"{address}\", \"{name}\", {described}, {{{arguments}}}>");
        if !names.is_empty() {
            // The condition keeps `tsc` from starting before it has the arguments.
            body = format!(
                "[{}] extends [{}] ? {body} : never",
                names.join(", "),
                vec!["unknown"; names.len()].join(", ")
            );
        }
        let declare =
            |(index, name): (usize, &String)| format!("{name}{}", if index < required { "" } else { " = undefined" });
        let doc = export.doc.as_deref().map(|doc| text::doc_comment(doc) + "\n").unwrap_or_default();
        Ok(format!("{doc}export type {} =\n  {body};\n\n", generic(name, names.iter().enumerate().map(declare))))
    }

    /// Writes an interface for each declared type that has been mentioned and has none yet.
    fn declare_data_types(&mut self, site: SiteId, out: &mut String) -> Result<(), Refusal> {
        while let Some(&index) = self.data_types.get_index(self.declared) {
            self.declared += 1;
            let data = &self.program.types[<crate::ir::DataId as crate::arena::Id>::from_index(index)].declaration;
            let parameters = (0..data.name.arity).map(|position| format!("T{position}"));
            _ = writeln!(out, "interface {} {{", generic(&format!("data${index}$"), parameters));
            for (position, constructor) in data.constructors.iter().enumerate() {
                let (arguments, parameters) = constructor.scheme.split_constructor(constructor.arity);
                let context = Context { scheme: &constructor.scheme, parameters, depth: 0, site };
                *out += &constructor_member(constructor, position, self.describe_all(context, &arguments)?);
            }
            *out += "}\n\n";
        }
        Ok(())
    }

    fn describe_all(&mut self, context: Context, nodes: &[NodeId]) -> Result<Vec<String>, Refusal> {
        nodes.iter().map(|&node| self.describe(context, node)).collect()
    }

    fn describe(&mut self, context: Context, node: NodeId) -> Result<String, Refusal> {
        if context.depth > limits::TYPE_LEVEL_PARAMETER_DEPTH {
            let what = "the type of a parameter of this is nested too deeply";
            return Err(Refusal(context.site, ProgramProblem::TooLargeForTypes { what }));
        }
        if let Some(position) = context.parameters.iter().position(|&parameter| parameter == node) {
            return Ok(format!("T{position}"));
        }
        let (inner, node) = (Context { depth: context.depth + 1, ..context }, &context.scheme[node]);
        self.takes_text |=
            matches!(node, Node::Variable(_) | Node::Base(Base::String) | Node::Record { rest: Some(_), .. });
        Ok(match node {
            Node::Variable(_) | Node::Error => text::string("any"),
            Node::Function { .. } => text::string("function"),
            Node::Base(Base::Float | Base::Rational) => return Err(lacking(Extra::Fraction, context.site)),
            Node::Data(name, _) if name.collection().is_some() => return Err(lacking(Extra::Collection, context.site)),
            Node::Data(name, _) if name.is_opaque => {
                let covered = "Anyone could write such an argument as a type. Take what it is made from instead.";
                return Err(unsupported("a parameter of an opaque type", covered, context.site));
            }
            Node::Base(base) => text::string(base.name()),
            Node::List(element) => format!("[\"list\", {}]", self.describe(inner, *element)?),
            Node::Tuple(parts) => {
                let labels = (0..).map(|index: usize| index.to_string());
                format!("[\"tuple\", {}]", fields(labels.zip(self.describe_all(inner, parts)?)))
            }
            Node::Record { fields: all, rest } => {
                let (labels, nodes): (Vec<_>, Vec<_>) = Node::visible(all).unzip();
                let visible = fields(labels.into_iter().map(str::to_owned).zip(self.describe_all(inner, &nodes)?));
                let others = match rest {
                    Some(rest) => self.describe(inner, *rest)?,
                    None => "0".to_owned(),
                };
                format!("[\"record\", {visible}, {others}]")
            }
            Node::Data(name, arguments) => {
                let index = crate::arena::Id::index(self.program.types.data_id(name));
                self.data_types.insert(index);
                let constructors = generic(&format!("data${index}$"), self.describe_all(inner, arguments)?);
                format!("[\"data\", {constructors}, {}]", text::string(&name.name))
            }
        })
    }
}

/// The names in the source where there are any, all different.
fn parameter_names(export: &Export, count: usize) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |index: usize| {
        let mut name = export.parameters.get(index).map_or(format!("Argument{}", index + 1), |name| pascal_case(name));
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    (0..count).map(name).collect()
}
