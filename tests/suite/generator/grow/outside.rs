//! Dates, conversions, JSON, CSV, regular expressions, files and warnings.

use super::Generator;
use crate::generator::library::{ATOMS, QUANTIFIERS};
use crate::generator::reference::ARGUMENTS;
use crate::generator::term::{Form, Term};
use crate::generator::types::{Head, Type};

/// Near the ends of months, of leap years and of the range, and with each number of digits.
const DATES: [&str; 10] = [
    "0001-03-01",
    "0099-12-31",
    "0400-02-29",
    "1900-02-28",
    "1970-01-01",
    "2000-02-29",
    "2024-01-31",
    "2025-08-20",
    "2100-03-01",
    "9997-10-31",
];
const NO_DATES: [&str; 4] = ["1900-02-29", "0000-01-01", "2025-8-20", "2025-13-01"];
const SEARCHED: [&str; 3] = ["a1 aa.12 é😀a", "ba a\n1.5a", "aaa"];

fn text(text: &str) -> Term {
    Term::Text(text.to_owned())
}

impl Generator {
    /// A `Date` or a `Serial`, in its outside form.
    pub(super) fn converted(&mut self, ty: &Type) -> Term {
        let serial = format!("S-{}", self.pick(&["0", "7", "12", "9007199254740993"]));
        Term::Number(ty.head.clone(), if ty.head == Head::Date { self.pick(&DATES).to_owned() } else { serial })
    }

    pub(super) fn date(&mut self, ty: &Type, depth: usize) -> Term {
        let (other, kind) = (self.term(ty, depth), self.rng.usize(..6));
        let found = match kind {
            0..3 => {
                let (function, most) =
                    self.pick(&[("date.add_days", 40), ("date.add_days", 800), ("date.add_months", 26)]);
                let count = Term::Number(Head::Int, self.rng.i32(-most / 8..=most).to_string());
                return Term::call(function, [count, other]);
            }
            3 => {
                let parts =
                    [self.pick(&[0, 4, 1900, 2000, 2023]), self.pick(&[1, 2, 2, 4, 13]), self.rng.usize(27..33)];
                Term::call("date.of_parts", parts.map(Term::nat))
            }
            4 => Term::call("date.parse", [text(self.pick(&NO_DATES))]),
            _ => Term::call("date.parse", [Term::call("show", [self.term(ty, depth)])]),
        };
        Term::call("option.default", [other, found])
    }

    /// A type that is `data`, and often has a conversion or a `Float` in it.
    pub(super) fn data_type(&mut self) -> Type {
        let any = Some(self.ty(2, true)).filter(|ty| ty.variables().is_empty()).unwrap_or(Type::TEXT);
        let special = self.pick(&[Head::Date, Head::Serial, Head::Float]).of([]);
        match self.rng.usize(..5) {
            0 => Head::Data("Dict").of([special, any]),
            1 => Head::Tuple.of([any, Head::Data("Option").of([special])]),
            2 => Head::List.of([Type::record(vec![("size", special), ("tag", any)], None)]),
            _ => any,
        }
    }

    pub(super) fn encoded(&mut self) -> Term {
        let ty = self.data_type();
        Form::Encoded(ty.clone()).of([self.term(&ty, 3)])
    }

    /// Rows, after they have been written as CSV and read again.
    pub(super) fn table(&mut self) -> Term {
        use Head::{Bool, Date, Float, Int, Nat, Rational, Serial, Text};
        let (labels, is_record) = (&["end", "size", "tag", "y'"][..self.rng.usize(2..=4)], self.rng.bool());
        // The first cell is never empty, since a blank row is skipped.
        let column = |(index, _)| {
            let ty = self.pick(&[Nat, Int, Float, Rational, Bool, Text, Text, Date, Serial]).of([]);
            if index > 0 && self.one_in(3) { Head::Data("Option").of([ty]) } else { ty }
        };
        let columns: Vec<Type> = labels.iter().enumerate().map(column).collect();
        let (form, head, first_line) = match is_record {
            true => (Form::Record(labels.to_vec()), Head::Record(labels.to_vec(), None), labels.join(",")),
            false => (Form::Tuple, Head::Tuple, "sep=,".to_owned()),
        };
        let rows = (0..self.rng.usize(1..4)).map(|_| form.clone().of(columns.iter().map(|ty| self.cell(ty))));
        let (rows, ty) = (Form::List.of(rows), Head::List.of([head.of(columns.clone())]));
        let end = self.pick(&["\\n", "\\r\\n"]);
        let carry = Term::name(&format!(
            "(λrows. match csv.decode (string.join \"{end}\" (\"{first_line}\" :: map csv.row rows)) with \
             | Ok read -> read | other -> fail (show other) end)"
        ));
        let written = Form::Annotated(Type::function([ty.clone()], ty)).of([carry]);
        Term::written_as(written, Term::name("without_minus_zero")).apply([rows])
    }

