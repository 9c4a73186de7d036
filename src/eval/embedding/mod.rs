//! Calls between a program and a host that has the machine inside it, such as Rust or Python.
//!
//! The machine reads its heap unchecked, so this is the only way in for a host's values. A [`Binding`] describes each
//! value to a [`Slot`], and takes each result apart from an [`Outgoing`]. It never sees a word of the heap.
//!
//! | module | job |
//! | --- | --- |
//! | `plan`, `planner` | For each type that can cross, its outside form together with its layout in the heap |
//! | `library` | What is compiled once: the image, the plans and the exports |
//! | `typing`, `record` | The type variables that handles decide, and the fields of rows |
//! | `problems`, `error` | What is wrong with a value, and why a call has stopped |
//! | `handles` | The program's values that a host keeps, and the host's that a program keeps |
//! | `scalar`, `inward`, `filling` | From a host's value to a checked one |
//! | `outward` | From a value to what a host sees of it |
//! | `copying` | From a value of one type to a checked one of another |
//! | `calls`, `json`, `generic_json` | Calls in both directions |
//!
//! Allocating and converting can both collect. So a value that is still needed waits on the machine's stack `held`.
#![allow(missing_docs, reason = "only the project's own bindings see what `api` does not re-export")]

mod calls;
mod copying;
mod error;
mod filling;
mod generic_json;
mod handles;
mod inward;
mod json;
mod library;
mod outward;
mod plan;
mod planner;
mod problems;
mod record;
mod scalar;
mod typing;

use std::io;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use self::calls::{Argument, Callback, Callee};
pub use self::error::{Cause, Error, Refusal};
pub use self::filling::Filling;
pub use self::handles::Handle;
use self::handles::{Objects, Pins};
pub use self::inward::{Filled, Slot, Source, Wanted};
pub use self::json::Json;
pub use self::library::Library;
use self::library::Origin;
pub use self::outward::{Constructor, Key, Outgoing, Parts, Sequence, View};
use self::plan::{NO_VARIABLES, Scope, Type};
use self::problems::Found;
pub use self::problems::{Problem, Step};
pub use self::scalar::{Ratio, Scalar};
use super::cost::budget::Meter;
pub use super::data::date::text as date_text;
use super::heap::Heap;
use super::value::Value;
use super::{Fault, Host, Limits, Machine, Stop};
use crate::diagnostic::{Diagnostic, Failure, FailureKind};
use crate::source::Span;

/// What one level of a nested value counts against the limit on memory, for the native stack that it takes.
const BYTES_PER_LEVEL: usize = 1024;

/// A host language.
pub trait Binding: Sized {
    /// A function of the host, or any other value of its own that a program only carries about.
    type Object: Clone;

    /// Applies a function of the host. It must end with [`Callback::answer`].
    fn call(function: &Self::Object, callback: Callback<'_, Self>) -> Result<Filled, Refusal>;

    /// Describes an object that came in under `'a`, now that a type is wanted of it.
    fn describe(_object: &Self::Object, slot: Slot<'_, Self>) -> Result<Filled, Refusal> {
        slot.scalar(Scalar::Other("an object"))
    }

    /// The same for a string.
    fn describe_text(text: &str, slot: Slot<'_, Self>) -> Result<Filled, Refusal> {
        slot.scalar(Scalar::Text(text))
    }

    /// Does work that may take long, and that needs nothing of the host.
    fn compute<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        work()
    }

    /// Called every few milliseconds. An error stops the call.
    fn poll() -> Result<(), Cause> {
        Ok(())
    }
}

/// Stops calls from another thread. Its clones are the same interrupter.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicU64>);

