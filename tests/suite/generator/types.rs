//! The types that terms are grown for.

use std::iter::Peekable;

pub type Label = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub head: Head,
    pub parts: Vec<Type>,
}

/// Each is described with its parts.
#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    Nat,
    Int,
    Float,
    Rational,
    Bool,
    Unit,
    Text,
    Date,
    /// An opaque type with a conversion, which the first module declares.
    Serial,
    Variable(Variable),
    /// A word such as `number2`. The reference evaluator never meets one.
    Constrained(String),
    /// parameter, result
    Function,
    /// Only as a parameter: what it gives.
    Deferred,
    Tuple,
    List,
    Data(&'static str),
    /// A field for each label, in order; and the variable for any others.
    Record(Vec<Label>, Option<Variable>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    pub number: usize,
    pub equality: bool,
}

/// What each generic variable stands for in one use. For a row, that is a record of the other fields.
pub type Instance = Vec<(Variable, Type)>;

pub const COLLECTIONS: [&str; 3] = ["Dict", "Set", "Array"];

impl Head {
    pub fn of(self, parts: impl IntoIterator<Item = Type>) -> Type {
        Type { head: self, parts: parts.into_iter().collect() }
    }
}

impl Type {
    pub const NAT: Self = Self { head: Head::Nat, parts: Vec::new() };
    pub const INT: Self = Self { head: Head::Int, parts: Vec::new() };
    pub const BOOL: Self = Self { head: Head::Bool, parts: Vec::new() };
    pub const UNIT: Self = Self { head: Head::Unit, parts: Vec::new() };
    pub const TEXT: Self = Self { head: Head::Text, parts: Vec::new() };

    pub fn function(parameters: impl IntoIterator<Item = Type, IntoIter: DoubleEndedIterator>, result: Type) -> Self {
        parameters.into_iter().rfold(result, |result, parameter| Head::Function.of([parameter, result]))
    }

    pub fn record(mut fields: Vec<(Label, Type)>, row: Option<Variable>) -> Self {
        fields.sort_by_key(|(label, _)| *label);
        let (labels, parts) = fields.into_iter().unzip();
        Self { head: Head::Record(labels, row), parts }
    }

    pub fn fields(&self) -> Vec<(Label, Type)> {
        let Head::Record(labels, _) = &self.head else { return Vec::new() };
        labels.iter().copied().zip(self.parts.iter().cloned()).collect()
    }

    /// Itself, and what is left of it after each argument.
    pub fn results(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |ty| (ty.head == Head::Function).then(|| &ty.parts[1]))
    }

    pub fn arrows(&self) -> usize {
        self.results().count() - 1
    }

    /// Each variable, with whether it is a row.
    pub fn variables(&self) -> Vec<(Variable, bool)> {
        let own = match self.head {
            Head::Variable(variable) => Some((variable, false)),
            Head::Record(_, row) => row.map(|row| (row, true)),
            _ => None,
        };
        own.into_iter().chain(self.parts.iter().flat_map(Self::variables)).collect()
    }

    pub fn is_collection(&self) -> bool {
        matches!(self.head, Head::Data(name) if COLLECTIONS.contains(&name))
    }

    pub fn has_extra(&self) -> bool {
        matches!(self.head, Head::Float | Head::Rational | Head::Date | Head::Serial)
            || self.is_collection()
            || self.parts.iter().any(Self::has_extra)
    }

    /// Whether its plain form and its JSON leave out its tags, as they do for an option whose content cannot be null.
    pub fn has_no_tags(&self) -> bool {
        self.head == Head::Data("Option") && self.parts[0] != Self::UNIT && !self.parts[0].has_no_tags()
    }

    pub fn holds_array(&self) -> bool {
        self.head == Head::Data("Array") || (self.head != Head::Function && self.parts.iter().any(Self::holds_array))
    }

    pub fn is_comparable(&self) -> bool {
        match self.head {
            Head::Function | Head::Data("Array") => false,
            Head::Variable(variable) | Head::Record(_, Some(variable)) if !variable.equality => false,
            _ => self.parts.iter().all(Self::is_comparable),
        }
    }

    pub fn substituted(&self, instance: &Instance) -> Self {
        let lookup = |variable| instance.iter().find(|(own, _)| *own == variable).map(|(_, ty)| ty);
        let own = self.head.clone().of(self.parts.iter().map(|part| part.substituted(instance)));
        match self.head {
            Head::Variable(variable) => lookup(variable).cloned().unwrap_or(own),
            Head::Record(_, Some(row)) if let Some(others @ Self { head: Head::Record(_, end), .. }) = lookup(row) => {
                Self::record([own.fields(), others.fields()].concat(), *end)
            }
            _ => own,
        }
    }

    /// Adds to `instance` what makes this `wanted`, if some choice of the `generic` variables does.
    pub fn fit(&self, wanted: &Self, generic: &[Variable], instance: &mut Instance) -> bool {
        let mut choose = |variable: Variable, ty: &Self| match instance.iter().find(|(own, _)| *own == variable) {
            Some((_, chosen)) => chosen == ty,
            None => {
                instance.push((variable, ty.clone()));
                ty.head != Head::Deferred && (!variable.equality || ty.is_comparable())
            }
        };
        match (&self.head, &wanted.head) {
            (Head::Variable(variable), _) if generic.contains(variable) => choose(*variable, wanted),
            (Head::Record(labels, Some(row)), Head::Record(_, end)) if generic.contains(row) => {
                let (shared, others): (Vec<_>, _) =
                    wanted.fields().into_iter().partition(|(label, _)| labels.contains(label));
                shared.len() == labels.len()
                    && choose(*row, &Self::record(others, *end))
                    && self.parts.iter().zip(shared).all(|(own, (_, field))| own.fit(&field, generic, instance))
            }
            (own, other) => {
                own == other
                    && self.parts.len() == wanted.parts.len()
                    && self.parts.iter().zip(&wanted.parts).all(|(own, part)| own.fit(part, generic, instance))
            }
        }
    }

    /// Reads a type as a program would write it, but with a space between all tokens.
    pub fn parse(text: &'static str) -> Self {
        parse_function(&mut text.split(' ').peekable())
    }
}

