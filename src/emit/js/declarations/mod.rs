//! The TypeScript declarations of an entry: its exports, its public types, and what those mention.

mod asynchronous;
mod names;
mod types;
mod variance;

use std::collections::BTreeMap;
use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use self::names::TypeNames;
use self::types::{Context, Maker, angled, object};
use self::variance::{Variance, Variances};
use super::{JavaScriptOptions, text};
use crate::ir::{AliasId, DataId, Export, FileId, Form, Forms, Heading, Program, Type, TypeId, TypeRef};
use crate::source::SourceFile;
use crate::types::Base;

/// The name of the unique symbol that tells the handles of one build from those of any other.
const BUILD: &str = "$build";

const ASYNC_COMMENT: &str = "/** The same as a promise. Any callback may return one too. */";

/// The declarations of the runtime that several `entries` share, if their handles need any.
pub fn runtime_declarations<'e>(mut entries: impl Iterator<Item = &'e str>) -> Option<String> {
    entries
        .any(|text| text.starts_with("import type"))
        .then(|| format!("export declare const {BUILD}: unique symbol;\n"))
}

/// `None` if the entry makes nothing public. With several entries, `runtime` is the path to what they share.
pub fn declarations(
    program: &Program,
    entry: FileId,
    runtime: Option<&str>,
    options: &JavaScriptOptions,
) -> Option<String> {
    let mut writer = Writer::new(program, entry, options);
    writer.mention_public_types();
    let exports: Vec<String> = program.exports_of(entry).map(|(_, export)| writer.export(export)).collect();
    let mut types = Vec::new();
    while let Some((&(data, maker, is_async), _)) = writer.data_types.get_index(types.len()) {
        types.push(writer.data_type(data, maker, is_async));
    }
    types.extend(writer.awaitable_type());
    let numbers = writer.numbers.into_iter().map(|(base, name)| number_type(base, &name));
    let build = writer.mentions_build.then(|| match runtime {
        Some(path) => format!("import type {{ {BUILD} }} from {};\n", text::string(path)),
        None => format!("declare const {BUILD}: unique symbol;\nexport {{}};\n"),
    });
    let all: Vec<String> =
        build.into_iter().chain(numbers).chain(types).chain(writer.alias_texts).chain(exports).collect();
    (!all.is_empty()).then(|| all.join("\n"))
}

fn number_type(base: Base, name: &str) -> String {
    let (doc, definition) = match base {
        Base::Nat => (
            "A natural number: a `number` up to 2^53 - 1, and a `bigint` above. Either is accepted.",
            "number | bigint",
        ),
        Base::Int => (
            "A whole number: a `number` up to ±(2^53 - 1), and a `bigint` beyond. Either is accepted.",
            "number | bigint",
        ),
        _ => (
            "An exact fraction, such as `\"0.19\"` or `\"1/3\"`. A finite `number` or a `bigint` is also accepted.",
            "string",
        ),
    };
    format!("/** {doc} */\nexport type {name} = {definition};\n")
}

/// A hash of a file that is the same on every platform, whatever ends its lines. It is 64-bit FNV-1a.
fn fingerprint(file: &SourceFile) -> u64 {
    let bytes = file.text.bytes().filter(|&byte| byte != b'\r');
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// A JSDoc comment and a line break, or nothing.
fn comment(doc: Option<&str>) -> String {
    doc.map(|doc| text::doc_comment(doc) + "\n").unwrap_or_default()
}

fn input_comment(name: &str) -> String {
    format!("/** What is accepted for `{name}`. */\n")
}

struct Writer<'p> {
    program: &'p Program,
    forms: Forms<'p>,
    entry: FileId,
    is_incremental: bool,
    is_async: bool,
    /// The name of the type of what a callback returns in an asynchronous call, once that is mentioned.
    awaitable: Option<String>,
    /// Whether some brand has [`BUILD`] in it.
    mentions_build: bool,
    names: TypeNames<'p>,
    variances: Variances<'p>,
    /// The declared types that have been mentioned, each with its name here. One has a second entry if a caller
    /// may pass more than the module gives, and further ones if it holds functions in an asynchronous call.
    data_types: IndexMap<(DataId, Maker, bool), String>,
    /// The number types that have been mentioned, each with its name here.
    numbers: BTreeMap<Base, String>,
    /// Every alias of the program, by its name. The entry's own come first, and then the latest.
    aliases: FxHashMap<&'p str, Vec<AliasId>>,
    /// The first public alias that stands for each closed record.
    records: FxHashMap<TypeId, AliasId>,
    /// The aliases that have been mentioned, each with its names for the two [`Maker`]s.
    alias_names: FxHashMap<AliasId, [String; 2]>,
    alias_texts: Vec<String>,
    /// The aliases whose definitions are being written.
    expanding: Vec<AliasId>,
}

