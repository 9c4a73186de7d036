//! One type, as TypeScript.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Writer;
use super::variance::Variance;
use crate::emit::js::{Boundary, plain, text};
use crate::stack;
use crate::types::{Base, BuiltIn, Node, NodeId, Scheme, TypeName};

/// Who makes a value: a caller may pass a read-only array, and gets one of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Maker {
    Caller,
    Module,
}

impl Maker {
    fn other(self) -> Self {
        if self == Self::Caller { Self::Module } else { Self::Caller }
    }
}

/// A type being written.
pub struct Context<'s> {
    scheme: &'s Scheme,
    /// The names of the type parameters in scope.
    variables: FxHashMap<NodeId, String>,
    /// That of the present part.
    variance: Variance,
}

/// The labels of a record that can have no others.
pub fn closed_labels(node: &Node) -> Option<Vec<Box<str>>> {
    let Node::Record { fields, rest: None } = node else { return None };
    Some(Node::visible(fields).map(|(label, _)| label.into()).collect())
}

impl<'s> Context<'s> {
    pub fn new(scheme: &'s Scheme, variables: impl IntoIterator<Item = (NodeId, String)>) -> Self {
        Self { scheme, variables: variables.into_iter().collect(), variance: Variance::GIVES }
    }

    /// The variables of `node` that are not in scope, from left to right.
    fn unbound(&self, node: NodeId) -> Vec<NodeId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![node], FxHashSet::default());
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                let is_unbound = matches!(self.scheme[node], Node::Variable(_)) && !self.variables.contains_key(&node);
                found.extend(is_unbound.then_some(node));
                pending.extend(self.scheme[node].parts().into_iter().rev());
            }
        }
        found
    }

    fn within<T>(&mut self, inner: Variance, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variance;
        self.variance = outer.then(inner);
        let written = write(self);
        self.variance = outer;
        written
    }
}

pub fn angled(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("<{}>", items.join(", ")) }
}

/// Whether a type has no blank outside its brackets, and so needs none around it.
fn is_atom(ty: &str) -> bool {
    let mut depths = ty.chars().scan(0, |depth, c| {
        *depth += i32::from("<([{".contains(c)) - i32::from(">)]}".contains(c));
        Some((c, *depth))
    });
    !ty.contains("=>") && !depths.any(|next| next == (' ', 0))
}

