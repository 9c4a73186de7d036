//! One type, as TypeScript.

use rustc_hash::{FxHashMap, FxHashSet};

use super::variance::Variance;
use super::{Writer, comment};
use crate::emit::js::text;
use crate::ir::{Alias, DataId, Export, Form, Forms, Type, TypeId, TypeRef, Types, WrittenId};
use crate::stack;
use crate::syntax::Symbol;
use crate::types::Base;

/// Who makes a value: a caller may pass a read-only array, and gets one of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Maker {
    Caller,
    Module,
}

impl Maker {
    fn other(self) -> Self {
        if self == Self::Caller { Self::Module } else { Self::Caller }
    }
}

/// Where the type that is being written stands.
pub struct Context<'e> {
    /// The type parameters in scope, by the index of their variables. Each has a name for each [`Maker`].
    variables: FxHashMap<u32, [String; 2]>,
    /// The variables that shared state may hold.
    imperative: &'e [u32],
    /// The variance of the position of the part that is being written.
    variance: Variance,
    /// Whether it crosses in an asynchronous call, where a callback may return a promise and a function of the module's has an `async`.
    pub is_async: bool,
}

impl<'e> Context<'e> {
    pub fn of_export(export: &'e Export) -> Self {
        Self {
            variables: FxHashMap::default(),
            imperative: &export.imperative,
            variance: Variance::GIVES,
            is_async: false,
        }
    }

    /// The context inside an alias or a declared type, whose parameters have these names.
    pub fn of_definition(parameters: Vec<[String; 2]>) -> Self {
        Self { variables: (0..).zip(parameters).collect(), imperative: &[], variance: Variance::GIVES, is_async: false }
    }

    /// The variables of `ty` that are not in scope, from left to right.
    fn unbound(&self, forms: Forms, ty: WrittenId) -> Vec<u32> {
        forms.variables([ty]).filter(|index| !self.variables.contains_key(index)).collect()
    }

    pub fn with_async<T>(&mut self, is_async: bool, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_async, is_async);
        let written = write(self);
        self.is_async = outer;
        written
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

/// An object type. It is on one line unless a member has a comment, which TypeScript reads only on a line of its own.
pub fn object(members: &[(Option<&str>, String)]) -> String {
    if members.iter().all(|(doc, text)| doc.is_none() && !text.contains('\n')) {
        return format!("{{ {} }}", Vec::from_iter(members.iter().map(|(_, text)| &**text)).join("; "));
    }
    let lines: String = members.iter().map(|(doc, text)| format!("\n{}{text};", comment(*doc))).collect();
    format!("{{{}\n}}", lines.replace('\n', "\n  "))
}

fn without_comments(ty: &str) -> String {
    ty.split("*/").map(|piece| piece.split_once("/**").map_or(piece, |(code, _)| code)).collect()
}

/// Whether `ty` is the `body` of an alias, with these `arguments` for its parameters.
fn is_instance(types: &Types, ty: TypeId, body: TypeId, arguments: &[TypeId]) -> bool {
    let (mut pending, mut seen) = (vec![(ty, body)], FxHashSet::default());
    while let Some((ty, body)) = pending.pop() {
        let agree = match (&types[ty], &types[body]) {
            _ if !seen.insert((ty, body)) => continue,
            (_, Type::Variable { index, .. }) if arguments.get(*index as usize) == Some(&ty) => continue,
            (Type::Base(a), Type::Base(b)) => a == b,
            (Type::List(_), Type::List(_)) | (Type::Tuple(_), Type::Tuple(_)) => true,
            (Type::Function { deferred: a, .. }, Type::Function { deferred: b, .. }) => a == b,
            (Type::Data(a, _), Type::Data(b, _)) => a == b,
            (Type::Record { fields: a, .. }, Type::Record { fields: b, .. }) => {
                a.iter().map(|(label, _)| label).eq(b.iter().map(|(label, _)| label))
            }
            _ => false,
        };
        let [own, theirs] = [ty, body].map(|side| types[side].parts());
        if !agree || own.len() != theirs.len() {
            return false;
        }
        pending.extend(own.into_iter().zip(theirs));
    }
    true
}

/// Whether a type has no blank outside its brackets, and so needs none around it.
fn is_atom(ty: &str) -> bool {
    let ty = without_comments(ty);
    let mut depths = ty.chars().scan(0, |depth, c| {
        *depth += i32::from("<([{".contains(c)) - i32::from(">)]}".contains(c));
        Some((c, *depth))
    });
    !ty.contains("=>") && !depths.any(|next| next == (' ', 0))
}

impl Writer<'_> {
    /// Brings the variables that a function binds into scope. If it returns a function, the variables that only
    /// that one uses are left for it to bind, so that TypeScript has an argument to infer them from. A variable
    /// of shared state cannot be left, since it has one type for all later calls.
    pub(super) fn generics(
        &mut self,
        context: &mut Context,
        parameters: &[(WrittenId, bool)],
        result: WrittenId,
    ) -> String {
        let returns_function = matches!(self.forms.of(result), Form::Function { .. });
        let mut of_result = context.unbound(self.forms, result);
        of_result.retain(|index| !returns_function || context.imperative.contains(index));
        let all: Vec<u32> =
            parameters.iter().flat_map(|&(ty, _)| context.unbound(self.forms, ty)).chain(of_result).collect();
        let mut fresh = Vec::new();
        for index in all {
            let name = self.names.parameter(context.variables.len());
            context.variables.entry(index).or_insert_with(|| {
                fresh.push(name.clone());
                [name.clone(), name]
            });
        }
        angled(&fresh)
    }

