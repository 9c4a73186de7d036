//! What `--async` adds to the declarations.

use super::Writer;
use super::types::{Context, Maker};
use crate::ir::{DataId, Form, TypeId, WrittenId};

impl Writer<'_> {
    /// The signature of a function's `async`, whose `generics` are already in scope.
    pub(super) fn async_method(
        &mut self,
        context: &mut Context,
        generics: &str,
        parameters: &[(WrittenId, bool)],
        names: &[Box<str>],
        result: WrittenId,
    ) -> String {
        context.with_async(true, |context| {
            let parameters = self.parameters(context, parameters, names, Maker::Caller);
            let result = self.result(context, result, Maker::Module);
            format!("async{generics}({parameters}): {}<{result}>", self.names.global("Promise"))
        })
    }

    /// What a callback may return for `ty`, which is spelt `text`.
    pub(super) fn awaitable(&mut self, ty: WrittenId, text: &str) -> String {
        if self.forms.is_unit(ty) {
            return "unknown".to_owned();
        }
        format!("{}<{text}>", self.awaitable.get_or_insert_with(|| self.names.take("Awaitable", false)))
    }

    /// The definition of that type, if it has been mentioned.
    pub(super) fn awaitable_type(&self) -> Option<String> {
        let (name, promise) = (self.awaitable.as_ref()?, self.names.global("PromiseLike"));
        Some(format!("/** A value, or a promise of it. */\nexport type {name}<T> = T | {promise}<T>;\n"))
    }

    pub(super) fn holds_function(&self, ty: TypeId) -> bool {
        self.forms.crossing(ty).any(|form| matches!(form, Form::Function { .. }))
    }

    /// Whether functions cross in the constructors of a declared type, whatever its type arguments are.
    pub(super) fn declares_function(&self, data: DataId) -> bool {
        matches!(self.forms.of_declared(data, Vec::<()>::new()), Form::Tagged(..))
            && self.forms.constructor_arguments(data).any(|ty| self.holds_function(ty))
    }

    /// The name of such a type in an asynchronous call.
    pub(super) fn async_name(&mut self, data: DataId, maker: Maker) -> String {
        let name = format!("{}Async", self.program.written.declared[&data].heading.name);
        let declare = || match maker {
            Maker::Module => self.names.take(&name, false),
            Maker::Caller => self.names.take_input(&name),
        };
        self.data_types.entry((data, maker, true)).or_insert_with(declare).clone()
    }

    pub(super) fn async_comment(&mut self, data: DataId, maker: Maker) -> String {
        let verb = if maker == Maker::Caller { "accepts" } else { "gives" };
        format!("/** What an asynchronous call {verb} for `{}`. */\n", self.type_name(data, Maker::Module))
    }
}