impl Interrupter {
    /// Stops the calls that are in progress, in all the instances that have this interrupter. It has no effect on
    /// later calls.
    pub fn interrupt(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn count(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// Takes each line that a program prints.
pub type Sink = Arc<dyn Fn(&str) -> io::Result<()> + Send + Sync>;

/// What a host does every few milliseconds of a long call. An error stops the call.
pub type Chore = Box<dyn FnMut() -> io::Result<()> + Send>;

/// All that an embedded program can reach.
struct World<B> {
    sink: Option<Sink>,
    chore: Option<Chore>,
    interrupter: Interrupter,
    /// The count of interrupts when the present call began.
    interrupts: u64,
    binding: PhantomData<fn() -> B>,
}

impl<B> World<B> {
    fn check_interrupts(&self) -> Result<(), io::Error> {
        if self.interrupter.count() == self.interrupts { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    }
}

impl<B: Binding> Host for World<B> {
    fn print_line(&mut self, line: &str) -> io::Result<()> {
        self.sink.as_ref().map_or(Ok(()), |sink| sink(line)).and_then(|()| self.check_interrupts())
    }

    fn warn(&mut self, line: &str) -> io::Result<()> {
        self.print_line(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.chore.as_mut().map_or(Ok(()), |chore| chore())?;
        B::poll().map_err(io::Error::other).and_then(|()| self.check_interrupts())
    }
}

/// A library whose top level has run, with a heap of its own.
pub struct Instance<B: Binding> {
    library: Arc<Library>,
    state: Box<State<B>>,
}

struct State<B: Binding> {
    machine: Machine,
    world: World<B>,
    pins: Pins,
    objects: Objects<B::Object>,
    /// What is wrong with the values that are being read.
    problems: Vec<Found>,
    /// The keys that the records being read have and do not need, each with a line break after it.
    unknown_keys: String,
    /// How many more bytes the value that is being handed out may take.
    room: usize,
    /// During [`Context::scout`]: the handles so far, each with the type that is wanted of it.
    scouted: Option<Vec<(Type, Handle)>>,
}

impl<B: Binding> Instance<B> {
    pub fn new(
        library: Arc<Library>,
        limits: Limits,
        sink: Option<Sink>,
        interrupter: Interrupter,
    ) -> Result<Self, Error> {
        let world = World { sink, chore: None, interrupts: interrupter.count(), interrupter, binding: PhantomData };
        let mut state = Box::new(State {
            machine: Machine::sharing(library.image.clone(), limits),
            world,
            pins: Pins::default(),
            objects: Objects::default(),
            problems: Vec::new(),
            unknown_keys: String::new(),
            room: 0,
            scouted: None,
        });
        let State { machine, world, .. } = &mut *state;
        match B::compute(|| machine.start(world)) {
            Ok(()) => Ok(Self { library, state }),
            Err(stop) => Err(Error::of(stop, |kind| {
                Diagnostic::new(&library.file, Span::at(0), Failure { kind, calls: Vec::new() })
            })),
        }
    }

    pub fn context(&mut self) -> Context<'_, B> {
        Context {
            library: &self.library,
            state: &mut self.state,
            depth: 0,
            origin: Origin::default(),
            scope: &NO_VARIABLES,
        }
    }

    pub fn set_chore(&mut self, chore: Chore) {
        self.state.world.chore = Some(chore);
    }

    /// All the host's objects that the instance holds.
    pub fn objects(&self) -> impl Iterator<Item = &B::Object> {
        self.state.objects.iter()
    }
}

/// An instance, at some point of a call or before one.
pub struct Context<'a, B: Binding> {
    library: &'a Library,
    state: &'a mut State<B>,
    /// How many calls, and levels of values, are in progress.
    depth: usize,
    /// What the present value belongs to.
    origin: Origin,
    /// What the variables of its type stand for.
    scope: &'a Scope,
}

impl<B: Binding> Context<'_, B> {
    #[inline]
    pub fn reborrow(&mut self) -> Context<'_, B> {
        self.within(self.scope)
    }

    #[inline]
    fn within<'s>(&'s mut self, scope: &'s Scope) -> Context<'s, B> {
        Context { library: self.library, state: self.state, depth: self.depth, origin: self.origin, scope }
    }

    /// The context for one part of a value, which takes a step. This bounds a value that has no end.
    #[inline]
    fn deeper(&mut self) -> Result<Context<'_, B>, Error> {
        let machine = &self.state.machine;
        if self.depth * (BYTES_PER_LEVEL / 8) + machine.held.len() > machine.heap.allowance {
            return Err(self.fail(Fault::OutOfMemory));
        }
        self.spend(1)?;
        Ok(Context { depth: self.depth + 1, ..self.reborrow() })
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), Error> {
        let State { machine, world, .. } = &mut *self.state;
        machine.budget.meter(world).spend(steps).map_err(|fault| self.fail(fault))
    }

    #[inline]
    fn held(&mut self) -> &mut Vec<Value> {
        &mut self.state.machine.held
    }

    #[inline]
    fn pop(&mut self) -> Value {
        self.held().pop().expect("a value is held")
    }

    /// Replaces the top `count` held values by a new object. `make` is given just those.
    #[inline]
    fn make(
        &mut self,
        count: usize,
        make: impl Fn(&mut Heap, &[Value], &mut Meter) -> Result<Value, Fault>,
    ) -> Result<(), Error> {
        let State { machine, world, .. } = &mut *self.state;
        let first = machine.held.len() - count;
        let made = machine.allocate(world, |heap, held, meter| make(heap, &held[first..], meter));
        let made = made.map_err(|fault| self.fail(fault))?;
        self.held().truncate(first);
        self.held().push(made);
        Ok(())
    }

    /// Gives a fault the place where the program is, or else that of the export.
    #[cold]
    fn fail(&mut self, fault: Fault) -> Error {
        self.state.machine.has_run_out |= matches!(fault, Fault::OutOfMemory);
        let (file, span) = (&self.library.file, self.library.span(self.origin));
        let locate = |fault| self.state.machine.locate(fault, file, span);
        Error::of(locate(fault), |kind: FailureKind| match locate(Fault::from(kind)) {
            Stop::Failure(diagnostic) => *diagnostic,
            _ => unreachable!("a failure stays one"),
        })
    }
}
