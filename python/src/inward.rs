//! Describing an object to the slot that it is for.

use std::cell::Cell;

use lambdac::binding::{Filled, IBig, Refusal, Scalar, Slot, Source, Wanted};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{
    IntoPyDict, PyBool, PyBytes, PyCFunction, PyDict, PyFloat, PyFrozenSet, PyInt, PyList, PyMapping, PySet, PyString,
    PyTuple, PyType,
};

use crate::engine::{Engine, Function, Handle, InPython, Target};
use crate::errors::OrStop;

pub static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
pub static DATE: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static DATETIME: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();

/// Up to this depth an object may well be met twice on one path, under a type that ends.
const LEAST_CYCLIC_DEPTH: usize = 16;

type Outcome = Result<Filled, Refusal>;

pub struct Given<'a, 'py> {
    object: &'a Bound<'py, PyAny>,
    engine: &'a Engine,
    depth: usize,
    /// The address of the ancestor at the last depth that is a power of two. A cycle comes back to it (Brent, 1980).
    anchor: usize,
    /// A cycle that branches has no end of paths, so after one is found nothing more is read.
    has_cycle: &'a Cell<bool>,
}

#[inline]
pub fn with_source<T>(engine: &Engine, object: &Bound<'_, PyAny>, work: impl FnOnce(&Given) -> T) -> T {
    work(&Given { object, engine, depth: 0, anchor: 0, has_cycle: &Cell::new(false) })
}

