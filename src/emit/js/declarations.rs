//! The TypeScript declarations of a module's exports.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::text;
use crate::ir::{Export, Program};
use crate::stack;
use crate::types::{Base, Collection, Node, NodeId, Scheme, TypeName};

pub fn declarations(program: &Program) -> String {
    let mut writer = Writer {
        program,
        declared: IndexMap::new(),
        taken: ["Nat", "Omit"].map(String::from).into_iter().collect(),
        type_names: program.data_types.values().map(|(data, _)| &*data.name.name).collect(),
        numbers: BTreeMap::new(),
    };
    let exports: Vec<String> = program.exports.iter().map(|(_, export)| writer.export(export)).collect();
    let mut types = Vec::new();
    while let Some((_, (name, _))) = writer.declared.get_index(types.len()) {
        types.push(writer.data_type(&name.clone()));
    }
    let numbers = std::mem::take(&mut writer.numbers).into_iter().map(|(base, name)| number_type(base, &name));
    // Without this, a declaration file exports even what it does not mark.
    let private = writer.declared.values().any(|(name, _)| name.is_opaque).then(|| "export {};\n".to_owned());
    numbers.chain(types).chain(exports).chain(private).collect::<Vec<_>>().join("\n")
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

struct Writer<'p> {
    program: &'p Program,
    /// The declared types that the exports mention, each with its name in TypeScript.
    declared: IndexMap<*const TypeName, (Arc<TypeName>, String)>,
    taken: FxHashSet<String>,
    /// The names of all the program's types.
    type_names: FxHashSet<&'p str>,
    /// The number types that the exports mention, each with its name in TypeScript.
    numbers: BTreeMap<Base, String>,
}

/// Who makes a value: a caller may pass a read-only array, and gets one of its own.
#[derive(Clone, Copy, PartialEq)]
enum Maker {
    Caller,
    Module,
}

impl Maker {
    fn other(self) -> Self {
        if self == Self::Caller { Self::Module } else { Self::Caller }
    }
}

/// A type being written, and the names of the type parameters in scope.
struct Context<'s> {
    scheme: &'s Scheme,
    variables: FxHashMap<NodeId, String>,
}

