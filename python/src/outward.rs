//! Making an object of a program's value.

use lambdac::binding::{IBig, Key, Outgoing, Parts, Refusal, Sequence, View, grow};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyInt, PyList, PySet, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use crate::engine::{Engine, Function, Handle, InPython, Target};
use crate::errors::OrStop;
use crate::inward::{DATE, FRACTION};

type Object<'py> = Bound<'py, PyAny>;

pub fn make<'py>(engine: &Bound<'py, Engine>, value: Outgoing<'_, InPython>) -> Result<Object<'py>, Refusal> {
    let py = engine.py();
    let made = match value.view()? {
        View::Null => Ok(py.None().into_bound(py)),
        View::Some(content) => return make(engine, content),
        View::Bool(truth) => truth.into_bound_py_any(py),
        View::Whole(whole) => whole.into_bound_py_any(py),
        View::Big(whole) => make_whole(py, &whole),
        View::Float(float) => float.into_bound_py_any(py),
        View::Rational(ratio) | View::Number(ratio) => make_fraction(py, &ratio.parts()),
        View::Text(text) => text.into_bound_py_any(py),
        View::Date([year, month, day]) => {
            DATE.import(py, "datetime", "date").and_then(|date| date.call1((year, month, day)))
        }
        View::Sequence(sequence, mut parts) => {
            let elements = grow(|| make_all(engine, &mut parts))?;
            match sequence {
                Sequence::Tuple => PyTuple::new(py, elements).map(Bound::into_any),
                Sequence::Set if parts.has_flat_keys() => make_set(py, elements),
                Sequence::List | Sequence::Set => PyList::new(py, elements).map(Bound::into_any),
            }
        }
        View::Map(mut parts) if parts.is_dict() => {
            let keys_and_values = grow(|| make_all(engine, &mut parts))?;
            make_dict(py, keys_and_values.as_chunks().0, parts.has_flat_keys())
        }
        View::Map(parts) => return grow(|| add_fields(engine, PyDict::new(py), parts)),
        View::Constructor(constructor, _) if constructor.is_enumeration => constructor.name.into_bound_py_any(py),
        View::Constructor(constructor, parts) => {
            let tagged = [(intern!(py, "tag"), constructor.name)].into_py_dict(py).or_stop()?;
            return grow(|| add_fields(engine, tagged, parts));
        }
        View::Handle(handle) => Handle(handle).into_bound_py_any(py),
        View::Function(handle) => {
            Function { engine: engine.clone().unbind(), target: Target::Handle(handle) }.into_bound_py_any(py)
        }
        View::Object(guest) => Ok(guest.object.bind(py).clone()),
    };
    made.or_stop()
}

fn make_all<'py>(engine: &Bound<'py, Engine>, parts: &mut Parts<'_, InPython>) -> Result<Vec<Object<'py>>, Refusal> {
    let mut all = Vec::with_capacity(parts.remaining());
    while let Some(part) = parts.next_part()? {
        all.push(make(engine, part)?);
    }
    Ok(all)
}

fn add_fields<'py>(
    engine: &Bound<'py, Engine>,
    dict: Bound<'py, PyDict>,
    mut parts: Parts<'_, InPython>,
) -> Result<Object<'py>, Refusal> {
    while let Some(key) = parts.next_key()? {
        let key = match key {
            Key::Label(number, _) => engine.get().labels[number as usize].bind(engine.py()).clone().into_any(),
            Key::Value(key) => make(engine, key)?,
        };
        dict.set_item(key, make(engine, parts.next_part()?.expect("each key has a value"))?).or_stop()?;
    }
    Ok(dict.into_any())
}

fn make_whole<'py>(py: Python<'py>, whole: &IBig) -> PyResult<Object<'py>> {
    if let Ok(small) = i64::try_from(whole) {
        return small.into_bound_py_any(py);
    }
    let (bytes, signed) = (PyBytes::new(py, &whole.to_le_bytes()), [("signed", true)].into_py_dict(py)?);
    py.get_type::<PyInt>().call_method("from_bytes", (bytes, "little"), Some(&signed))
}

fn make_fraction<'py>(py: Python<'py>, [above, below]: &[IBig; 2]) -> PyResult<Object<'py>> {
    FRACTION.import(py, "fractions", "Fraction")?.call1((make_whole(py, above)?, make_whole(py, below)?))
}

/// The collection, unless Python could not hash one of the `count` keys, or has taken two of them for the same.
fn if_complete<'py>(py: Python<'py>, made: PyResult<Object<'py>>, count: usize) -> PyResult<Option<Object<'py>>> {
    match made {
        Ok(made) => Ok((made.len()? == count).then_some(made)),
        Err(error) if error.is_instance_of::<PyTypeError>(py) => Ok(None),
        Err(error) => Err(error),
    }
}

fn make_set<'py>(py: Python<'py>, members: Vec<Object<'py>>) -> PyResult<Object<'py>> {
    let set = if_complete(py, PySet::new(py, &members).map(Bound::into_any), members.len())?;
    set.map_or_else(|| members.into_bound_py_any(py), Ok)
}

fn make_dict<'py>(py: Python<'py>, entries: &[[Object<'py>; 2]], has_flat_keys: bool) -> PyResult<Object<'py>> {
    let pairs = || entries.iter().map(|[key, value]| (key, value));
    if has_flat_keys && let Some(dict) = if_complete(py, pairs().into_py_dict(py).map(Bound::into_any), entries.len())?
    {
        return Ok(dict);
    }
    PyList::new(py, pairs()).map(Bound::into_any)
}
