//! The rule of evaluation for each construct.

use std::collections::BTreeMap;

use super::signed::Signed;
use super::value::{Environment, LONGEST_TEXT, Value};
use super::{Ending, Outcome, stuck};
use crate::generator::library::entry;
use crate::generator::term::{Binder, Form, Item, Pattern, Term};
use crate::generator::types::Head;

const DEEPEST: usize = 150_000;

pub struct Machine<'t> {
    cells: Vec<Value<'t>>,
    pub output: String,
    pub warnings: String,
    pub files: BTreeMap<String, String>,
    /// How many more steps it may take.
    pub budget: usize,
    depth: usize,
    pub deepest: usize,
}

impl<'t> Machine<'t> {
    pub fn new(budget: usize) -> Self {
        let (cells, output, warnings, files) = Default::default();
        Self { cells, output, warnings, files, budget, depth: 0, deepest: 0 }
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.budget = self.budget.checked_sub(steps).ok_or(Ending::TooLong)?;
        Ok(())
    }

    pub fn print(&mut self, line: &str) -> Outcome<Value<'t>> {
        self.output.extend([line, "\n"]);
        if self.output.len() > LONGEST_TEXT { Err(Ending::TooLong) } else { Ok(Value::unit()) }
    }

    pub fn show(&mut self, value: &Value) -> Outcome<String> {
        let mut text = String::new();
        value.show(&mut text)?;
        self.spend(text.len() / 8).map(|()| text)
    }

    /// Runs modules in turn, and adds what each makes public to `public`, under the module's name.
    pub fn modules(&mut self, modules: &'t [Vec<Item>], has_main: bool, public: &mut Environment<'t>) -> Outcome<()> {
        for (number, items) in modules.iter().enumerate() {
            let (is_main, mut scope) = (has_main && number + 1 == modules.len(), public.clone());
            let module = if is_main { "main".to_owned() } else { format!("m{number}") };
            for item in items {
                self.item(item, is_main, &mut scope)?;
                for name in item.binder.iter().filter(|_| item.is_public).flat_map(Binder::names) {
                    *public = public.with(&format!("{module}.{name}").into(), scope.get(&name).unwrap().clone());
                }
            }
        }
        Ok(())
    }

    pub fn item(&mut self, item: &'t Item, shows: bool, scope: &mut Environment<'t>) -> Outcome<()> {
        if let Some(binder) = &item.binder {
            return self.define(binder, &item.values, scope).map(|inner| *scope = inner);
        }
        match self.eval(&item.values[0], scope)? {
            value if shows && !value.is_unit() => self.show(&value).and_then(|text| self.print(&text)).map(drop),
            _ => Ok(()),
        }
    }

    fn define(&mut self, binder: &'t Binder, values: &'t [Term], scope: &Environment<'t>) -> Outcome<Environment<'t>> {
        match binder {
            Binder::Let(pattern) => {
                let value = self.argument(matches!(pattern, Pattern::Deferred(_)), &values[0], scope)?;
                self.matches(pattern, &value, scope.clone())?.map_or_else(|| stuck("a total pattern"), Ok)
            }
            Binder::Function(name, _) => Ok(scope.with(name, self.eval(&values[0], scope)?)),
            Binder::Rec(names) => Ok(scope.with_group(names, values)),
            Binder::Var(name) => {
                let value = self.eval(&values[0], scope)?;
                self.cells.push(value);
                Ok(scope.with(name, Value::Cell(self.cells.len() - 1)))
            }
        }
    }

    pub fn eval(&mut self, term: &'t Term, scope: &Environment<'t>) -> Outcome<Value<'t>> {
        self.spend(1)?;
        match term {
            Term::Nat(number) => Ok(Value::Nat(number.clone())),
            Term::Number(Head::Date | Head::Serial, text) => Ok(Value::converted(text)),
            Term::Number(ty, text) => Ok(Value::Signed(Signed::read(ty, text).unwrap())),
            Term::Bool(value) => Ok(Value::Bool(*value)),
            Term::Text(text) => Ok(Value::Text(text.as_str().into())),
            Term::Name(name) => match scope.get(name) {
                Some(meaning) => self.read(meaning),
                None => entry(name).map_or_else(|| stuck(name), |entry| Ok(Value::Partial(entry, [].into()))),
            },
            Term::Form(form, parts) => self.form(form, parts, scope),
        }
    }

    /// The value of a name that stands for `meaning`.
    pub fn read(&mut self, meaning: &Value<'t>) -> Outcome<Value<'t>> {
        match meaning {
            Value::Deferred(term, scope) => self.enter(|machine| machine.eval(term, scope)),
            Value::Cell(cell) => Ok(self.cells[*cell].clone()),
            Value::Recursive(index, names, functions, scope) => {
                self.eval(&functions[*index], &scope.with_group(names, functions))
            }
            value => Ok(value.clone()),
        }
    }

    fn enter(&mut self, call: impl FnOnce(&mut Self) -> Outcome<Value<'t>>) -> Outcome<Value<'t>> {
        self.spend(1)?;
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        let value = if self.depth > DEEPEST {
            Err(Ending::TooLong)
        } else {
            stacker::maybe_grow(1 << 26, 1 << 28, || call(self))
        };
        self.depth -= 1;
        value
    }

    fn argument(&mut self, is_deferred: bool, term: &'t Term, scope: &Environment<'t>) -> Outcome<Value<'t>> {
        if is_deferred { Ok(Value::Deferred(term, scope.clone())) } else { self.eval(term, scope) }
    }

    pub fn apply(&mut self, function: &Value<'t>, argument: Value<'t>) -> Outcome<Value<'t>> {
        match function {
            Value::Closure(pattern, body, scope) => match self.matches(pattern, &argument, scope.clone())? {
                Some(inner) => self.enter(|machine| machine.eval(body, &inner)),
                None => stuck("a total pattern"),
            },
            Value::Partial(entry, given) => {
                let all = given.iter().cloned().chain([argument]).collect();
                if given.len() + 1 < entry.ty.arrows() {
                    Ok(Value::Partial(entry, all))
                } else if entry.name.starts_with(char::is_uppercase) {
                    Ok(Value::Constructor(entry.name, all))
                } else {
                    self.enter(|machine| machine.library(entry, &all))
                }
            }
            _ => stuck("a function"),
        }
    }

    fn form(&mut self, form: &'t Form, parts: &'t [Term], scope: &Environment<'t>) -> Outcome<Value<'t>> {
        match (form, parts) {
            (Form::Lambda(parameter), [body]) => Ok(Value::Closure(parameter, body, scope.clone())),
            (Form::Written(both), []) => self.eval(&both[1], scope),
            (Form::Apply | Form::Call, [function, arguments @ ..]) => {
                arguments.iter().try_fold(self.eval(function, scope)?, |function, argument| {
                    let argument = self.argument(defers(&function), argument, scope)?;
                    self.apply(&function, argument)
                })
            }
            (Form::Operator(operator @ ("&&" | "||")), [left, right]) => {
                let first = self.eval(left, scope)?;
                if first.truth()? == (*operator == "&&") { self.eval(right, scope) } else { Ok(first) }
            }
            (Form::If, [condition, then, otherwise]) => {
                let holds = self.eval(condition, scope)?.truth()?;
                self.eval(if holds { then } else { otherwise }, scope)
            }
            (Form::Define(binder), [values @ .., body]) => {
                self.define(binder, values, scope).and_then(|inner| self.eval(body, &inner))
            }
            (Form::Sequence, [first, second]) => {
                if self.eval(first, scope)?.is_unit() {
                    self.eval(second, scope)
                } else {
                    stuck("()")
                }
            }
            (Form::Interpolation(texts), holes) => {
                holes.iter().zip(&texts[1..]).try_fold(Value::Text(texts[0].into()), |before, (hole, text)| {
                    let shown = match self.eval(hole, scope)? {
                        Value::Text(text) => text.to_string(),
                        value => self.show(&value)?,
                    };
                    before.operate("++", &Value::Text((shown + text).into()), &mut self.budget)
                })
            }
            (Form::Match(arms), [scrutinee, branches @ ..]) => {
                self.eval(scrutinee, scope).and_then(|value| self.select(&value, arms, branches, scope))
            }
            _ => {
                let values = parts.iter().map(|part| self.eval(part, scope)).collect::<Outcome<Vec<_>>>()?;
                self.strict(form, values, scope)
            }
        }
    }

    /// A form whose parts have all been evaluated.
    #[inline(never)]
    fn strict(&mut self, form: &Form, values: Vec<Value<'t>>, scope: &Environment<'t>) -> Outcome<Value<'t>> {
        let with = |parent: &Value<'t>, label, value: &Value<'t>| {
            parent.fields().map(|fields| Value::record(fields.into_iter().chain([(label, value.clone())])))
        };
        match (form, &values[..]) {
            (Form::Annotated(_) | Form::Thunk, [inner]) => Ok(inner.clone()),
            (Form::Encoded(ty), [value]) => Ok(Value::Text(self.json(value, ty)?.into())),
            (Form::Negate, [Value::Signed(number)]) => Ok(Value::Signed(number.negated())),
            (Form::Tuple, _) => Ok(Value::Tuple(values.into())),
            (Form::List, _) => Ok(Value::list(values)),
            (Form::Constructor(name), []) if let Some(entry) = entry(name).filter(|entry| entry.ty.arrows() > 0) => {
                Ok(Value::Partial(entry, [].into()))
            }
            (Form::Constructor(name), _) => Ok(Value::Constructor(name, values.into())),
            (Form::Record(labels), _) => Ok(Value::record(labels.iter().copied().zip(values))),
            (Form::Child(label), [value, parent]) => with(parent, *label, value),
            (Form::Update(label), [old, value]) => old.field(label).and_then(|_| with(old, *label, value)),
            (Form::Field(label), [record]) => record.field(label),
            (Form::Assign(name), [value]) if let Some(Value::Cell(cell)) = scope.get(name) => {
                self.cells[*cell] = value.clone();
                Ok(Value::unit())
            }
            // Only types tell that the left side should not have been evaluated.
            (Form::Operator("|>"), [_, function]) if defers(function) => Err(Ending::TooLong),
            (Form::Operator("|>"), [argument, function]) => self.apply(function, argument.clone()),
            (Form::Operator(operator), [left, right]) => left.operate(operator, right, &mut self.budget),
            _ => stuck(&format!("the parts of {form:?}")),
        }
    }

    fn select(
        &mut self,
        value: &Value<'t>,
        arms: &'t [Vec<Pattern>],
        branches: &'t [Term],
        scope: &Environment<'t>,
    ) -> Outcome<Value<'t>> {
        for (alternatives, branch) in arms.iter().zip(branches.chunks(2)) {
            let first = alternatives.iter().find_map(|one| self.matches(one, value, scope.clone()).transpose());
            if let Some(inner) = first.transpose()?
                && self.eval(&branch[0], &inner)?.truth()?
            {
                return self.eval(&branch[1], &inner);
            }
        }
        stuck("an arm")
    }

    /// `scope` with the variables of `pattern`, if it matches.
    fn matches(
        &mut self,
        pattern: &'t Pattern,
        value: &Value<'t>,
        scope: Environment<'t>,
    ) -> Outcome<Option<Environment<'t>>> {
        let (patterns, values): (&[Pattern], Vec<Value>) = match (pattern, value) {
            (Pattern::Any, _) => return Ok(Some(scope)),
            (Pattern::Bind(name) | Pattern::Deferred(name), _) => return Ok(Some(scope.with(name, value.clone()))),
            (Pattern::Either(both), _) => {
                return both.iter().find_map(|one| self.matches(one, value, scope.clone()).transpose()).transpose();
            }
            (Pattern::Named(inner, name), _) => return self.matches(inner, value, scope.with(name, value.clone())),
            (Pattern::Literal(literal), _) => {
                let literal = self.eval(literal, &scope)?;
                return Ok(literal.compare(value, &mut self.budget)?.is_eq().then_some(scope));
            }
            (Pattern::Succ(_), Value::Nat(n)) if n.is_zero() => return Ok(None),
            (Pattern::Succ(inner), Value::Nat(n)) => (std::slice::from_ref(inner), vec![Value::Nat(n - 1_u8)]),
            (Pattern::Cons(parts), Value::List(cell)) => {
                (&parts[..], cell.as_ref().map_or(vec![], |cell| cell.to_vec()))
            }
            (Pattern::Data(form, parts), _) => match (&**form, value) {
                (Form::Record(labels), _) => {
                    (parts, labels.iter().map(|label| value.field(label)).collect::<Outcome<_>>()?)
                }
                (Form::Tuple, Value::Tuple(values)) if parts.len() == values.len() => (parts, values.to_vec()),
                (Form::List, _) => (parts, value.elements()?),
                (Form::Constructor(a), Value::Constructor(b, values)) if a == b => (parts, values.to_vec()),
                (Form::Constructor(_), Value::Constructor(..)) => return Ok(None),
                _ => return stuck("data"),
            },
            _ => return stuck("a number or a list"),
        };
        self.spend(values.len() / 4)?;
        let start = (patterns.len() == values.len()).then_some(scope);
        patterns.iter().zip(&values).try_fold(start, |so_far, (pattern, value)| {
            so_far.map_or(Ok(None), |scope| self.matches(pattern, value, scope))
        })
    }
}

/// Whether the next parameter of `function` is deferred.
fn defers(function: &Value) -> bool {
    match function {
        Value::Closure(parameter, ..) => matches!(parameter, Pattern::Deferred(_)),
        Value::Partial(entry, given) => {
            entry.ty.results().nth(given.len()).is_some_and(|arrow| arrow.parts[0].head == Head::Deferred)
        }
        _ => false,
    }
}
