//! Calling a program's exports from Rust. Values cross by way of serde, with no tree in between.

mod deserialize;
mod serialize;

use std::cell::Cell;
use std::fmt::{self, Debug};
use std::io;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::deserialize::take;
use self::serialize::Serialized;
use crate::eval::Limits;
use crate::eval::embedding::{
    self, Argument, Binding, Callback, Callee, Context, Error, Filled, Handle, Interrupter, Json, Library, Refusal,
    Slot, Source, Wanted,
};

/// A program whose exports can be called. It is cheap to clone, and threads can share it.
#[derive(Clone)]
pub struct Compiled(Arc<Library>);

impl Compiled {
    pub(super) fn new(library: Arc<Library>) -> Self {
        Self(library)
    }

    /// Makes an instance, and runs the top level of the program in it.
    ///
    /// # Errors
    ///
    /// If the top level fails.
    pub fn instantiate(&self, options: &InstanceOptions) -> Result<Instance, Error> {
        let limits = Limits::new(options.max_steps, options.max_memory_mib).with_machine(
            options.native,
            options.stress_heap,
            options.stress_native,
        );
        embedding::Instance::new(self.0.clone(), limits, options.print.clone(), options.interrupter.clone())
            .map(Instance)
    }
}

/// How to make an instance. Start from `default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct InstanceOptions {
    /// How many steps the top level may take, and then each call. By default, any number.
    pub max_steps: Option<u64>,
    /// How much memory the instance may use. By default, 2048.
    pub max_memory_mib: usize,
    /// Whether hot code may be compiled to machine code, as by default.
    pub native: bool,
    /// Takes each line of `print` and `io.warn`, without its end. An error stops the call. By default they are dropped.
    #[allow(clippy::type_complexity, reason = "a name for it would be one more to promise")]
    pub print: Option<Arc<dyn Fn(&str) -> io::Result<()> + Send + Sync>>,
    /// Keep a clone of this, to stop calls from another thread.
    pub interrupter: Interrupter,
    /// For lambdac's own tests, and not promised: as in `RunOptions`.
    #[doc(hidden)]
    pub stress_native: Option<u64>,
    /// For lambdac's own tests, and not promised: as in `RunOptions`.
    #[doc(hidden)]
    pub stress_heap: Option<usize>,
}

impl Default for InstanceOptions {
    fn default() -> Self {
        Self {
            max_steps: None,
            max_memory_mib: Limits::DEFAULT_MEBIBYTES,
            native: true,
            print: None,
            interrupter: Interrupter::default(),
            stress_native: None,
            stress_heap: None,
        }
    }
}

/// A running program, with its own heap and `var`s. It can move to another thread.
///
/// A call that fails, or in which a function of the host panics, leaves it ready for the next.
pub struct Instance(embedding::Instance<Rust>);

impl Instance {
    /// Calls an export. With the arguments `()`, one that is no function gives its value.
    ///
    /// # Errors
    ///
    /// If an argument or the result does not fit, or if the program fails or is stopped.
    pub fn call<R: DeserializeOwned>(&mut self, name: &str, arguments: impl Arguments) -> Result<R, Error> {
        Caller(self.0.context()).call(name, arguments)
    }

    /// Calls a function that this instance has given.
    ///
    /// # Errors
    ///
    /// As for [`Instance::call`].
    pub fn apply<R: DeserializeOwned>(&mut self, function: &Handle, arguments: impl Arguments) -> Result<R, Error> {
        Caller(self.0.context()).apply(function, arguments)
    }

    /// Calls an export with the JSON of each of its arguments, and gives the JSON of its result.
    ///
    /// # Errors
    ///
    /// As for [`Instance::call`]; and if the export takes or gives something that is not `data`.
    pub fn call_json(&mut self, name: &str, arguments: &[&str]) -> Result<String, Error> {
        let (mut reply, arguments) = (String::new(), arguments.iter().map(|text| Json::Text(text.as_bytes())));
        self.0.context().call_json(name, arguments, &mut reply).map(|()| reply)
    }
}

/// The instance that has called a [`Function`]. Calls through this take their steps from the call in progress.
pub struct Caller<'a>(Context<'a, Rust>);

