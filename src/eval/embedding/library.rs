//! What is compiled once, and shared by any number of instances.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{self, Plan, PlanId, Plans, Scope};
use super::planner::Planner;
use crate::diagnostic::closest;
use crate::eval::bytecode::image::Image;
use crate::eval::compile::compile;
use crate::ir::{Boundary, ExportId, Forms, Offer, Program, Type};
use crate::source::{SourceFile, Span};
use crate::types::{Base, BuiltIn};

pub struct Library {
    pub(super) image: Arc<Image>,
    pub(super) file: Arc<SourceFile>,
    pub(super) plans: Plans,
    pub(super) exports: Vec<Export>,
    by_name: FxHashMap<Box<str>, usize>,
}

pub struct Export {
    pub name: Box<str>,
    span: Span,
    pub global: u32,
    pub plan: PlanId,
    /// The variables that a handle can decide.
    variables: Vec<Variable>,
    /// The names of its first parameters.
    labels: Vec<Box<str>>,
    /// How many arguments it takes at once.
    pub at_once: usize,
    /// Or else why it cannot be called with JSON.
    pub codecs: Result<Codecs, &'static str>,
}

struct Variable {
    index: u32,
    has_equality: bool,
    /// Whether a `var` or an array may hold values of it.
    is_imperative: bool,
}

impl Export {
    /// Fresh variables, for one call.
    #[inline]
    pub fn scope(&self) -> Scope {
        if self.variables.is_empty() {
            return Scope::default();
        }
        let fresh = |own: &Variable| (own.index, plan::Type::fresh(own.has_equality, !own.is_imperative));
        self.variables.iter().map(fresh).collect()
    }
}

pub struct Codecs {
    pub decoders: Box<[Decoder]>,
    /// The global that holds it. A type with variables has none.
    pub encoder: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Decoder {
    pub global: u32,
    pub parameter: PlanId,
    /// The plan of `json.Value`, if the decoder gives that since the parameter's type has variables.
    pub generic: Option<PlanId>,
}

/// Where a value crosses, for messages.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The export whose call has led to it.
    pub export: Option<u32>,
    /// Whether the function that is called is one that the export has given.
    pub is_handle: bool,
    /// The position of an argument, from 1; or 0 for the result.
    pub argument: u16,
    /// Whether the argument is or holds a function of the host, and this is what that returns.
    pub is_returned: bool,
}

impl Library {
    /// `program` must have been lowered as a library.
    pub(crate) fn new(mut program: Program) -> Self {
        let (mut image, file) = (Image::default(), program.main_file().clone());
        let ids: Vec<_> = program.exports.iter().map(|(id, _)| id).collect();
        let mut planner = Planner::new(&mut program, &mut image);
        let exports: Vec<_> = ids.into_iter().map(|id| describe(&mut planner, id)).collect();
        let plans = planner.finish();
        compile(program, &mut image);
        let by_name = exports.iter().enumerate().map(|(index, export)| (export.name.clone(), index)).collect();
        Self { image: Arc::new(image), file, plans, exports, by_name }
    }

    /// The position of an export among the [`Library::names`].
    #[inline]
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The message for a name that [`Library::find`] does not know.
    pub fn explain_absence(&self, name: &str) -> String {
        let program = self.program();
        let public = program.entries.iter().find_map(|&main| program.modules[main].interface.values.get(name));
        let more = if public.is_some_and(|public| public.scheme.data_variables().next().is_some()) {
            ": it is generic in `data`, and a host cannot say which type it wants; give it a type".to_owned()
        } else {
            closest(name, self.names()).map_or(String::new(), |near| format!("; is `{near}` meant?"))
        };
        format!("there is no export `{name}`{more}")
    }

    pub(super) fn program(&self) -> &Program {
        &self.image.origins[0].program
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.exports.iter().map(|export| &*export.name)
    }

