//! An instance that threads can share, and that a callback can call back into.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use lambdac::Source;
use lambdac::binding::{self, Binding, Callback, Callee, Cause, Context, Filled, Instance, Library, Refusal, Slot};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::errors::{OrStop, call_error, check_error};
use crate::inward::with_source;
use crate::outward::make;

/// How long a thread waits for its turn before it looks for a Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(20);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyclass(frozen, module = "lambdac._native")]
pub struct Engine {
    library: Arc<Library>,
    /// The names of fields, by their numbers.
    pub labels: Vec<Py<PyString>>,
    /// Threads wait for this, and let others run meanwhile.
    turn: parking_lot::Mutex<()>,
    /// It is locked and unlocked only while Python's own lock is held, so that the cycle collector sees one state of it.
    instance: Mutex<Option<Instance<InPython>>>,
    user: Arc<Mutex<Option<User>>>,
}

/// The call that has the instance.
struct User {
    thread: ThreadId,
    engine: Py<Engine>,
    /// While that call waits for a callback.
    loan: Option<Loan>,
}

/// The instance, as lent to a callback.
struct Loan {
    /// The address of a [`Context`].
    context: usize,
    /// The frame of Python that has made the call which waits.
    frame: Py<PyAny>,
}

/// Runs at the end of its scope, also after a panic.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// The innermost frame of Python, or `None` if there is none.
fn frame(py: Python<'_>) -> Bound<'_, PyAny> {
    static GET_FRAME: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    GET_FRAME.import(py, "sys", "_getframe").and_then(|get| get.call0()).unwrap_or_else(|_| py.None().into_bound(py))
}

/// Whether the present code was called, at some remove, from `outer`. That of another greenlet was not.
fn is_within(py: Python<'_>, outer: &Py<PyAny>) -> bool {
    let frames = std::iter::successors(Some(frame(py)), |frame| frame.getattr(intern!(py, "f_back")).ok());
    frames.take_while(|frame| !frame.is_none()).any(|frame| frame.is(outer))
}

impl Engine {
    fn with_context<T>(engine: &Bound<'_, Self>, work: impl FnOnce(Context<'_, InPython>) -> T) -> PyResult<T> {
        let (py, this, thread) = (engine.py(), engine.get(), thread::current().id());
        let own = lock(&this.user).as_mut().filter(|user| user.thread == thread).map(|user| user.loan.take());
        if let Some(mut loan) = own {
            let context = loan.as_ref().filter(|loan| is_within(py, &loan.frame)).map(|loan| loan.context);
            let _return = Finally(|| lock(&this.user).iter_mut().for_each(|user| user.loan = loan.take()));
            let busy = "the module is in the middle of a call on this thread, and only a callback of that can call it";
            let context = context.ok_or_else(|| PyRuntimeError::new_err(busy))?;
            // SAFETY: a loan is there only while `InPython::call` waits for its callback, and does not use the context.
            // This code runs inside that callback, so it ends first; and it has taken the loan, so no other has it.
            #[allow(unsafe_code)]
            let context = unsafe { &mut *std::ptr::with_exposed_provenance_mut::<Context<'_, InPython>>(context) };
            return Ok(work(context.reborrow()));
        }
        let _turn = loop {
            match this.turn.try_lock().or_else(|| py.detach(|| this.turn.try_lock_for(PATIENCE))) {
                Some(turn) => break turn,
                None => py.check_signals()?,
            }
        };
        let mut instance = lock(&this.instance);
        let instance = instance.as_mut().ok_or_else(|| PyRuntimeError::new_err("the module has been collected"))?;
        *lock(&this.user) = Some(User { thread, engine: engine.clone().unbind(), loan: None });
        let _leave = Finally(|| *lock(&this.user) = None);
        Ok(work(instance.context()))
    }

    fn call<'py>(
        engine: &Bound<'py, Self>,
        callee: Callee,
        arguments: &Bound<'py, PyTuple>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let outcome = Self::with_context(engine, |mut context| {
            context.call(
                callee,
                arguments.len(),
                |position, place| {
                    let argument = arguments.get_borrowed_item(position).expect("the position is below the count");
                    with_source(engine.get(), &argument, |source| place.pass(source))
                },
                |result| make(engine, result),
            )
        });
        outcome?.map_err(|error| call_error(engine.py(), &error))
    }

    pub fn guest(&self, object: &Bound<'_, PyAny>) -> Arc<Guest> {
        Arc::new(Guest { object: object.clone().unbind(), user: self.user.clone() })
    }
}

