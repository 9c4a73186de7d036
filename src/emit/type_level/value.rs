//! Constants as the runtime represents them. `runtime/values.ts` describes the shapes.

use super::steps::Type;
use crate::emit::js::text;
use crate::ir::{Part, Program};

pub fn string(value: &str) -> Type {
    Type::Literal(text::string(value))
}

pub fn text(value: &str) -> Type {
    string(&format!("'{value}"))
}

pub fn unit() -> Type {
    Type::Literal("0".to_owned())
}

pub fn nil() -> Type {
    string("[]")
}

/// The sign of a number, and then its digits, the lowest first.
pub fn digits(number: impl ToString) -> String {
    let text = number.to_string();
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    sign.chars().chain(digits.chars().rev()).collect()
}

pub fn number(number: impl ToString) -> Type {
    string(&digits(number))
}

pub fn label(program: &Program, part: Part) -> String {
    match part {
        Part::Head | Part::Tail => "::".to_owned(),
        Part::Component(index) => index.to_string(),
        Part::Argument(index) => format!("_{index}"),
        Part::Field(name) => program.names[name].to_owned(),
    }
}

/// The address of the cell that is allocated after `index` others.
pub fn address(index: usize) -> String {
    let turns = std::iter::successors(Some(index + 1), |node| Some(node / 2)).take_while(|&node| node > 1);
    turns.map(|node| if node % 2 == 0 { '<' } else { '>' }).collect()
}
