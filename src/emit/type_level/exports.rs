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
use crate::ir::{Boundary, DataId, Export, ExportId, Extra, Form, Forms, Program, SiteId, TagId, TypeId};
use crate::limits;
use crate::types::Base;

pub struct Exports {
    pub code: String,
    /// Whether an argument can hold a string.
    pub takes_text: bool,
}

pub fn exports(program: &Program) -> Result<Exports, Refusal> {
    let mut code = "/** The lines that the program prints. */\nexport type Output = $Output<$Main>;\n\n".to_owned();
    let mut writer = Writer {
        forms: Forms { program, boundary: Boundary::Exact },
        data_types: IndexSet::new(),
        declared: 0,
        takes_text: false,
    };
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
pub fn constructor_member(program: &Program, tag: TagId, arguments: Vec<String>) -> String {
    let fields = fields(arguments.into_iter().enumerate().map(|(index, ty)| (format!("_{index}"), ty)));
    let (name, position) = (text::string(&program.names[program[tag].name]), value::digits(program[tag].index));
    format!("  {name}: [\"{position}\", {fields}];\n")
}

fn fields(fields: impl IntoIterator<Item = (String, String)>) -> String {
    let pairs: Vec<_> = fields.into_iter().map(|(label, ty)| format!("[{}, {ty}]", text::string(&label))).collect();
    format!("[{}]", pairs.join(", "))
}

struct Writer<'p> {
    forms: Forms<'p>,
    /// The declared types that parameters mention.
    data_types: IndexSet<DataId>,
    /// How many of `data_types` have been written.
    declared: usize,
    takes_text: bool,
}

#[derive(Clone, Copy)]
struct Context {
    /// Whether the type is inside a declared type, whose parameters its variables then are.
    is_declared: bool,
    depth: usize,
    site: SiteId,
}

impl Writer<'_> {
    /// An export takes as many arguments as its type allows, since a function is no result.
    fn export(&mut self, id: ExportId, export: &Export, name: &str) -> Result<String, Refusal> {
        let context = Context { is_declared: false, depth: 0, site: export.site };
        if self.forms.crossing(export.ty).any(|form| matches!(form, Form::Converted { .. })) {
            let covered = "Use its outside form in the export, and call its `read` or `write`.";
            return Err(unsupported("an export with a `Date` or another type with a conversion", covered, export.site));
        }
        let (types, _) = self.forms.signature(export.ty, usize::MAX);
        let names = parameter_names(export, types.len());
        // A deferred argument is written as its value here, so a deferred `()` can be left out too.
        let required = self.forms.required(&Vec::from_iter(types.iter().map(|&(ty, _)| (ty, false))));

        let (mut described, mut arguments) = (Vec::new(), Vec::new());
        if export.deferred {
            described.push(("$".to_owned(), "\"Unit\"".to_owned()));
            arguments.push("$: undefined".to_owned());
        }
        for (name, &(ty, deferred)) in names.iter().zip(&types) {
            let ty = self.describe(context, ty)?;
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
        let (program, context) = (self.forms.program, Context { is_declared: true, depth: 0, site });
        while let Some(&data) = self.data_types.get_index(self.declared) {
            self.declared += 1;
            let parameters = (0..program.types[data].name().arity).map(|position| format!("T{position}"));
            _ = writeln!(out, "interface {} {{", generic(&format!("data${}$", data.index()), parameters));
            for tag in program.types[data].tags() {
                *out += &constructor_member(program, tag, self.describe_all(context, &program[tag].arguments)?);
            }
            *out += "}\n\n";
        }
        Ok(())
    }

    fn describe_all(&mut self, context: Context, types: &[TypeId]) -> Result<Vec<String>, Refusal> {
        types.iter().map(|&ty| self.describe(context, ty)).collect()
    }

    fn describe(&mut self, context: Context, ty: TypeId) -> Result<String, Refusal> {
        if context.depth > limits::TYPE_LEVEL_PARAMETER_DEPTH {
            let what = "the type of a parameter of this is nested too deeply";
            return Err(Refusal(context.site, ProgramProblem::TooLargeForTypes { what }));
        }
        let (program, inner, form) =
            (self.forms.program, Context { depth: context.depth + 1, ..context }, self.forms.of(ty));
        if let (Form::Variable { index, .. }, true) = (&form, context.is_declared) {
            return Ok(format!("T{index}"));
        }
        self.takes_text |=
            matches!(form, Form::Variable { .. } | Form::Scalar(Base::String) | Form::Record { rest: Some(_), .. });
        Ok(match form {
            Form::Variable { .. } => text::string("any"),
            Form::Function { .. } => text::string("function"),
            Form::Scalar(Base::Float | Base::Rational) => return Err(lacking(Extra::Fraction, context.site)),
            Form::Array(_) | Form::Set(_) | Form::Dict { .. } => return Err(lacking(Extra::Collection, context.site)),
            Form::Handle(..) => {
                let covered = "Anyone could write such an argument as a type. Take what it is made from instead.";
                return Err(unsupported("a parameter of an opaque type", covered, context.site));
            }
            Form::Scalar(base) => text::string(base.name()),
            Form::List(element) => format!("[\"list\", {}]", self.describe(inner, element)?),
            Form::Tuple(parts) => {
                let labels = (0..).map(|index: usize| index.to_string());
                format!("[\"tuple\", {}]", fields(labels.zip(self.describe_all(inner, &parts)?)))
            }
            Form::Record { fields: all, rest } => {
                let (labels, types): (Vec<_>, Vec<_>) =
                    all.into_iter().map(|(label, ty)| (program.names[label].to_owned(), ty)).unzip();
                let visible = fields(labels.into_iter().zip(self.describe_all(inner, &types)?));
                let others = rest.map_or(Ok("0".to_owned()), |rest| self.describe(inner, rest))?;
                format!("[\"record\", {visible}, {others}]")
            }
            Form::Tagged(data, arguments) => {
                self.data_types.insert(data);
                let constructors = generic(&format!("data${}$", data.index()), self.describe_all(inner, &arguments)?);
                format!("[\"data\", {constructors}, {}]", text::string(&program.types[data].name().name))
            }
            Form::SafeInteger(_) | Form::Optional(..) | Form::Enumeration(..) | Form::Converted { .. } => {
                unreachable!("the type level has exact forms, and has refused conversions")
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
