//! The TypeScript declarations of an entry: its exports, its public types, and what those mention.

mod names;
mod types;
mod variance;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use self::names::TypeNames;
use self::types::{Context, Maker, angled, closed_labels};
use self::variance::{Variance, Variances};
use super::{Boundary, plain, text};
use crate::ir::{Export, FileId, Program};
use crate::syntax::doc_comment;
use crate::types::{Base, DeclaredAlias, Module, Node, TypeName};

/// `None` if the entry makes nothing public.
pub fn declarations(program: &Program, entry: FileId, boundary: Boundary) -> Option<String> {
    let module = &program.modules[entry];
    let mut writer = Writer::new(program, module, boundary);
    writer.mention_public_types();
    let exports: Vec<String> = program.exports_of(entry).map(|(_, export)| writer.export(export)).collect();
    let mut types = Vec::new();
    while let Some((_, (name, _))) = writer.data_types.get_index(types.len()) {
        types.push(writer.data_type(&name.clone()));
    }
    let numbers = writer.numbers.into_iter().map(|(base, name)| number_type(base, &name));
    let all: Vec<String> = numbers.chain(types).chain(writer.alias_texts).chain(exports).collect();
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

type Aliases<'p> = Vec<(&'p Module, &'p DeclaredAlias)>;

struct Writer<'p> {
    program: &'p Program,
    module: &'p Module,
    boundary: Boundary,
    names: TypeNames<'p>,
    variances: Variances<'p>,
    /// The declared types and the number types that have been mentioned, each with its name here.
    data_types: IndexMap<*const TypeName, (Arc<TypeName>, String)>,
    numbers: BTreeMap<Base, String>,
    /// Every alias of the program, by its name; the likeliest first.
    aliases: FxHashMap<&'p str, Aliases<'p>>,
    /// The public ones that stand for one closed record, by its labels.
    records: FxHashMap<Vec<Box<str>>, Aliases<'p>>,
    /// Those that have been mentioned: their names for what the module makes, and for what a caller does.
    alias_names: FxHashMap<*const DeclaredAlias, [String; 2]>,
    alias_texts: Vec<String>,
    /// Those whose definitions are being written.
    expanding: Vec<*const DeclaredAlias>,
}

