//! The meaning of a term, by substitution. Only closed terms are substituted, so nothing can be
//! captured.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::UBig;

use super::term::{CONSTRUCTORS, Form, Name, Pattern, Term};

const MOST_STEPS: usize = 50_000;
const DEEPEST: usize = 3000;

/// Why a program stopped early.
#[derive(Debug, PartialEq)]
pub enum Ending {
    Failed(String),
    /// It met a value of the wrong kind, which a program that checks never may.
    Stuck(String),
    TooLong,
}

/// What the program prints, and why it stopped if it did not finish.
pub fn evaluate(program: &Term) -> (String, Option<Ending>) {
    let mut machine = Machine::default();
    let ending = machine.eval(program).err();
    (machine.output, ending)
}

type Outcome<T = Term> = Result<T, Ending>;
type Bindings = Vec<(Name, Term)>;

fn stuck<T>(at: impl std::fmt::Debug) -> Outcome<T> {
    Err(Ending::Stuck(format!("{at:?}")))
}

fn substitute(term: &Term, name: &Name, value: &Term) -> Term {
    match term {
        Term::Name(own) if own == name => value.clone(),
        Term::Scope(names, body) if !names.contains(name) => {
            Term::Scope(names.clone(), Box::new(substitute(body, name, value)))
        }
        Term::Form(form, parts) => {
            Term::Form(form.clone(), parts.iter().map(|part| substitute(part, name, value)).collect())
        }
        _ => term.clone(),
    }
}

fn open(scope: &Term, bindings: &Bindings) -> Term {
    let Term::Scope(_, body) = scope else { unreachable!("a binder has a scope") };
    let close = |value: &Term| {
        if matches!(value, Term::Cell(_)) { value.clone() } else { Term::Closed(Rc::new(value.clone())) }
    };
    bindings.iter().fold((**body).clone(), |body, (name, value)| substitute(&body, name, &close(value)))
}

fn fields(record: &Term) -> Outcome<BTreeMap<&'static str, Term>> {
    let Term::Form(Form::Record(labels), values) = record else { return stuck(record) };
    Ok(labels.iter().copied().zip(values.iter().cloned()).collect())
}

fn record(fields: BTreeMap<&'static str, Term>) -> Term {
    Term::Form(Form::Record(fields.keys().copied().collect()), fields.into_values().collect())
}

fn matches(pattern: &Pattern, value: &Term, bindings: &mut Bindings) -> Outcome<bool> {
    let mut all = |patterns: &[Pattern], values: &[Term]| {
        patterns
            .iter()
            .zip(values)
            .try_fold(true, |so_far, (pattern, value)| Ok(so_far && matches(pattern, value, bindings)?))
    };
    match (pattern, value) {
        (Pattern::Any, _) => Ok(true),
        (Pattern::Bind(name) | Pattern::Deferred(name), _) => {
            bindings.push((name.clone(), value.clone()));
            Ok(true)
        }
        (Pattern::Literal(literal), _) => Ok(compare(literal, value)?.is_eq()),
        (Pattern::Succ(inner), Term::Nat(n)) => Ok(!n.is_zero() && matches(inner, &Term::Nat(n - 1_u8), bindings)?),
        (Pattern::Cons(parts), Term::Form(Form::List, values)) => {
            Ok(!values.is_empty()
                && all(&parts[..], &[values[0].clone(), Term::Form(Form::List, values[1..].to_vec())])?)
        }
        (Pattern::Data(form, parts), Term::Form(found, values)) => match (&**form, found) {
            (Form::Record(labels), _) => {
                let fields = fields(value)?;
                all(
                    parts,
                    &labels
                        .iter()
                        .map(|label| fields.get(label).cloned().map_or_else(|| stuck(label), Ok))
                        .collect::<Outcome<Vec<_>>>()?,
                )
            }
            (Form::Tuple, Form::Tuple) if parts.len() == values.len() => all(parts, values),
            (Form::List, Form::List) => Ok(parts.len() == values.len() && all(parts, values)?),
            (Form::Constructor(a), Form::Constructor(b)) => Ok(a == b && all(parts, values)?),
            _ => stuck((pattern, value)),
        },
        _ => stuck((pattern, value)),
    }
}