impl Caller<'_> {
    /// See [`Instance::call`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn call<R: DeserializeOwned>(&mut self, name: &str, arguments: impl Arguments) -> Result<R, Error> {
        self.0.call(Callee::Named(name), arguments.count(), |position, place| arguments.pass(position, place), take)
    }

    /// See [`Instance::apply`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn apply<R: DeserializeOwned>(&mut self, function: &Handle, arguments: impl Arguments) -> Result<R, Error> {
        self.0.call(
            Callee::Handle(function),
            arguments.count(),
            |position, place| arguments.pass(position, place),
            take,
        )
    }
}

/// A closure that a program can call. It can be an argument, or any part of one.
///
/// ```
/// use lambdac::{Function, InstanceOptions, Source};
///
/// let checked = lambdac::check(&Source::new("main.lambda", "pub let twice f (n: Nat) = f (f n)"));
/// let mut instance = checked.program().unwrap().compile()?.instantiate(&InstanceOptions::default())?;
///
/// let triple = Function::new(|_, n: u64| Ok(3 * n));
/// assert_eq!(instance.call::<u64>("twice", (triple, 2))?, 18);
/// # Ok::<(), lambdac::Error>(())
/// ```
#[derive(Clone)]
pub struct Function(Arc<Body>);

type Body = dyn Fn(Callback<'_, Rust>) -> Result<Filled, Refusal> + Send + Sync;

impl Function {
    /// A function takes one argument; for more, it gives another `Function`. Its error stops the call.
    pub fn new<A: DeserializeOwned, R: Serialize>(
        body: impl Fn(&mut Caller<'_>, A) -> Result<R, Box<dyn std::error::Error + Send + Sync>> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(move |mut callback| {
            let argument = callback.argument(take)?;
            let result = body(&mut Caller(callback.context()), argument).map_err(Refusal::Host)?;
            callback.answer(&Serialized(&result))
        }))
    }
}

/// The arguments of a call: a tuple of up to 12 values that are `Serialize`, such as `()` or `(order,)`; or a slice.
pub trait Arguments: sealed::Pass {}

impl<T: sealed::Pass> Arguments for T {}

mod sealed {
    use super::{Argument, Error, Filled, Rust};

    pub trait Pass {
        fn count(&self) -> usize;

        fn pass(&self, position: usize, place: Argument<'_, Rust>) -> Result<Filled, Error>;
    }
}

impl<T: Serialize> sealed::Pass for &[T] {
    fn count(&self) -> usize {
        self.len()
    }

    fn pass(&self, position: usize, place: Argument<'_, Rust>) -> Result<Filled, Error> {
        place.pass(&Serialized(&self[position]))
    }
}

macro_rules! tuples {
    ([$($position:tt $part:ident)*] $($next_position:tt $next:ident $($rest:tt)*)?) => {
        impl<$($part: Serialize),*> sealed::Pass for ($($part,)*) {
            fn count(&self) -> usize {
                <[usize]>::len(&[$($position),*])
            }

            #[inline]
            fn pass(&self, position: usize, _place: Argument<'_, Rust>) -> Result<Filled, Error> {
                $(if position == $position {
                    return _place.pass(&Serialized(&self.$position));
                })*
                unreachable!("there is no argument {position}")
            }
        }
        tuples!(@more [$($position $part)*] $($next_position $next $($rest)*)?);
    };
    (@more $done:tt) => {};
    (@more [$($done:tt)*] $position:tt $part:ident $($rest:tt)*) => {
        tuples!([$($done)* $position $part] $($rest)*);
    };
}
tuples!([] 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L);

macro_rules! opaque_debug {
    ($($name:ty),*) => {$(
        impl Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}
opaque_debug!(Compiled, InstanceOptions, Instance, Caller<'_>, Function);

/// The binding.
pub struct Rust;

impl Binding for Rust {
    type Object = Function;

    fn call(function: &Function, callback: Callback<'_, Self>) -> Result<Filled, Refusal> {
        function.0(callback)
    }

    /// The string may have been the name of a unit variant, or the digits of a long number.
    fn describe_text(text: &str, slot: Slot<'_, Self>) -> Result<Filled, Refusal> {
        if slot.wanted() == Wanted::Fields { slot.constant(text) } else { Serialized(text).give(slot) }
    }
}

/// Serde has no form for a handle or a function. So one crosses as a newtype of this name, while it waits in
/// [`PASSING`].
const REFERENCE: &str = "$lambdac::Reference";

enum Reference {
    Handle(Handle),
    Function(Function),
}

thread_local! {
    static PASSING: Cell<Option<Reference>> = const { Cell::new(None) };
}
