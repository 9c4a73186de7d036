//! Calls with JSON text. The program's own `json.decode` and `json.encode` do the work, unless a type has variables.

use super::calls::{Argument, Callee};
use super::copying::Kept;
use super::error::Error;
use super::generic_json::write;
use super::handles::Handle;
use super::library::{Codecs, Decoder};
use super::problems::Problem;
use super::{Binding, Context};
use crate::eval::Fault;
use crate::eval::value::Value;

#[derive(Clone, Copy)]
pub enum Json<'a> {
    Text(&'a [u8]),
    /// What [`Context::decode`] has given for the same parameter.
    Decoded(&'a Handle),
}

/// The library must have been lowered with JSON.
impl<B: Binding> Context<'_, B> {
    /// How many arguments an export needs.
    pub(crate) fn json_arity(&mut self, name: &str) -> Result<usize, Error> {
        self.guarded(|context| {
            let (export, _) = context.hold_export(name)?;
            Ok(context.library.required(context.library.exports[export].plan, usize::MAX))
        })
    }

    /// Reads an argument once, for many calls.
    pub(crate) fn decode(&mut self, name: &str, position: usize, text: &[u8]) -> Result<Handle, Error> {
        self.guarded(|context| {
            let decoder = context.hold_export(name)?.1.decoders[position];
            context.hold_decoded(decoder, position, text)?;
            let value = context.pop();
            Ok(context.pin(value, decoder.parameter))
        })
    }

    pub(crate) fn call_json<'j>(
        &mut self,
        name: &str,
        arguments: impl ExactSizeIterator<Item = Json<'j>>,
        reply: &mut String,
    ) -> Result<(), Error> {
        self.guarded(|context| {
            let ((export, Codecs { decoders, encoder }), count) = (context.hold_export(name)?, arguments.len());
            let plan = context.library.exports[export].plan;
            let least = context.library.required(plan, usize::MAX);
            if !(least..=decoders.len()).contains(&count) {
                return Err(context.wrong_count(least, decoders.len(), count));
            }
            for (position, argument) in arguments.enumerate() {
                match argument {
                    Json::Text(text) => context.hold_decoded(decoders[position], position, text)?,
                    Json::Decoded(handle) => {
                        let value = context.pinned(handle).expect("this instance has decoded it");
                        context.held().push(value);
                    }
                }
            }
            context.held().extend(std::iter::repeat_n(Value::UNIT, decoders.len() - count));
            context.origin.argument = 0;
            context.run(decoders.len(), true)?;
            let &Some(encoder) = encoder else {
                let result = context.library.arrows(plan).last().map_or(plan, |(_, result)| result);
                return context
                    .hand_over(result, |value| write(value, reply))
                    .map_err(|refusal| context.explain(refusal));
            };
            context.apply_global(encoder)?;
            let text = context.pop();
            // A rope can stand for a text far larger than the heap.
            context.state.room = context.state.machine.limits.bytes();
            context.hand_out(context.state.machine.heap.byte_length(text))?;
            reply.push_str(&context.state.machine.heap.text(text));
            Ok(())
        })
    }
}

impl<'a, B: Binding> Context<'a, B> {
    /// Gives its position, and its decoders and its encoder.
    fn hold_export(&mut self, name: &str) -> Result<(usize, &'a Codecs), Error> {
        let export = self.find(name)?;
        self.hold_callee(Callee::Export(export))?;
        match &self.library.exports[export].codecs {
            Ok(codecs) => Ok((export, codecs)),
            Err(obstacle) => {
                Err(self.wrong_call(format!("{name} cannot be called with JSON: its type has {obstacle}")))
            }
        }
    }

    fn hold_decoded(&mut self, decoder: Decoder, position: usize, text: &[u8]) -> Result<(), Error> {
        self.origin.argument = (position + 1).try_into().unwrap_or(u16::MAX);
        if text.len() > self.state.machine.limits.bytes() {
            return Err(self.fail(Fault::OutOfMemory));
        }
        if str::from_utf8(text).is_err() {
            return Err(self.unfit(vec![Problem { path: String::new(), message: "is not UTF-8".to_owned() }]));
        }
        self.make(0, |heap, _, _| heap.make_utf8(text))?;
        self.apply_global(decoder.global)?;
        let mut list = match self.open_result() {
            Ok(()) if let Some(json) = decoder.generic => {
                let value = self.pop();
                let parsed = Kept(self.pin(value, json));
                return Argument { context: self.reborrow(), plan: decoder.parameter }.pass(&parsed).map(drop);
            }
            Ok(()) => return Ok(()),
            Err(list) => list,
        };
        let mut problems = Vec::new();
        while list != Value::NIL {
            let heap = &self.state.machine.heap;
            // The fields are in alphabetical order.
            let [message, path] = [0, 1].map(|index| heap.part(heap.part(list, 0), index));
            list = heap.part(list, 1);
            problems.push(Problem { path: self.message(path)?, message: self.message(message)? });
        }
        Err(self.unfit(problems))
    }
}