fn big(whole: &Bound<'_, PyAny>) -> PyResult<IBig> {
    if let Ok(small) = whole.extract::<i64>() {
        return Ok(small.into());
    }
    let length = whole.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes =
        whole.call_method("to_bytes", (length, "little"), Some(&[("signed", true)].into_py_dict(whole.py())?))?;
    Ok(IBig::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
}

fn give_whole(whole: &Bound<'_, PyAny>, slot: Slot<'_, InPython>) -> Outcome {
    match whole.extract() {
        Ok(small) => slot.scalar(Scalar::Whole(small)),
        Err(_) => slot.scalar(Scalar::Big(&big(whole).or_stop()?)),
    }
}

/// Whether a copy would be just as good. A program can show a copy, and not an object.
fn is_plain_scalar(object: &Bound<'_, PyAny>) -> bool {
    object.cast_exact::<PyString>().is_ok_and(|text| text.to_str().is_ok())
        || object.is_exact_instance_of::<PyInt>()
        || object.is_exact_instance_of::<PyFloat>()
        || object.is_exact_instance_of::<PyBool>()
        || object.is_none()
}

impl Source<InPython> for Given<'_, '_> {
    fn give(&self, slot: Slot<'_, InPython>) -> Outcome {
        let (object, wanted) = (self.object, slot.wanted());
        if wanted == Wanted::Anything && !is_plain_scalar(object) {
            slot.object(self.engine.guest(object), false)
        } else if let Ok(text) = object.cast::<PyString>() {
            slot.scalar(Scalar::Text(text.to_str().map_err(|_| Refusal::unfit("has a lone surrogate"))?))
        } else if let Ok(truth) = object.cast::<PyBool>() {
            slot.scalar(Scalar::Bool(truth.is_true()))
        } else if object.is_instance_of::<PyInt>() {
            give_whole(object, slot)
        } else if object.is_none() {
            slot.scalar(Scalar::Null)
        } else if let Ok(dict) = object.cast::<PyDict>() {
            // Reading a part can run code that changes the dictionary.
            self.entries(dict.copy().or_stop()?.into_iter().map(Ok), slot)
        } else if let Ok(list) = object.cast::<PyList>() {
            self.elements(list.iter().map(Ok), slot, false)
        } else if let Ok(float) = object.cast::<PyFloat>() {
            slot.scalar(Scalar::Float(float.value()))
        } else {
            self.give_other(slot, wanted)
        }
    }
}

impl<'py> Given<'_, 'py> {
    fn give_other(&self, slot: Slot<'_, InPython>, wanted: Wanted) -> Outcome {
        let (object, py) = (self.object, self.object.py());
        let is = |class: &'static PyOnceLock<Py<PyType>>, module, name| {
            class.import(py, module, name).and_then(|class| object.get_type().is_subclass(class)).or_stop()
        };
        let has = |name| object.hasattr(name).or_stop();
        if let Ok(tuple) = object.cast::<PyTuple>() {
            // A named tuple has attributes too.
            if wanted == Wanted::Fields && has("_fields")? {
                self.attributes(slot)
            } else {
                self.elements(tuple.iter().map(Ok), slot, true)
            }
        } else if is(&DECIMAL, "decimal", "Decimal")? {
            slot.scalar(Scalar::Decimal(object.str().or_stop()?.to_str().or_stop()?))
        } else if wanted != Wanted::Fields && is(&DATE, "datetime", "date")? && !is(&DATETIME, "datetime", "datetime")?
        {
            let part = |name| object.getattr(name).and_then(|part| part.extract()).or_stop();
            slot.scalar(Scalar::Date([
                part(intern!(py, "year"))?,
                part(intern!(py, "month"))?,
                part(intern!(py, "day"))?,
            ]))
        } else if is(&FRACTION, "fractions", "Fraction")? {
            let part = |name| object.getattr(name).and_then(|part| big(&part)).or_stop();
            slot.scalar(Scalar::Ratio(&part(intern!(py, "numerator"))?, &part(intern!(py, "denominator"))?))
        } else if let Ok(handle) = object.cast::<Handle>() {
            slot.scalar(Scalar::Handle(&handle.get().0))
        } else if let Ok(function) = object.cast::<Function>()
            && let Target::Handle(handle) = &function.get().target
            && slot.accepts(handle)
        {
            slot.scalar(Scalar::Handle(handle))
        } else if wanted == Wanted::Function && object.is_callable() {
            slot.object(self.engine.guest(object), true)
        } else if wanted == Wanted::Set && (object.is_instance_of::<PySet>() || object.is_instance_of::<PyFrozenSet>())
        {
            self.elements(object.try_iter().or_stop()?, slot, false)
        } else if let Ok(mapping) = object.cast::<PyMapping>() {
            self.entries(mapping.items().or_stop()?.iter().map(|entry| entry.extract()), slot)
        } else if wanted == Wanted::Fields {
            self.attributes(slot)
        } else if matches!(wanted, Wanted::Whole | Wanted::Rational) && has("__index__")? {
            give_whole(&object.call_method0("__index__").or_stop()?, slot)
        } else {
            slot.scalar(Scalar::Other(&format!("of the class {}", object.get_type().name().or_stop()?)))
        }
    }

    /// Fails if the object has been met on the way to itself.
    fn open(&self) -> Result<(), Refusal> {
        if self.has_cycle.get() {
            return Err(Refusal::unfit("is in a value that contains itself"));
        }
        self.has_cycle.set(self.depth > LEAST_CYCLIC_DEPTH && self.object.as_ptr().addr() == self.anchor);
        if self.has_cycle.get() { Err(Refusal::unfit("contains itself")) } else { Ok(()) }
    }

    fn part<'p>(&'p self, object: &'p Bound<'py, PyAny>) -> Given<'p, 'py> {
        let anchor = if self.depth.is_power_of_two() { self.object.as_ptr().addr() } else { self.anchor };
        Given { object, depth: self.depth + 1, anchor, ..*self }
    }

    fn elements(
        &self,
        elements: impl Iterator<Item = PyResult<Bound<'py, PyAny>>>,
        slot: Slot<'_, InPython>,
        is_tuple: bool,
    ) -> Outcome {
        self.open()?;
        let mut filling = slot.sequence(is_tuple);
        for element in elements {
            filling.element(&self.part(&element.or_stop()?))?;
        }
        filling.end()
    }

    fn entries(
        &self,
        entries: impl Iterator<Item = PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)>>,
        slot: Slot<'_, InPython>,
    ) -> Outcome {
        self.open()?;
        let mut filling = slot.map();
        for entry in entries {
            let (key, value) = entry.or_stop()?;
            match key.cast::<PyString>().ok().and_then(|name| name.to_str().ok()) {
                Some(name) => filling.field(name, &self.part(&value))?,
                None => filling.key(&self.part(&key)).and_then(|()| filling.value(&self.part(&value)))?,
            }
        }
        filling.end()
    }

    /// The names of the attributes that hold the object's own data, if it tells them.
    fn own_names(&self) -> PyResult<Option<Vec<String>>> {
        for listing in ["_fields", "__dataclass_fields__", "__dict__", "__slots__"] {
            if let Some(names) = self.object.getattr_opt(listing)? {
                return names.try_iter()?.map(|name| name?.extract()).collect::<PyResult<_>>().map(Some);
            }
        }
        Ok(None)
    }

    fn attributes(&self, slot: Slot<'_, InPython>) -> Outcome {
        self.open()?;
        let (object, mut filling, mut has_any) = (self.object, slot.map(), false);
        // A named tuple has the methods `count` and `index`, which are no fields.
        let is_method =
            |attribute: &Bound<PyAny>| object.is_instance_of::<PyTuple>() && attribute.is_instance_of::<PyCFunction>();
        for (number, name) in filling.labels() {
            let attribute = match number {
                Some(number) => object.getattr_opt(&self.engine.labels[number as usize]),
                None => object.getattr_opt(name),
            };
            if let Some(attribute) = attribute.or_stop()?.filter(|attribute| !is_method(attribute)) {
                filling.field(name, &self.part(&attribute))?;
                has_any = true;
            }
        }
        if !has_any && (object.is_callable() || self.own_names().or_stop()?.is_none()) {
            let class = object.get_type().name().or_stop()?;
            return Err(Refusal::unfit(format_args!("must be an object, but is of the class {class}")));
        }
        let names = if filling.minds_others() { self.own_names().or_stop()? } else { None };
        for name in names.iter().flatten().filter(|name| !name.starts_with('_')) {
            if filling.labels().all(|(_, label)| label != name)
                && let Some(attribute) = object.getattr_opt(name).or_stop()?
            {
                filling.field(name, &self.part(&attribute))?;
            }
        }
        filling.end()
    }
}