    /// A string starts with a letter, since an empty one is `None` and a formula gets a `'`.
    fn cell(&mut self, ty: &Type) -> Term {
        let content = match ty.head {
            Head::Data(_) if self.one_in(3) => return Form::Constructor("None").of([]),
            Head::Data(_) => return Form::Constructor("Some").of([self.cell(&ty.parts[0])]),
            Head::Text => Term::operator("++", text(self.pick(&["s", "s,", "s;\""])), self.literal(ty).unwrap()),
            _ => self.term(ty, 1),
        };
        // A mutant must not put another string here.
        if ty.head == Head::Text { Term::written_as(content.clone(), content) } else { content }
    }

    /// Each function of `regex`, on one pattern and one text.
    pub(super) fn search(&mut self) -> Term {
        let (pattern, searched) = (text(&self.alternatives(2)), self.unique("searched"));
        let subject = Term::operator("++", text(self.pick(&SEARCHED)), self.term(&Type::TEXT, 1));
        let subject = if self.one_in(3) { text(self.pick(&["a", "aa", "1a", "é"])) } else { subject };
        let mut functions = ["regex.matches", "regex.find", "regex.find_all", "regex.split", "regex.replace"];
        self.rng.shuffle(&mut functions);
        let uses = functions[..2].iter().map(|&function| {
            let replacer = (function == "regex.replace").then(|| Term::name("show"));
            Term::name(function).apply([pattern.clone()].into_iter().chain(replacer).chain([Term::name(&searched)]))
        });
        Term::bind(&searched, subject, Form::Tuple.of(uses))
    }

    /// A pattern that cannot match nothing.
    fn alternatives(&mut self, depth: usize) -> String {
        let sequence = |_| {
            let (count, mut pattern) = (self.rng.usize(1..4), self.pick(&["", "", "", "", "^", "\\b"]).to_owned());
            let needed = self.rng.usize(..count);
            for position in 0..count {
                let is_group = depth > 0 && self.one_in(4);
                pattern += &match is_group {
                    true => format!("({})", self.alternatives(depth - 1)),
                    false => self.pick(&ATOMS).0.to_owned(),
                };
                // Backtracking into a group that repeats could take the reference too long.
                let fits =
                    |&&(_, least, most): &&(_, _, _)| (position != needed || least > 0) && (!is_group || most == 1);
                pattern += self.rng.choice(Vec::from_iter(QUANTIFIERS.iter().filter(fits))).unwrap().0;
            }
            pattern + self.pick(&["", "", "", "", "", "$", "\\b"])
        };
        let count = if depth == 1 { 2 } else { 1 };
        Vec::from_iter((0..count).map(sequence)).join("|")
    }

    /// Prints what came of reading or writing a file, or else warns.
    pub(super) fn stream_effect(&mut self, depth: usize) -> Term {
        let path = text(self.pick(&[ARGUMENTS[0], ARGUMENTS[0], ARGUMENTS[1], ARGUMENTS[1], "unnamed"]));
        match self.rng.usize(..3) {
            0 => Term::call("io.warn", [self.term(&Type::TEXT, depth)]),
            1 => Term::call("print", [Term::call("io.read_file", [path])]),
            _ => Term::call("print", [Term::call("io.write_file", [path, self.term(&Type::TEXT, depth)])]),
        }
    }
}