fn print(line: &str) -> io::Result<()> {
    Python::attach(|py| py.import("builtins")?.call_method1("print", (line,)).map(drop)).map_err(io::Error::other)
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (path, text, max_steps, max_memory_mib))]
    fn new(
        py: Python<'_>,
        path: std::path::PathBuf,
        text: Option<&str>,
        max_steps: Option<u64>,
        max_memory_mib: usize,
    ) -> PyResult<Self> {
        if max_memory_mib == 0 {
            return Err(PyValueError::new_err("max_memory_mib must be at least 1"));
        }
        let checked = py.detach(|| match text {
            Some(text) => lambdac::check(&Source::new(path.to_string_lossy(), text)),
            None => binding::check_file(path),
        });
        let program = checked.program().ok_or_else(|| check_error(py, checked.diagnostics()))?;
        let library = py.detach(|| binding::compile(program));
        let library = library.map_err(|error| check_error(py, std::slice::from_ref(error.diagnostic())))?;
        let instance = binding::instantiate(library.clone(), max_steps, max_memory_mib, Arc::new(print));
        let instance = Mutex::new(Some(instance.map_err(|error| call_error(py, &error))?));
        let labels = library.labels().map(|label| PyString::intern(py, label).unbind()).collect();
        Ok(Self { library, labels, turn: parking_lot::Mutex::default(), instance, user: Arc::default() })
    }

    /// Each name, with the export if that is a function.
    fn exports(engine: &Bound<'_, Self>) -> Vec<(String, Option<Function>)> {
        let library = &engine.get().library;
        let function = |index| Function { engine: engine.clone().unbind(), target: Target::Export(index) };
        let export = |(index, name): (_, &str)| (name.to_owned(), library.is_function(index).then(|| function(index)));
        library.names().enumerate().map(export).collect()
    }

    fn explain_absence(&self, name: &str) -> String {
        self.library.explain_absence(name)
    }

    fn value<'py>(engine: &Bound<'py, Self>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        Self::call(engine, Callee::Named(name), &PyTuple::empty(engine.py()))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        // During a call the objects are passed over, and so count as being in use.
        let instance = match self.instance.try_lock() {
            Ok(instance) => instance,
            Err(std::sync::TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(std::sync::TryLockError::WouldBlock) => return Ok(()),
        };
        instance.iter().flat_map(Instance::objects).try_for_each(|guest| visit.call(&guest.object))
    }

    fn __clear__(&self) {
        // Dropping it can run any code, so that waits until the lock is free.
        let instance = lock(&self.instance).take();
        drop(instance);
    }
}

/// A value of an opaque type. It can only be passed back to the module that gave it.
#[pyclass(frozen, module = "lambdac")]
pub struct Handle(pub lambdac::Handle);

/// An export that is a function, or a function that one has given.
#[pyclass(frozen, module = "lambdac")]
pub struct Function {
    pub engine: Py<Engine>,
    pub target: Target,
}

pub enum Target {
    Export(usize),
    Handle(lambdac::Handle),
}

#[pymethods]
impl Function {
    #[pyo3(signature = (*arguments))]
    fn __call__<'py>(&self, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        let callee = match &self.target {
            Target::Export(index) => Callee::Export(*index),
            Target::Handle(handle) => Callee::Handle(handle),
        };
        Engine::call(self.engine.bind(arguments.py()), callee, arguments)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.engine)
    }
}

/// The binding.
pub enum InPython {}

/// An object that a program holds.
pub struct Guest {
    pub object: Py<PyAny>,
    user: Arc<Mutex<Option<User>>>,
}

impl Binding for InPython {
    type Object = Arc<Guest>;

    fn call(function: &Arc<Guest>, mut callback: Callback<'_, Self>) -> Result<Filled, Refusal> {
        Python::attach(|py| {
            let engine = lock(&function.user).as_ref().expect("a call is in progress").engine.bind(py).clone();
            let argument = callback.argument(|given| (!given.is_unit()).then(|| make(&engine, given)).transpose())?;
            let result = {
                let mut context = callback.context();
                let lend = |loan| lock(&function.user).as_mut().map(|user| std::mem::replace(&mut user.loan, loan));
                lend(Some(Loan { context: (&raw mut context).expose_provenance(), frame: frame(py).unbind() }));
                let _take_back = Finally(|| drop(lend(None)));
                let function = function.object.bind(py);
                argument.map_or_else(|| function.call0(), |argument| function.call1((argument,))).or_stop()?
            };
            with_source(engine.get(), &result, |source| callback.answer(source))
        })
    }

    fn describe(guest: &Arc<Guest>, slot: Slot<'_, Self>) -> Result<Filled, Refusal> {
        Python::attach(|py| {
            let engine = lock(&guest.user).as_ref().expect("a call is in progress").engine.bind(py).clone();
            with_source(engine.get(), guest.object.bind(py), |source| binding::Source::give(source, slot))
        })
    }

    fn compute<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        Python::attach(|py| py.detach(work))
    }

    fn poll() -> Result<(), Cause> {
        Ok(Python::attach(|py| py.check_signals())?)
    }
}