impl Writer<'_> {
    fn export(&mut self, export: &Export) -> String {
        let mut context = Context { scheme: &export.scheme, variables: FxHashMap::default() };
        let (parameters, result) = export.scheme.split_function(export.parameters.len());
        let (local, name) = (text::identifier(&export.name), &*export.name);
        let declaration = if parameters.is_empty() && !export.deferred {
            format!("const {local}: {}", self.write(&mut context, result, Maker::Module))
        } else {
            let generics = self.generics(&mut context, export.scheme.root());
            let parameters = self.parameters(&mut context, &parameters, &export.parameters, Maker::Caller);
            format!("function {local}{generics}({parameters}): {}", self.result(&mut context, result, Maker::Module))
        };
        let doc = export.doc.as_deref().map(|doc| text::doc_comment(doc) + "\n").unwrap_or_default();
        if local == name {
            return format!("{doc}export declare {declaration};\n");
        }
        format!("{doc}declare {declaration};\nexport {{ {local} as {} }};\n", text::key(name))
    }

    fn data_type(&mut self, name: &Arc<TypeName>) -> String {
        let mut out = format!("export type {}", self.type_name(name));
        let parameters: Vec<String> = (0..name.arity).map(|index| self.parameter_name(index)).collect();
        out += &angled(&parameters);
        if name.is_opaque {
            // Nothing outside can name the symbol, so nothing outside can make the type.
            let brand = format!("{}$brand", self.type_name(name));
            return format!(
                "declare const {brand}: unique symbol;\n{out} = {{ readonly [{brand}]: [{}] }};\n",
                parameters.join(", ")
            );
        }
        out += " =";
        for constructor in &self.program.data_type(name).0.constructors {
            let (arguments, variables) = constructor.scheme.split_constructor(constructor.arity);
            let mut context = Context {
                scheme: &constructor.scheme,
                variables: variables.iter().copied().zip(parameters.clone()).collect(),
            };
            _ = write!(out, "\n  | {{ tag: {}", text::string(&constructor.name));
            for (index, argument) in arguments.into_iter().enumerate() {
                _ = write!(out, "; _{index}: {}", self.write(&mut context, argument, Maker::Module));
            }
            out += " }";
        }
        out + ";\n"
    }

    fn type_name(&mut self, name: &Arc<TypeName>) -> String {
        let declare = || {
            let base = text::identifier(&name.name);
            let mut numbered = (0..).map(|number| if number == 0 { base.clone() } else { format!("{base}${number}") });
            (name.clone(), numbered.find(|candidate| self.taken.insert(candidate.clone())).unwrap_or(base.clone()))
        };
        self.declared.entry(Arc::as_ptr(name)).or_insert_with(declare).1.clone()
    }

    /// A program's own `Int` or `Rational` keeps the name.
    fn number_name(&mut self, base: Base) -> String {
        let prefix = if base != Base::Nat && self.type_names.contains(base.name()) { "$" } else { "" };
        self.numbers.entry(base).or_insert_with(|| format!("{prefix}{}", base.name())).clone()
    }

    /// `A`, `B` and so on, kept apart from the names of declared types.
    fn parameter_name(&self, index: usize) -> String {
        let letter = char::from(b'A' + (index % 26) as u8);
        let name = if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) };
        if self.type_names.contains(&*name) { format!("${name}") } else { name }
    }

    /// Brings the variables of `node` that are not yet in scope into scope, as type parameters.
    fn generics(&mut self, context: &mut Context, node: NodeId) -> String {
        let (mut fresh, mut pending, mut seen) = (Vec::new(), vec![node], FxHashSet::default());
        while let Some(node) = pending.pop() {
            if matches!(context.scheme[node], Node::Variable(_)) && !context.variables.contains_key(&node) {
                fresh.push(self.parameter_name(context.variables.len()));
                context.variables.extend(fresh.last().map(|name| (node, name.clone())));
            } else if seen.insert(node) {
                pending.extend(context.scheme[node].parts().into_iter().rev());
            }
        }
        angled(&fresh)
    }

    fn parameters(
        &mut self,
        context: &mut Context,
        types: &[(NodeId, bool)],
        names: &[Box<str>],
        maker: Maker,
    ) -> String {
        let is_unit =
            |&(node, deferred): &(NodeId, bool)| !deferred && matches!(context.scheme[node], Node::Base(Base::Unit));
        let required = types.len() - types.iter().rev().take_while(|ty| is_unit(ty)).count();
        let mut used = FxHashSet::default();
        let parameter = |(index, (&(node, deferred), name)): (usize, (_, &str))| {
            let name = text::identifier(name)
                + &if used.insert(name.to_owned()) { String::new() } else { format!("${index}") };
            match (deferred, index < required) {
                (true, _) => format!("{name}: () => {}", self.result(context, node, maker)),
                (false, true) => format!("{name}: {}", self.write(context, node, maker)),
                (false, false) => format!("{name}?: undefined"),
            }
        };
        types.iter().zip(names.iter().map(AsRef::as_ref)).enumerate().map(parameter).collect::<Vec<_>>().join(", ")
    }

    fn result(&mut self, context: &mut Context, node: NodeId, maker: Maker) -> String {
        if matches!(context.scheme[node], Node::Base(Base::Unit)) {
            "void".to_owned()
        } else {
            self.write(context, node, maker)
        }
    }

    fn all(&mut self, context: &mut Context, nodes: &[NodeId], maker: Maker) -> Vec<String> {
        nodes.iter().map(|&node| self.write(context, node, maker)).collect()
    }

    fn array(&mut self, context: &mut Context, element: NodeId, maker: Maker) -> String {
        let (readonly, text) =
            (if maker == Maker::Caller { "readonly " } else { "" }, self.write(context, element, maker));
        let is_open = matches!(context.scheme[element], Node::Function { .. } | Node::Record { rest: Some(_), .. })
            || text.ends_with("| bigint")
            || text.contains("> | { readonly [key: string]")
            || text.starts_with("readonly ");
        if is_open { format!("{readonly}({text})[]") } else { format!("{readonly}{text}[]") }
    }

    fn collection(&mut self, context: &mut Context, kind: Collection, arguments: &[NodeId], maker: Maker) -> String {
        let name = match kind {
            Collection::Array => return self.array(context, arguments[0], maker),
            Collection::Dict => "Map",
            Collection::Set => "Set",
        };
        let name = if maker == Maker::Caller { format!("Readonly{name}") } else { name.to_owned() };
        let is_hidden =
            self.program.data_types.values().any(|(data, _)| *data.name.name == name && !data.name.file.is_library);
        let (scope, written) = (if is_hidden { "globalThis." } else { "" }, self.all(context, arguments, maker));
        let own = format!("{scope}{name}{}", angled(&written));
        match (&context.scheme[arguments[0]], &written[..]) {
            (Node::Base(Base::String), [_, value]) if maker == Maker::Caller => {
                format!("{own} | {{ readonly [key: string]: {value} }}")
            }
            _ => own,
        }
    }

    fn write(&mut self, context: &mut Context, node: NodeId, maker: Maker) -> String {
        let readonly = if maker == Maker::Caller { "readonly " } else { "" };
        stack::grow(|| match &context.scheme[node] {
            // Outside any function, no value can have the type of a variable.
            Node::Variable(_) | Node::Error => context.variables.get(&node).map_or("never", String::as_str).to_owned(),
            Node::Base(Base::Rational) if maker == Maker::Caller => {
                self.number_name(Base::Rational) + " | number | bigint"
            }
            Node::Base(base @ (Base::Nat | Base::Int | Base::Rational)) => self.number_name(*base),
            Node::Base(Base::Float) => "number".to_owned(),
            Node::Base(Base::Bool) => "boolean".to_owned(),
            Node::Base(Base::String) => "string".to_owned(),
            Node::Base(Base::Unit) => "undefined".to_owned(),
            Node::List(element) => self.array(context, *element, maker),
            Node::Data(name, arguments) if let Some(collection) = name.collection() => {
                self.collection(context, collection, arguments, maker)
            }
            Node::Tuple(parts) => format!("{readonly}[{}]", self.all(context, parts, maker).join(", ")),
            Node::Data(name, arguments) => self.type_name(name) + &angled(&self.all(context, arguments, maker)),
            Node::Function { parameter, result, deferred } => {
                let outer = context.variables.clone();
                let generics = self.generics(context, node);
                let parameter = self.parameters(context, &[(*parameter, *deferred)], &["value".into()], maker.other());
                let text = format!("{generics}({parameter}) => {}", self.result(context, *result, maker));
                context.variables = outer;
                text
            }
            Node::Record { fields, rest } => {
                let own: Vec<_> = Node::visible(fields)
                    .map(|(label, field)| format!("{}: {}", text::key(label), self.write(context, field, maker)))
                    .collect();
                let own = if own.is_empty() { "object".to_owned() } else { format!("{{ {} }}", own.join("; ")) };
                let labels: Vec<_> = Node::visible(fields).map(|(label, _)| text::string(label)).collect();
                match rest.and_then(|rest| context.variables.get(&rest)) {
                    // The row variable is inferred as the caller's whole record.
                    Some(rest) if maker == Maker::Module && !labels.is_empty() => {
                        format!("{own} & Omit<{rest}, {}>", labels.join(" | "))
                    }
                    Some(rest) => format!("{own} & {rest}"),
                    None => own,
                }
            }
        })
    }
}

fn angled(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("<{}>", items.join(", ")) }
}