    /// Each name that a field of a record can have, in the order of their numbers.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.image.labels.iter().map(|label| &**label)
    }

    pub fn is_function(&self, export: usize) -> bool {
        matches!(self.plans[self.exports[export].plan], Plan::Function { .. })
    }

    /// Each parameter of a curried function, with the result after it.
    #[inline]
    pub(super) fn arrows(&self, plan: PlanId) -> impl Iterator<Item = (PlanId, PlanId)> {
        let arrow = |plan| match self.plans[plan] {
            Plan::Function { parameter, result, .. } => Some((parameter, result)),
            _ => None,
        };
        std::iter::successors(arrow(plan), move |&(_, result)| arrow(result))
    }

    /// How many of the first `count` arguments a caller must pass. It may leave out the `Unit`s at the end.
    pub(super) fn required(&self, plan: PlanId, count: usize) -> usize {
        let needed = self
            .arrows(plan)
            .take(count)
            .zip(1..)
            .filter(|((parameter, _), _)| *parameter != Plans::scalar(Base::Unit));
        needed.last().map_or(0, |(_, position)| position)
    }

    pub(super) fn span(&self, origin: Origin) -> Span {
        origin.export.map_or(Span::at(0), |export| self.exports[export as usize].span)
    }

    /// The function that is called, as a message names it.
    pub(super) fn callee(&self, origin: Origin) -> String {
        let name = origin.export.map_or("", |export| &self.exports[export as usize].name);
        if origin.is_handle { format!("a function from {name}") } else { name.to_owned() }
    }

    /// The start of a sentence about a value.
    pub(super) fn subject(&self, origin: Origin) -> String {
        let (callee, position) = (self.callee(origin), usize::from(origin.argument));
        if position == 0 {
            return format!("the result of {callee}");
        }
        let export = origin.export.filter(|_| !origin.is_handle).map(|export| &self.exports[export as usize]);
        let label = export.and_then(|export| export.labels.get(position - 1));
        let label = label.map_or(String::new(), |label| format!(" ({label})"));
        format!("{callee}: argument {position}{label}{}", if origin.is_returned { " returns a value that" } else { "" })
    }
}

fn describe(planner: &mut Planner, id: ExportId) -> Export {
    let (program, mut variables) = (&mut *planner.program, Vec::new());
    let decidable = Forms { program, boundary: Boundary::Embedded }.handle_variables(program.exports[id].ty);
    let imperative = program.exports[id].imperative.clone();
    let ty = program.exported_type(id, |own, has_equality| {
        let index = if decidable.contains(&own) { own + 1 } else { 0 };
        variables.extend((index > 0).then(|| Variable {
            index,
            has_equality,
            is_imperative: imperative.contains(&own),
        }));
        Type::Variable { index, has_equality }
    });
    let forms = Forms { program, boundary: Boundary::Embedded };
    let (parameters, _) = forms.signature(ty, usize::MAX);
    let codecs = forms.json_signature(ty).map(|mut derived| {
        let encoder = derived.pop().flatten().map(|_| planner.image.kept_global(&Offer::Encode(id).key()));
        let has_json = planner.program.types.built_in(BuiltIn::Json).is_some();
        let json = has_json.then(|| planner.program.types.json_value());
        let decoder = |(position, (ty, _)): (usize, _)| Decoder {
            global: planner.image.kept_global(&Offer::Decode(id, position).key()),
            parameter: planner.of(ty),
            generic: json.filter(|_| derived[position].is_none()).map(|json| planner.of(json)),
        };
        Codecs { decoders: parameters.into_iter().enumerate().map(decoder).collect(), encoder }
    });
    let (plan, Planner { program, image, .. }) = (planner.of(ty), planner);
    let export = &program.exports[id];
    Export {
        name: export.name.clone(),
        span: program[export.site].span,
        global: image.kept_global(&Offer::Export(id).key()),
        plan,
        variables,
        labels: if export.deferred { Vec::new() } else { export.parameters.clone() },
        at_once: if export.deferred { 1 } else { export.parameters.len() },
        codecs,
    }
}