    pub(super) fn parameters(
        &mut self,
        context: &mut Context,
        types: &[(WrittenId, bool)],
        names: &[Box<str>],
        maker: Maker,
    ) -> String {
        let (required, mut used) = (self.forms.required(types), FxHashSet::default());
        let parameter = |(index, (&(ty, deferred), name)): (usize, (_, &str))| {
            let name = text::identifier(name)
                + &if used.insert(name.to_owned()) { String::new() } else { format!("${index}") };
            context.within(Variance::TAKES, |context| match (deferred, index < required) {
                (true, _) => format!("{name}: () => {}", self.result(context, ty, maker)),
                (false, true) => format!("{name}: {}", self.write(context, ty, maker)),
                (false, false) => format!("{name}?: undefined"),
            })
        };
        types.iter().zip(names.iter().map(AsRef::as_ref)).enumerate().map(parameter).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn result(&mut self, context: &mut Context, ty: WrittenId, maker: Maker) -> String {
        let text = if self.forms.is_unit(ty) { "void".to_owned() } else { self.write(context, ty, maker) };
        if context.is_async && maker == Maker::Caller { self.awaitable(ty, &text) } else { text }
    }

    fn all(&mut self, context: &mut Context, types: &[WrittenId], maker: Maker) -> Vec<String> {
        types.iter().map(|&ty| self.write(context, ty, maker)).collect()
    }

    pub(super) fn write(&mut self, context: &mut Context, ty: WrittenId, maker: Maker) -> String {
        stack::grow(|| {
            // An alias has the synchronous form of its functions.
            if context.is_async && self.holds_function(ty.id(self.program)) {
                return self.write_expanded(context, ty, maker);
            }
            let named = self.as_alias(context, ty, maker).or_else(|| self.as_equal_alias(ty, maker));
            named.unwrap_or_else(|| self.write_expanded(context, ty, maker))
        })
    }

    /// The public alias that a record is equal to. Inference can lose the name of a record, or never have it.
    fn as_equal_alias(&mut self, ty: WrittenId, maker: Maker) -> Option<String> {
        let written = &self.program.written.types[ty];
        let alias = *self.records.get(&written.ty).filter(|_| self.expanding.is_empty() && written.docs.is_empty())?;
        Some(self.alias_name(alias, maker))
    }

    /// Whether `ty` is spelt differently for the two makers, since a caller may pass more than the module would give.
    fn has_two_spellings(&self, context: &Context, ty: WrittenId) -> bool {
        let has_two_names = |index| context.variables.get(&index).is_some_and(|[caller, module]| caller != module);
        self.forms.variables([ty]).any(has_two_names)
            || self.forms.crossing(ty.id(self.program)).any(|form| accepts_more(&form))
    }

    /// The alias that `ty` was written as. A type knows only the name of its alias, and several aliases may have that name.
    fn as_alias(&mut self, context: &mut Context, ty: WrittenId, maker: Maker) -> Option<String> {
        let written = &self.program.written;
        let (name, arguments) =
            written.types[ty].alias.as_deref().filter(|_| context.unbound(self.forms, ty).is_empty())?;
        // A generic alias is defined once, so no argument may change a form in it, or be spelt by where it stands.
        let varies = |&argument: &WrittenId| self.forms.is_unit(argument) || self.has_two_spellings(context, argument);
        if !arguments.is_empty() && (self.forms.depends_on_parts(written.types[ty].ty) || arguments.iter().any(varies))
        {
            return None;
        }
        let types: Vec<_> = arguments.iter().map(|argument| argument.id(self.program)).collect();
        let alias = *self.aliases.get(&**name)?.iter().find(|&&id| {
            let Alias { is_row, body, .. } = &written.aliases[id];
            !self.expanding.contains(&id)
                && *is_row == vec![false; types.len()]
                && is_instance(&self.program.types, ty.id(self.program), body.id(self.program), &types)
        })?;
        let arguments = self.all(context, arguments, maker);
        Some(self.alias_name(alias, maker) + &angled(&arguments))
    }

    pub(super) fn write_expanded(&mut self, context: &mut Context, ty: WrittenId, maker: Maker) -> String {
        match self.forms.of(ty) {
            Form::Variable { index, .. } if let Some(names) = context.variables.get(&index) => {
                names[maker as usize].clone()
            }
            // Only a function can be generic. Elsewhere a variable becomes the type that fits every use.
            Form::Variable { .. } => match context.variance {
                Variance { takes: false, .. } => "never",
                Variance { gives: false, .. } => "unknown",
                _ => "any",
            }
            .to_owned(),
            Form::Scalar(Base::Rational) if maker == Maker::Caller => {
                self.number_name(Base::Rational) + " | number | bigint"
            }
            Form::Scalar(base @ (Base::Nat | Base::Int | Base::Rational)) => self.number_name(base),
            Form::Scalar(Base::Float) | Form::SafeInteger(_) => "number".to_owned(),
            Form::Scalar(Base::Bool) => "boolean".to_owned(),
            Form::Scalar(Base::String) => "string".to_owned(),
            Form::Scalar(Base::Unit) => "undefined".to_owned(),
            Form::List(element) | Form::Array(element) => {
                let (readonly, text) = (readonly(maker), self.write(context, element, maker));
                if is_atom(&text) { format!("{readonly}{text}[]") } else { format!("{readonly}({text})[]") }
            }
            Form::Set(element) => self.collection("Set", maker) + &angled(&self.all(context, &[element], maker)),
            Form::Dict { key, value, has_string_keys } => {
                let parts = self.all(context, &[key, value], maker);
                let object = (has_string_keys && maker == Maker::Caller)
                    .then(|| format!(" | {{ readonly [key: string]: {} }}", parts[1]));
                self.collection("Map", maker) + &angled(&parts) + &object.unwrap_or_default()
            }
            Form::Tuple(parts) => format!("{}[{}]", readonly(maker), self.all(context, &parts, maker).join(", ")),
            Form::Optional(_, content) => {
                let text = self.write(context, content, maker);
                let text =
                    if matches!(self.forms.of(content), Form::Function { .. }) { format!("({text})") } else { text };
                text + if maker == Maker::Caller { " | null | undefined" } else { " | undefined" }
            }
            Form::Tagged(data, arguments) => self.declared(context, data, &arguments, maker),
            Form::Enumeration(data, arguments) | Form::Handle(data, arguments) => {
                context.with_async(false, |context| self.declared(context, data, &arguments, maker))
            }
            Form::Converted { data, .. } => self.declared(context, data, &[], maker),
            Form::Function { parameter, deferred, result } => {
                let (outer, parameter) = (context.variables.clone(), [(parameter, deferred)]);
                let generics =
                    if context.variance.takes { String::new() } else { self.generics(context, &parameter, result) };
                let (names, has_async) = (["value".into()], context.is_async && maker == Maker::Module);
                let mut text = context.with_async(context.is_async && !has_async, |context| {
                    let parameter = self.parameters(context, &parameter, &names, maker.other());
                    format!("{generics}({parameter}) => {}", self.result(context, result, maker))
                });
                if has_async {
                    let twin = self.async_method(context, &generics, &parameter, &names, result);
                    text = format!("({text}) & {{ {twin} }}");
                }
                context.variables = outer;
                text
            }
            Form::Record { fields, rest } => self.record(context, ty, &fields, rest, maker),
        }
    }

    fn collection(&self, name: &str, maker: Maker) -> String {
        self.names.global(&format!("{}{name}", if maker == Maker::Caller { "Readonly" } else { "" }))
    }

    /// A use of a declared type. [`Writer::data_type`] explains the further arguments of a caller's version.
    fn declared(&mut self, context: &mut Context, data: DataId, arguments: &[WrittenId], maker: Maker) -> String {
        let variances = if arguments.is_empty() { Vec::new() } else { self.variances.of(data) };
        let arguments: Vec<_> = arguments.iter().copied().zip(variances).collect();
        let invariant: Vec<_> =
            arguments.iter().filter(|(_, variance)| *variance == Variance::BOTH).map(|(ty, _)| *ty).collect();
        let has_second_arguments =
            maker == Maker::Caller && invariant.iter().any(|&ty| self.has_two_spellings(context, ty));
        let is_input = has_second_arguments || (maker == Maker::Caller && self.has_input(data));
        let name = self.type_name(data, Maker::Module);
        let name = match () {
            () if context.is_async && self.declares_function(data) => self.async_name(data, maker),
            () if is_input => self.type_name(data, Maker::Caller),
            () => name,
        };
        let own = arguments
            .iter()
            .map(|&(ty, variance)| (ty, variance, if variance == Variance::TAKES { maker.other() } else { maker }));
        let second = invariant.iter().filter(|_| has_second_arguments).map(|&ty| (ty, Variance::BOTH, Maker::Module));
        let write = |(ty, variance, maker)| {
            // One spelling must serve both ways for a parameter that is given and taken.
            let is_async = context.is_async && variance != Variance::BOTH;
            context.with_async(is_async, |context| context.within(variance, |context| self.write(context, ty, maker)))
        };
        name + &angled(&own.chain(second).map(write).collect::<Vec<_>>())
    }

    /// Whether a caller may pass more than the module would give, inside a declared type.
    fn has_input(&self, data: DataId) -> bool {
        let parts = match self.forms.of_declared(data, Vec::<()>::new()) {
            Form::Handle(..) => Vec::new(),
            Form::Converted { outside, .. } => vec![outside],
            _ => self.forms.constructor_arguments(data).collect(),
        };
        parts.into_iter().flat_map(|ty| self.forms.crossing(ty)).any(|form| accepts_more(&form))
    }

    fn record(
        &mut self,
        context: &mut Context,
        ty: WrittenId,
        fields: &[(Symbol, WrittenId)],
        rest: Option<WrittenId>,
        maker: Maker,
    ) -> String {
        let (names, docs) = (&self.program.names, &self.program.written.types[ty].docs);
        let member = |(position, &(label, field)): (usize, &(Symbol, WrittenId))| {
            let may_be_missing = maker == Maker::Caller && self.forms.may_be_missing(field.id(self.program));
            let key = text::key(&names[label]) + if may_be_missing { "?" } else { "" };
            let doc = docs.iter().find(|(own, _)| *own == position).map(|(_, doc)| &**doc);
            (doc, format!("{key}: {}", self.write(context, field, maker)))
        };
        let members: Vec<_> = fields.iter().enumerate().map(member).collect();
        let own = if members.is_empty() { "object".to_owned() } else { object(&members) };
        let labels: Vec<_> = fields.iter().map(|(label, _)| text::string(&names[*label])).collect();
        let rest = self.forms.variables(rest).next().and_then(|index| context.variables.get(&index));
        match rest.map(|names| &names[maker as usize]) {
            // The row variable is inferred as the caller's whole record.
            Some(rest) if maker == Maker::Module && !labels.is_empty() => {
                format!("{own} & {}<{rest}, {}>", self.names.global("Omit"), labels.join(" | "))
            }
            Some(rest) => format!("{own} & {rest}"),
            None => own,
        }
    }
}

/// Whether TypeScript has a wider type for what a caller may pass in this form than for what the module gives.
fn accepts_more<P>(form: &Form<P>) -> bool {
    let is_collection =
        matches!(form, Form::List(_) | Form::Array(_) | Form::Set(_) | Form::Dict { .. } | Form::Tuple(_));
    is_collection || matches!(form, Form::Scalar(Base::Rational) | Form::Optional(..))
}

fn readonly(maker: Maker) -> &'static str {
    if maker == Maker::Caller { "readonly " } else { "" }
}