impl<'p> Writer<'p> {
    fn new(program: &'p Program, module: &'p Module, boundary: Boundary) -> Self {
        let (mut aliases, mut records) = (FxHashMap::<_, Aliases>::default(), FxHashMap::<_, Aliases>::default());
        let others = program.modules.iter().rev().map(|(_, home)| &**home).filter(|home| !std::ptr::eq(*home, module));
        for home in std::iter::once(module).chain(others) {
            for alias in home.facts.aliases.iter().rev() {
                let name = &home.tree[alias.name.symbol];
                aliases.entry(name).or_default().push((home, alias));
                if alias.is_row.is_empty() && home.is_public_type(name, alias.name.span) {
                    let scheme = home.definition_of(alias);
                    let labels = closed_labels(&scheme[scheme[scheme.root()].parts()[0]]);
                    labels.into_iter().for_each(|labels| records.entry(labels).or_default().push((home, alias)));
                }
            }
        }
        Self {
            program,
            module,
            boundary,
            names: TypeNames::new(program, module),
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

    fn mention_public_types(&mut self) {
        let module = self.module;
        for data in module.facts.data_types.iter().filter(|data| module.is_public_type(&data.name.name, data.name.span))
        {
            self.type_name(&data.name);
        }
        for alias in &module.facts.aliases {
            if module.is_public_type(&module.tree[alias.name.symbol], alias.name.span) {
                self.alias_name(module, alias, Maker::Module);
            }
        }
    }

    fn export(&mut self, export: &Export) -> String {
        let mut context = Context::new(&export.scheme, []);
        let (parameters, result) = export.scheme.split_function(export.parameters.len());
        let (local, name) = (text::identifier(&export.name), &*export.name);
        let declaration = if parameters.is_empty() && !export.deferred {
            format!("const {local}: {}", self.write(&mut context, result, Maker::Module))
        } else {
            let generics = self.generics(&mut context, &parameters, result);
            let parameters = self.parameters(&mut context, &parameters, &export.parameters, Maker::Caller);
            format!("function {local}{generics}({parameters}): {}", self.result(&mut context, result, Maker::Module))
        };
        let doc = export.doc.as_deref().map(|doc| text::doc_comment(doc) + "\n").unwrap_or_default();
        if local == name {
            return format!("{doc}export declare {declaration};\n");
        }
        format!("{doc}declare {declaration};\nexport {{ {local} as {} }};\n", text::key(name))
    }

    fn type_parameters(&self, count: usize) -> Vec<String> {
        (0..count).map(|index| self.names.parameter(index)).collect()
    }

    fn data_type(&mut self, name: &Arc<TypeName>) -> String {
        let (data, parameters) = (&self.program.types.data(name).declaration, self.type_parameters(name.arity));
        let (own, is_ours) = (self.type_name(name), Arc::ptr_eq(&name.file, &self.module.file));
        let mut out = if is_ours { doc_at(self.module, name.span.start) } else { String::new() };
        _ = write!(out, "export type {own}{} =", angled(&parameters));
        if name.is_opaque {
            // No value has such a field, and each entry that mentions the type gives it the same one.
            let brand = text::string(&format!("opaque {} of {}", name.name, self.program.portable_name(&name.file)));
            let uses = parameters.iter().zip(self.variances.of(name)).map(|(parameter, variance)| match variance {
                Variance { takes: false, .. } => format!(", {parameter}"),
                Variance { gives: false, .. } => format!(", (value: {parameter}) => void"),
                _ => format!(", (value: {parameter}) => {parameter}"),
            });
            _ = write!(out, " {{ readonly {brand}: [never{}] }}", uses.collect::<String>());
        } else if self.boundary == Boundary::Plain && plain::is_enumeration(data) {
            data.constructors
                .iter()
                .for_each(|constructor| _ = write!(out, "\n  | {}", text::string(&constructor.name)));
        } else {
            for constructor in &data.constructors {
                let (arguments, variables) = constructor.scheme.split_constructor(constructor.arity);
                let mut context = Context::new(&constructor.scheme, variables.iter().copied().zip(parameters.clone()));
                _ = write!(out, "\n  | {{ tag: {}", text::string(&constructor.name));
                for (index, argument) in arguments.into_iter().enumerate() {
                    _ = write!(out, "; _{index}: {}", self.write(&mut context, argument, Maker::Module));
                }
                out += " }";
            }
        }
        // Such a type has also been known by the name that a variable would get.
        let earlier = Some(text::identifier(&name.name)).filter(|_| text::is_reserved(&own));
        out + ";\n" + &earlier.map(|earlier| format!("export type {{ {own} as {earlier} }};\n")).unwrap_or_default()
    }

    fn type_name(&mut self, name: &Arc<TypeName>) -> String {
        let is_own = Arc::ptr_eq(&name.file, &self.module.file) && self.module.is_public_type(&name.name, name.span);
        let declare = || (name.clone(), self.names.take(&name.name, is_own));
        self.data_types.entry(Arc::as_ptr(name)).or_insert_with(declare).1.clone()
    }

    fn number_name(&mut self, base: Base) -> String {
        self.numbers.entry(base).or_insert_with(|| self.names.of_number(base)).clone()
    }

    /// What an alias stands for, where its parameters are these types.
    fn expansion(&mut self, home: &Module, alias: &DeclaredAlias, arguments: &[String], maker: Maker) -> String {
        let scheme = home.definition_of(alias);
        let Node::Tuple(parts) = &scheme[scheme.root()] else {
            unreachable!("an alias is its parameters and its body")
        };
        let mut context = Context::new(&scheme, parts.iter().copied().zip(arguments.iter().cloned()));
        let body = parts[arguments.len()];
        self.expanding.push(alias);
        let text = self.write_expanded(&mut context, body, maker);
        self.expanding.pop();
        text
    }

    /// A caller may pass more than it gets, such as a read-only array. Then the alias has a second name.
    fn alias_name(&mut self, home: &Module, alias: &DeclaredAlias, maker: Maker) -> String {
        let key = std::ptr::from_ref(alias);
        if !self.alias_names.contains_key(&key) {
            let (name, parameters) = (&home.tree[alias.name.symbol], self.type_parameters(alias.is_row.len()));
            let own =
                self.names.take(name, std::ptr::eq(home, self.module) && home.is_public_type(name, alias.name.span));
            let [given, taken] =
                [Maker::Module, Maker::Caller].map(|maker| self.expansion(home, alias, &parameters, maker));
            let declare = |name: &str, text: &str| format!("export type {name}{} = {text};\n", angled(&parameters));
            self.alias_texts.push(doc_at(home, alias.name.span.start) + &declare(&own, &given));
            let input = if taken == given { own.clone() } else { self.names.take(&format!("{name}Input"), false) };
            let doc = format!("/** What is accepted for `{own}`. */\n");
            self.alias_texts.extend((taken != given).then(|| doc + &declare(&input, &taken)));
            self.alias_names.insert(key, [own, input]);
        }
        self.alias_names[&key][usize::from(maker == Maker::Caller)].clone()
    }
}

/// The comment on the item at `offset`, and a line break.
fn doc_at(module: &Module, offset: u32) -> String {
    let item = module.tree.item_at(offset);
    let doc = item.and_then(|item| doc_comment(&module.file.text, &module.tree, item.span.start));
    doc.map(|doc| text::doc_comment(&doc) + "\n").unwrap_or_default()
}