impl<'p> Writer<'p> {
    fn new(program: &'p Program, entry: FileId, options: &JavaScriptOptions) -> Self {
        let forms = Forms { program, boundary: options.boundary };
        let (mut aliases, mut records) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        let mut all: Vec<_> = program.written.aliases.iter().rev().collect();
        all.sort_by_key(|(_, alias)| alias.heading.file != entry);
        for (id, alias) in all {
            aliases.entry(&*alias.heading.name).or_default().push(id);
            let body = alias.body.id(program);
            let is_closed_record = matches!(program.types[body], Type::Record { rest: None, .. });
            if is_closed_record && alias.is_row.is_empty() && alias.heading.is_public {
                records.entry(body).or_insert(id);
            }
        }
        Self {
            program,
            forms,
            entry,
            is_incremental: options.is_incremental,
            is_async: options.is_async,
            awaitable: None,
            mentions_build: false,
            names: TypeNames::new(program, &program.modules[entry]),
            variances: Variances::new(program),
            data_types: IndexMap::new(),
            numbers: BTreeMap::new(),
            aliases,
            records,
            alias_names: FxHashMap::default(),
            alias_texts: Vec::new(),
            expanding: Vec::new(),
        }
    }

    fn is_exported(&self, heading: &Heading) -> bool {
        heading.is_public && heading.file == self.entry
    }

    fn mention_public_types(&mut self) {
        let written = &self.program.written;
        for (&data, declared) in &written.declared {
            if self.is_exported(&declared.heading) {
                self.type_name(data, Maker::Module);
            }
        }
        for (id, alias) in written.aliases.iter() {
            if self.is_exported(&alias.heading) {
                self.alias_name(id, Maker::Module);
            }
        }
    }

    fn export(&mut self, export: &Export) -> String {
        let mut context = Context::of_export(export);
        let (parameters, result) = self.forms.signature(export.written, export.parameters.len());
        let (local, name) = (text::identifier(&export.name), &*export.name);
        let has_async = self.is_async && self.forms.takes_function(export.ty);
        let mut declarations = Vec::new();
        if parameters.is_empty() && !export.deferred {
            context.is_async = has_async;
            declarations.push(format!("const {local}: {};", self.write(&mut context, result, Maker::Module)));
        } else {
            let generics = self.generics(&mut context, &parameters, result);
            let list = self.parameters(&mut context, &parameters, &export.parameters, Maker::Caller);
            let returned = self.result(&mut context, result, Maker::Module);
            declarations.push(format!("function {local}{generics}({list}): {returned};"));
            if has_async {
                let twin = self.async_method(&mut context, &generics, &parameters, &export.parameters, result);
                let twin = format!("\n{ASYNC_COMMENT}\nfunction {twin};").replace('\n', "\n  ");
                declarations.push(format!("namespace {local} {{{twin}\n}}"));
            }
        }
        let (doc, keyword) = (comment(export.doc.as_deref()), if local == name { "export " } else { "" });
        let declared: String = declarations.iter().map(|text| format!("{keyword}declare {text}\n")).collect();
        let renamed = (local != name).then(|| format!("export {{ {local} as {} }};\n", text::key(name)));
        doc + &declared + &renamed.unwrap_or_default()
    }

    fn type_parameters(&self, count: usize) -> Vec<String> {
        (0..count).map(|index| self.names.parameter(index)).collect()
    }

    /// The definition of a declared type, for the values that `maker` makes.
    ///
    /// A caller's value may give what a caller may pass, but must take what the module gives. So where the type
    /// both gives and takes a parameter, the caller's version has a second parameter for what it takes.
    fn data_type(&mut self, data: DataId, maker: Maker, is_async: bool) -> String {
        let (declared, variances) = (&self.program.written.declared[&data], self.variances.of(data));
        let mut parameters = self.type_parameters(variances.len());
        let mut variables = Vec::new();
        for (index, &variance) in variances.iter().enumerate() {
            let (given, mut taken) = (parameters[index].clone(), parameters[index].clone());
            if maker == Maker::Caller && variance == Variance::BOTH {
                taken = self.names.parameter(parameters.len());
                parameters.push(format!("{taken} = {given}"));
            }
            variables.push([given, taken]);
        }
        let (own, name) = (self.data_types[&(data, maker, is_async)].clone(), &declared.heading.name);
        let mut out = match maker {
            _ if is_async => self.async_comment(data, maker),
            Maker::Module => comment(declared.heading.doc.as_deref()),
            Maker::Caller => input_comment(&self.type_name(data, Maker::Module)),
        };
        _ = write!(out, "export type {own}{} =", angled(&parameters));
        let constructors = self.program.types[data].declaration.constructors.iter().zip(&declared.constructors);
        match self.forms.of_declared(data, variances) {
            Form::Handle(_, variances) => out += &self.brand(&declared.heading, &variables, &variances),
            Form::Converted { .. } => {
                let (outside, mut context) =
                    (declared.outside.expect("it has been written"), Context::of_definition(variables));
                let is_own = |ty| matches!(self.forms.of(ty), Form::Converted { data: other, .. } if other == data);
                match self.forms.of(outside) {
                    // TypeScript refuses `type T = Result<T, Nat>`, but allows the same with the variants written out.
                    Form::Tagged(outer, arguments) if self.forms.within(arguments.iter().copied()).any(is_own) => {
                        let spellings =
                            |&ty| [Maker::Caller, Maker::Module].map(|maker| self.write(&mut context, ty, maker));
                        let variables = arguments.iter().map(spellings).collect();
                        out += &self.variants(outer, variables, maker, is_async);
                    }
                    _ => _ = write!(out, " {}", self.write(&mut context, outside, maker)),
                }
            }
            Form::Enumeration(..) => constructors.for_each(|(constructor, (doc, _))| {
                out += &format!("\n{}| {}", comment(doc.as_deref()), text::string(&constructor.name))
                    .replace('\n', "\n  ");
            }),
            _ => out += &self.variants(data, variables, maker, is_async),
        }
        // A type whose name is reserved for variables is also exported under the name that a variable would get.
        let earlier = Some(text::identifier(name)).filter(|_| text::is_reserved(&own));
        out + ";\n" + &earlier.map(|earlier| format!("export type {{ {own} as {earlier} }};\n")).unwrap_or_default()
    }