fn compare(left: &Term, right: &Term) -> Outcome<Ordering> {
    let position = |name| CONSTRUCTORS.iter().position(|known| known == name);
    match (left, right) {
        (Term::Nat(a), Term::Nat(b)) => Ok(a.cmp(b)),
        (Term::Bool(a), Term::Bool(b)) => Ok(a.cmp(b)),
        (Term::Text(a), Term::Text(b)) => Ok(a.chars().cmp(b.chars())),
        (Term::Form(Form::Constructor(a), _), Term::Form(Form::Constructor(b), _)) if a != b => {
            Ok(position(a).cmp(&position(b)))
        }
        (Term::Form(form, a), Term::Form(other, b)) if form == other && !matches!(form, Form::Lambda(_)) => {
            let parts = a
                .iter()
                .zip(b)
                .try_fold(Ordering::Equal, |order, (a, b)| if order.is_eq() { compare(a, b) } else { Ok(order) })?;
            Ok(parts.then(a.len().cmp(&b.len())))
        }
        _ => stuck((left, right)),
    }
}

fn show(value: &Term) -> String {
    let list = |parts: &[Term]| parts.iter().map(show).collect::<Vec<_>>().join(", ");
    let escape = |c: char| match c {
        '\n' | '\t' | '\r' | '\\' | '"' => c.escape_default().to_string(),
        _ if c.is_control() => format!("\\u{{{:X}}}", c as u32),
        _ => c.to_string(),
    };
    let argument = |part: &Term| match part {
        Term::Form(Form::Constructor(_), inner) if !inner.is_empty() => format!(" ({})", show(part)),
        _ => format!(" {}", show(part)),
    };
    match value {
        Term::Nat(number) => number.to_string(),
        Term::Bool(value) => value.to_string(),
        Term::Text(text) => format!("\"{}\"", text.chars().map(escape).collect::<String>()),
        Term::Form(Form::Tuple, parts) => format!("({})", list(parts)),
        Term::Form(Form::List, parts) => format!("[{}]", list(parts)),
        Term::Form(Form::Constructor(name), parts) => {
            format!("{name}{}", parts.iter().map(argument).collect::<String>())
        }
        Term::Form(Form::Record(labels), parts) => {
            format!(
                "{{{}}}",
                labels
                    .iter()
                    .zip(parts)
                    .map(|(label, part)| format!("{label} = {}", show(part)))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        _ => "<function>".to_owned(),
    }
}

fn operate(operator: &str, left: &Term, right: &Term) -> Outcome {
    Ok(match (operator, left, right) {
        ("==" | "!=", ..) => Term::Bool(compare(left, right)?.is_eq() == (operator == "==")),
        ("++", Term::Text(a), Term::Text(b)) if a.len() + b.len() > 10_000 => return Err(Ending::TooLong),
        ("++", Term::Text(a), Term::Text(b)) => Term::Text(format!("{a}{b}")),
        ("::", _, Term::Form(Form::List, rest)) => Term::Form(Form::List, [std::slice::from_ref(left), rest].concat()),
        (_, Term::Nat(a), Term::Nat(b)) => match operator {
            "/" | "%" if b.is_zero() => return Err(Ending::Failed("division by zero".to_owned())),
            _ if a.as_words().len() > 50 => return Err(Ending::TooLong),
            "+" => Term::Nat(a + b),
            "-" => Term::Nat(if a > b { a - b } else { UBig::ZERO }),
            "*" => Term::Nat(a * b),
            "/" => Term::Nat(a / b),
            "%" => Term::Nat(a % b),
            "<" => Term::Bool(a < b),
            "<=" => Term::Bool(a <= b),
            ">" => Term::Bool(a > b),
            ">=" => Term::Bool(a >= b),
            _ => return stuck(operator),
        },
        _ => return stuck((operator, left, right)),
    })
}

#[derive(Default)]
struct Machine {
    cells: Vec<Term>,
    output: String,
    steps: usize,
    depth: usize,
}

impl Machine {
    fn eval(&mut self, term: &Term) -> Outcome {
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let value = match term {
            _ if self.steps > MOST_STEPS || self.depth > DEEPEST => Err(Ending::TooLong),
            Term::Form(form, parts) => stacker::maybe_grow(1 << 20, 1 << 23, || self.form(form, parts)),
            Term::Closed(inner) => self.eval(inner),
            Term::Cell(cell) => Ok(self.cells[*cell].clone()),
            Term::Name(_) | Term::Scope(..) => stuck(term),
            literal => Ok(literal.clone()),
        };
        self.depth -= 1;
        value
    }

    fn truth(&mut self, term: &Term) -> Outcome<bool> {
        match self.eval(term)? {
            Term::Bool(value) => Ok(value),
            other => stuck(other),
        }
    }

    /// Evaluates `scope` with `pattern` bound to the value of `term`, or if deferred to `term` itself.
    fn bind(&mut self, pattern: &Pattern, term: &Term, scope: &Term) -> Outcome {
        let value = if matches!(pattern, Pattern::Deferred(_)) {
            Term::Closed(Rc::new(term.clone()))
        } else {
            self.eval(term)?
        };
        let mut bindings = Vec::new();
        if matches(pattern, &value, &mut bindings)? { self.eval(&open(scope, &bindings)) } else { stuck(pattern) }
    }

    fn apply(&mut self, function: &Term, argument: &Term) -> Outcome {
        let Term::Form(Form::Lambda(parameter), scope) = function else { return stuck(function) };
        self.bind(parameter, argument, &scope[0])
    }

    fn form(&mut self, form: &Form, parts: &[Term]) -> Outcome {
        match (form, parts) {
            (Form::Lambda(_), _) => Ok(Term::Form(form.clone(), parts.to_vec())),
            (Form::Apply, [function, argument]) => {
                self.eval(function).and_then(|function| self.apply(&function, argument))
            }
            (Form::Operator("&&"), [left, right]) => Ok(Term::Bool(self.truth(left)? && self.truth(right)?)),
            (Form::Operator("||"), [left, right]) => Ok(Term::Bool(self.truth(left)? || self.truth(right)?)),
            (Form::If, [condition, then, otherwise]) => {
                self.truth(condition).and_then(|holds| self.eval(if holds { then } else { otherwise }))
            }
            (Form::Let(pattern), [value, scope]) => self.bind(pattern, value, scope),
            (Form::Rec(names), [functions @ .., scope]) => {
                let unfolded =
                    |function: &Term| Term::Form(form.clone(), [functions, std::slice::from_ref(function)].concat());
                self.eval(&open(scope, &names.iter().cloned().zip(functions.iter().map(unfolded)).collect()))
            }
            (Form::Var, [value, scope @ Term::Scope(names, _)]) => {
                let value = self.eval(value)?;
                self.cells.push(value);
                self.eval(&open(scope, &vec![(names[0].clone(), Term::Cell(self.cells.len() - 1))]))
            }
            (Form::Assign, [Term::Cell(cell), value]) => {
                self.eval(value).map(|value| self.cells[*cell] = value).map(|()| Term::UNIT)
            }
            (Form::Item | Form::Sequence, [first, second]) => {
                match self.eval(first)? {
                    unit if unit == Term::UNIT => {}
                    value if *form == Form::Item => self.output += &(show(&value) + "\n"),
                    other => return stuck(other),
                }
                self.eval(second)
            }
            (Form::Library("while"), [condition, body]) => {
                while self.truth(condition)? {
                    self.eval(body)?;
                }
                Ok(Term::UNIT)
            }
            (Form::Library("when"), [condition, body]) => {
                self.form(&Form::If, &[condition.clone(), body.clone(), Term::UNIT])
            }
            (Form::Match(arms), [scrutinee, scopes @ ..]) => {
                self.eval(scrutinee).and_then(|value| self.select(&value, arms, scopes))
            }
            _ => parts
                .iter()
                .map(|part| self.eval(part))
                .collect::<Outcome<Vec<_>>>()
                .and_then(|values| self.strict(form, values)),
        }
    }

    fn select(&mut self, value: &Term, arms: &[Vec<Pattern>], scopes: &[Term]) -> Outcome {
        for (alternatives, scopes) in arms.iter().zip(scopes.chunks(2)) {
            for alternative in alternatives {
                let mut bindings = Vec::new();
                if matches(alternative, value, &mut bindings)? {
                    if self.truth(&open(&scopes[0], &bindings))? {
                        return self.eval(&open(&scopes[1], &bindings));
                    }
                    break;
                }
            }
        }
        stuck(value)
    }

    /// A form whose parts have all been evaluated.
    fn strict(&mut self, form: &Form, values: Vec<Term>) -> Outcome {
        let with = |parent, label, value: &Term| {
            fields(parent).map(|fields| record(fields.into_iter().chain([(label, value.clone())]).collect()))
        };
        match (form, &values[..]) {
            (Form::Tuple | Form::List | Form::Constructor(_), _) => Ok(Term::Form(form.clone(), values)),
            (Form::Record(labels), _) => Ok(record(labels.iter().copied().zip(values).collect())),
            (Form::Child(label), [value, parent]) => with(parent, *label, value),
            (Form::Update(label), [old, value]) if fields(old)?.contains_key(label) => with(old, *label, value),
            (Form::Field(label), [record]) => fields(record)?.remove(label).map_or_else(|| stuck(label), Ok),
            (Form::Operator("|>"), [argument, function]) => self.apply(function, argument),
            (Form::Operator(operator), [left, right]) => operate(operator, left, right),
            (Form::Library(name), _) => self.library(name, &values),
            _ => stuck((form, values)),
        }
    }

    fn library(&mut self, name: &str, arguments: &[Term]) -> Outcome {
        let list = |elements| Term::Form(Form::List, elements);
        Ok(match (name, arguments) {
            ("succ", [n]) => operate("+", n, &Term::nat(1))?,
            ("pred", [n]) => operate("-", n, &Term::nat(1))?,
            ("iszero", [n]) => operate("<", n, &Term::nat(1))?,
            ("not", [Term::Bool(value)]) => Term::Bool(!value),
            ("show", [value]) => Term::Text(show(value)),
            ("print", [value]) => {
                self.output += &(if let Term::Text(text) = value { text.clone() } else { show(value) } + "\n");
                Term::UNIT
            }
            ("fail", [Term::Text(message)]) => return Err(Ending::Failed(message.clone())),
            ("assert", [Term::Bool(false)]) => return Err(Ending::Failed("assertion failed".to_owned())),
            ("assert", [Term::Bool(true)]) => Term::UNIT,
            ("compare", [a, b]) => Term::Form(
                Form::Constructor(["Less", "Equal", "Greater"][(compare(a, b)? as i8 + 1) as usize]),
                Vec::new(),
            ),
            ("string.length", [Term::Text(text)]) => Term::nat(text.chars().count() as u64),
            ("map", [f, Term::Form(Form::List, xs)]) => {
                list(xs.iter().map(|x| self.apply(f, x)).collect::<Outcome<_>>()?)
            }
            ("filter", [f, Term::Form(Form::List, xs)]) => {
                let verdicts: Vec<bool> =
                    xs.iter().map(|x| self.truth(&f.clone().apply(x.clone()))).collect::<Outcome<_>>()?;
                list(xs.iter().zip(verdicts).filter(|(_, keep)| *keep).map(|(x, _)| x.clone()).collect())
            }
            ("fold", [f, start, Term::Form(Form::List, xs)]) => {
                xs.iter().try_fold(start.clone(), |total, x| self.eval(&f.clone().apply(total).apply(x.clone())))?
            }
            _ => return stuck((name, arguments)),
        })
    }
}