type Tokens = Peekable<std::str::Split<'static, char>>;

fn parse_function(tokens: &mut Tokens) -> Type {
    let mut ty = parse_atom(tokens);
    if matches!(ty.head, Head::List | Head::Data(_) | Head::Deferred) && ty.parts.is_empty() {
        while tokens.peek().is_some_and(|next| !["->", ")", ",", "}"].contains(next)) {
            ty.parts.push(parse_atom(tokens));
        }
    }
    match tokens.next_if_eq(&"->") {
        Some(_) => Type::function([ty], parse_function(tokens)),
        None => ty,
    }
}

fn parse_atom(tokens: &mut Tokens) -> Type {
    let head = match tokens.next().unwrap() {
        "(" => {
            let mut parts = vec![parse_function(tokens)];
            while tokens.next() == Some(",") {
                parts.push(parse_function(tokens));
            }
            return if parts.len() == 1 { parts.remove(0) } else { Head::Tuple.of(parts) };
        }
        "{" => {
            let mut fields = Vec::new();
            while fields.is_empty() || tokens.next() == Some(",") {
                fields.push((tokens.next().unwrap().trim_end_matches(':'), parse_function(tokens)));
            }
            return Type::record(fields, None);
        }
        "Nat" => Head::Nat,
        "Int" => Head::Int,
        "Float" => Head::Float,
        "Rational" => Head::Rational,
        "Bool" => Head::Bool,
        "Unit" => Head::Unit,
        "String" => Head::Text,
        "Date" => Head::Date,
        "Serial" => Head::Serial,
        "List" => Head::List,
        "$" => Head::Deferred,
        word if word.starts_with('\'') => {
            Head::Variable(Variable { number: word.bytes().last().unwrap().into(), equality: word.starts_with("''") })
        }
        name => Head::Data(name),
    };
    head.of([])
}