    /// The union of a declared type's constructors, where its parameters are these `variables`.
    fn variants(&mut self, data: DataId, variables: Vec<[String; 2]>, maker: Maker, is_async: bool) -> String {
        let (program, mut context, mut out) = (self.program, Context::of_definition(variables), String::new());
        context.is_async = is_async;
        let written = &program.written.declared[&data].constructors;
        for (constructor, (doc, arguments)) in program.types[data].declaration.constructors.iter().zip(written) {
            // An editor shows a comment on a property, but none on a member of a union.
            let mut members = vec![(doc.as_deref(), format!("tag: {}", text::string(&constructor.name)))];
            for (index, &argument) in arguments.iter().enumerate() {
                members.push((None, format!("_{index}: {}", self.write(&mut context, argument, maker))));
            }
            _ = write!(out, "\n  | {}", object(&members).replace('\n', "\n    "));
        }
        out
    }

    /// The type of a handle: an object with a field that no value has. Its key is the build's own symbol, since a module
    /// refuses the handles of any other build. An incremental build has a hash of the type's file instead.
    fn brand(&mut self, heading: &Heading, variables: &[[String; 2]], variances: &[Variance]) -> String {
        let file = &*self.program.files[heading.file];
        let name = text::string(&format!("{} of {}", heading.name, self.program.portable_name(file)));
        self.mentions_build = !self.is_incremental;
        let key =
            if self.is_incremental { format!("\"opaque {:016x}\"", fingerprint(file)) } else { format!("[{BUILD}]") };
        let uses = variables.iter().zip(variances).map(|([given, taken], variance)| match variance {
            Variance { takes: false, .. } => format!(", {given}"),
            Variance { gives: false, .. } => format!(", (value: {taken}) => void"),
            _ => format!(", (value: {taken}) => {given}"),
        });
        format!(" {{ readonly {key}: [never, {name}{}] }}", uses.collect::<String>())
    }

    fn type_name(&mut self, data: DataId, maker: Maker) -> String {
        let heading = &self.program.written.declared[&data].heading;
        let is_exported = self.is_exported(heading);
        let declare = || match maker {
            Maker::Module => self.names.take(&heading.name, is_exported),
            Maker::Caller => self.names.take_input(&heading.name),
        };
        self.data_types.entry((data, maker, false)).or_insert_with(declare).clone()
    }

    fn number_name(&mut self, base: Base) -> String {
        self.numbers.entry(base).or_insert_with(|| self.names.of_number(base)).clone()
    }

    /// What an alias stands for, where its parameters are these types.
    fn expansion(&mut self, alias: AliasId, arguments: &[String], maker: Maker) -> String {
        let mut context = Context::of_definition(arguments.iter().map(|text| [text.clone(), text.clone()]).collect());
        self.expanding.push(alias);
        let text = self.write_expanded(&mut context, self.program.written.aliases[alias].body, maker);
        self.expanding.pop();
        text
    }

    /// A caller may pass more than it gets, such as a read-only array. Then the alias has a second name.
    fn alias_name(&mut self, id: AliasId, maker: Maker) -> String {
        if !self.alias_names.contains_key(&id) {
            let alias = &self.program.written.aliases[id];
            let (name, parameters) = (&alias.heading.name, self.type_parameters(alias.is_row.len()));
            let own = self.names.take(name, self.is_exported(&alias.heading));
            let [given, taken] = [Maker::Module, Maker::Caller].map(|maker| self.expansion(id, &parameters, maker));
            let declare = |name: &str, text: &str| format!("export type {name}{} = {text};\n", angled(&parameters));
            self.alias_texts.push(comment(alias.heading.doc.as_deref()) + &declare(&own, &given));
            let input = if taken == given { own.clone() } else { self.names.take(&format!("{name}Input"), false) };
            self.alias_texts.extend((taken != given).then(|| input_comment(&own) + &declare(&input, &taken)));
            self.alias_names.insert(id, [input, own]);
        }
        self.alias_names[&id][maker as usize].clone()
    }
}