impl Writer<'_> {
    /// Brings the variables that a function binds into scope. Those of a function that it gives wait
    /// for that, so that TypeScript has an argument to infer them from, unless they are of shared state.
    pub(super) fn generics(&mut self, context: &mut Context, parameters: &[(NodeId, bool)], result: NodeId) -> String {
        let scheme = context.scheme;
        let can_wait = |&node: &NodeId| matches!((&scheme[result], &scheme[node]), (Node::Function { .. }, Node::Variable(own)) if !own.marks.imperative);
        let of_result = context.unbound(result).into_iter().filter(|node| !can_wait(node));
        let all: Vec<NodeId> =
            parameters.iter().flat_map(|&(node, _)| context.unbound(node)).chain(of_result).collect();
        let mut fresh = Vec::new();
        for node in all {
            let name = self.names.parameter(context.variables.len());
            context.variables.entry(node).or_insert_with(|| {
                fresh.push(name.clone());
                name
            });
        }
        angled(&fresh)
    }

    pub(super) fn parameters(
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
            context.within(Variance::TAKES, |context| match (deferred, index < required) {
                (true, _) => format!("{name}: () => {}", self.result(context, node, maker)),
                (false, true) => format!("{name}: {}", self.write(context, node, maker)),
                (false, false) => format!("{name}?: undefined"),
            })
        };
        types.iter().zip(names.iter().map(AsRef::as_ref)).enumerate().map(parameter).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn result(&mut self, context: &mut Context, node: NodeId, maker: Maker) -> String {
        if matches!(context.scheme[node], Node::Base(Base::Unit)) {
            "void".to_owned()
        } else {
            self.write(context, node, maker)
        }
    }

    fn all(&mut self, context: &mut Context, nodes: &[NodeId], maker: Maker) -> Vec<String> {
        nodes.iter().map(|&node| self.write(context, node, maker)).collect()
    }

    pub(super) fn write(&mut self, context: &mut Context, node: NodeId, maker: Maker) -> String {
        stack::grow(|| {
            self.as_alias(context, node, maker).unwrap_or_else(|| {
                let expanded = self.write_expanded(context, node, maker);
                self.as_alias_of_same_shape(context, node, &expanded, maker).unwrap_or(expanded)
            })
        })
    }

    /// Inference can lose the name of a record, or never have it.
    fn as_alias_of_same_shape(&mut self, context: &Context, node: NodeId, text: &str, maker: Maker) -> Option<String> {
        let labels = closed_labels(&context.scheme[node]).filter(|_| self.expanding.is_empty())?;
        let candidates = self.records.get(&labels)?.clone();
        let (home, alias) =
            candidates.into_iter().find(|(home, alias)| self.expansion(home, alias, &[], maker) == text)?;
        Some(self.alias_name(home, alias, maker))
    }

    /// Whether a caller may pass more than the module would give.
    fn has_two_forms(&self, scheme: &Scheme, root: NodeId) -> bool {
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        while let Some(node) = pending.pop() {
            match &scheme[node] {
                Node::List(_) | Node::Tuple(_) | Node::Base(Base::Rational) => return true,
                Node::Data(name, _) if name.collection().is_some() => return true,
                _ if self.boundary == Boundary::Plain && plain::optional(scheme, node).is_some() => return true,
                other => pending.extend(other.parts().into_iter().filter(|&part| seen.insert(part))),
            }
        }
        false
    }

    /// A type knows only the name of its alias, and several may have that.
    fn as_alias(&mut self, context: &mut Context, node: NodeId, maker: Maker) -> Option<String> {
        let (name, arguments) = context.scheme.alias(node).filter(|_| context.unbound(node).is_empty())?;
        // Whether an option is plain can depend on an argument.
        if self.boundary == Boundary::Plain && !arguments.is_empty() && plain::has_option(context.scheme, node) {
            return None;
        }
        let mut candidates = self.aliases.get(&**name)?.clone();
        candidates.retain(|&(_, alias)| !self.expanding.contains(&std::ptr::from_ref(alias)));
        // An argument has one spelling, wherever the alias puts it.
        let has_unit = arguments.iter().any(|&node| matches!(context.scheme[node], Node::Base(Base::Unit)));
        if has_unit || arguments.iter().any(|&node| self.has_two_forms(context.scheme, node)) {
            return None;
        }
        let arguments = self.all(context, arguments, maker);
        let expanded =
            (candidates.len() > 1 || !self.expanding.is_empty()).then(|| self.write_expanded(context, node, maker));
        let (home, alias) = candidates.into_iter().find(|(home, alias)| {
            alias.is_row == vec![false; arguments.len()]
                && expanded.as_ref().is_none_or(|expanded| *expanded == self.expansion(home, alias, &arguments, maker))
        })?;
        Some(self.alias_name(home, alias, maker) + &angled(&arguments))
    }

    pub(super) fn write_expanded(&mut self, context: &mut Context, node: NodeId, maker: Maker) -> String {
        let is_plain = self.boundary == Boundary::Plain;
        match &context.scheme[node] {
            _ if let Some(name) = context.variables.get(&node) => name.clone(),
            // Only a function can be generic. This is the type that serves for any other.
            Node::Variable(_) | Node::Error => match context.variance {
                Variance { takes: false, .. } => "never",
                Variance { gives: false, .. } => "unknown",
                _ => "any",
            }
            .to_owned(),
            Node::Base(Base::Rational) if maker == Maker::Caller => {
                self.number_name(Base::Rational) + " | number | bigint"
            }
            Node::Base(Base::Nat | Base::Int) if is_plain => "number".to_owned(),
            Node::Base(base @ (Base::Nat | Base::Int | Base::Rational)) => self.number_name(*base),
            Node::Base(Base::Float) => "number".to_owned(),
            Node::Base(Base::Bool) => "boolean".to_owned(),
            Node::Base(Base::String) => "string".to_owned(),
            Node::Base(Base::Unit) => "undefined".to_owned(),
            Node::List(element) => self.array(context, *element, maker),
            Node::Tuple(parts) => format!("{}[{}]", readonly(maker), self.all(context, parts, maker).join(", ")),
            _ if let Some(content) = plain::optional(context.scheme, node).filter(|_| is_plain) => {
                let text = self.write(context, content, maker);
                let text =
                    if matches!(context.scheme[content], Node::Function { .. }) { format!("({text})") } else { text };
                text + if maker == Maker::Caller { " | null | undefined" } else { " | undefined" }
            }
            Node::Data(name, arguments) => self.data(context, name, arguments, maker),
            Node::Function { parameter, result, deferred } => {
                let (outer, parameter) = (context.variables.clone(), [(*parameter, *deferred)]);
                let generics =
                    if context.variance.takes { String::new() } else { self.generics(context, &parameter, *result) };
                let parameter = self.parameters(context, &parameter, &["value".into()], maker.other());
                let text = format!("{generics}({parameter}) => {}", self.result(context, *result, maker));
                context.variables = outer;
                text
            }
            Node::Record { fields, rest } => self.record(context, fields, *rest, maker),
        }
    }

    fn array(&mut self, context: &mut Context, element: NodeId, maker: Maker) -> String {
        let (readonly, text) = (readonly(maker), self.write(context, element, maker));
        if is_atom(&text) { format!("{readonly}{text}[]") } else { format!("{readonly}({text})[]") }
    }

    fn data(&mut self, context: &mut Context, name: &Arc<TypeName>, arguments: &[NodeId], maker: Maker) -> String {
        let own = match (name.collection(), maker) {
            (Some(BuiltIn::Array), _) => return self.array(context, arguments[0], maker),
            (Some(BuiltIn::Dict), Maker::Caller) => self.names.global("ReadonlyMap"),
            (Some(BuiltIn::Dict), Maker::Module) => self.names.global("Map"),
            (Some(BuiltIn::Set), Maker::Caller) => self.names.global("ReadonlySet"),
            (Some(BuiltIn::Set), Maker::Module) => self.names.global("Set"),
            _ => self.type_name(name),
        };
        let variances = if arguments.is_empty() { Vec::new() } else { self.variances.of(name) };
        let argument = |(&node, variance)| {
            let maker = if variance == Variance::TAKES { maker.other() } else { maker };
            context.within(variance, |context| self.write(context, node, maker))
        };
        let written: Vec<String> = arguments.iter().zip(variances).map(argument).collect();
        let takes_object = (name.collection(), maker) == (Some(BuiltIn::Dict), Maker::Caller)
            && matches!(context.scheme[arguments[0]], Node::Base(Base::String));
        let object = takes_object.then(|| format!(" | {{ readonly [key: string]: {} }}", written[1]));
        own + &angled(&written) + &object.unwrap_or_default()
    }

    fn record(
        &mut self,
        context: &mut Context,
        fields: &[(Box<str>, NodeId)],
        rest: Option<NodeId>,
        maker: Maker,
    ) -> String {
        let field = |(label, field)| {
            let may_be_missing = (self.boundary, maker) == (Boundary::Plain, Maker::Caller)
                && plain::optional(context.scheme, field).is_some();
            format!(
                "{}{}: {}",
                text::key(label),
                if may_be_missing { "?" } else { "" },
                self.write(context, field, maker)
            )
        };
        let own: Vec<String> = Node::visible(fields).map(field).collect();
        let own = if own.is_empty() { "object".to_owned() } else { format!("{{ {} }}", own.join("; ")) };
        let labels: Vec<_> = Node::visible(fields).map(|(label, _)| text::string(label)).collect();
        match rest.and_then(|rest| context.variables.get(&rest)) {
            // The row variable is inferred as the caller's whole record.
            Some(rest) if maker == Maker::Module && !labels.is_empty() => {
                format!("{own} & {}<{rest}, {}>", self.names.global("Omit"), labels.join(" | "))
            }
            Some(rest) => format!("{own} & {rest}"),
            None => own,
        }
    }
}

fn readonly(maker: Maker) -> &'static str {
    if maker == Maker::Caller { "readonly " } else { "" }
}
