//! What is compiled once, and shared by any number of instances.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{Plan, PlanId, Planner, Plans};
use crate::eval::bytecode::image::Image;
use crate::eval::compile::compile;
use crate::ir::{Boundary, ExportId, Forms, Offer, Program, Type};
use crate::source::{SourceFile, Span};
use crate::types::Base;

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
    /// The names of its first parameters.
    labels: Vec<Box<str>>,
    /// How many arguments it takes at once.
    pub at_once: usize,
    /// Or else why it cannot be called with JSON.
    pub codecs: Result<Codecs, &'static str>,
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
    /// Whether the parameter's type has variables, so that the decoder gives a `json.Value`.
    pub is_generic: bool,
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
    let ty = planner.program.exported_type(id, |has_equality| Type::Variable { index: 0, has_equality });
    let signature = Forms { program: planner.program, boundary: Boundary::Embedded }.json_signature(ty);
    let codecs = signature.map(|(parameters, result)| {
        let is_generic = |program: &Program, ty| Forms { program, boundary: Boundary::Embedded }.is_generic(ty);
        let decoder = |(position, ty)| Decoder {
            global: planner.image.kept_global(&Offer::Decode(id, position).key()),
            parameter: planner.of(ty),
            is_generic: is_generic(planner.program, ty),
        };
        let decoders = parameters.into_iter().enumerate().map(decoder).collect();
        let encoder =
            (!is_generic(planner.program, result)).then(|| planner.image.kept_global(&Offer::Encode(id).key()));
        Codecs { decoders, encoder }
    });
    let (plan, Planner { program, image, .. }) = (planner.of(ty), planner);
    let export = &program.exports[id];
    Export {
        name: export.name.clone(),
        span: program[export.site].span,
        global: image.kept_global(&Offer::Export(id).key()),
        plan,
        labels: if export.deferred { Vec::new() } else { export.parameters.clone() },
        at_once: if export.deferred { 1 } else { export.parameters.len() },
        codecs,
    }
}
