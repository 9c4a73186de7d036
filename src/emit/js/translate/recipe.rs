//! How JavaScript provides each primitive. All that this back end needs to know of one follows from its recipe.

use smallvec::SmallVec;

use crate::ir::Primitive;
use crate::number::{Comparison, Domain, Operation, Rounding};

/// One step of a recipe. The first takes the primitive's operands, and each later one the result of the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// Calls a helper of the runtime.
    Helper(&'static str),
    /// Calls a helper that takes ropes as they are.
    OnRopes(&'static str),
    /// Likewise, and may need only a small part of a long string. A module that has such a step uses ropes.
    ReadsRope(&'static str),
    /// Calls a helper that orders values of any type, and so also takes the table of orders.
    Ordering(&'static str),
    /// Calls a helper that shows values of any type, and so also takes the writers of collections.
    Showing(&'static str),
    /// Calls a helper that makes a list of strings, and so also takes the maker of ropes.
    Listing(&'static str),
    /// Calls a helper that makes an array.
    NewArray(&'static str),
    /// Calls a helper that also takes the place in the source, for the message if it fails.
    Checked(&'static str),
    /// Calls a function of the engine.
    Global(&'static str),
    /// Calls a method of the first operand, with the others.
    Method(&'static str),
    Member(&'static str),
    /// Adds this text to the operands.
    Argument(&'static str),
    /// Adds the number of the site to the operands.
    Site,
    /// Makes a list from an array of the engine's strings.
    Strings,
    Calculate(Operation, Domain),
    Test(Comparison, Domain),
    Equality,
    Concat,
    Not,
    /// Calls a method of the last operand, an array; or with `None`, reads or writes its element. It stands alone.
    Access(Option<&'static str>),
}

pub type Recipe = SmallVec<[Step; 3]>;

pub fn recipe(primitive: Primitive) -> Recipe {
    use {Primitive as P, Step::*};
    let steps: &[Step] = match primitive {
        P::Calculate(operation, domain) => &[Calculate(operation, domain)],
        P::Test(comparison, domain) => &[Test(comparison, domain)],
        P::Round(Rounding::Floor, Domain::Float) => &[Checked("$finite"), Global("Math.floor"), Helper("$whole")],
        P::Round(Rounding::Ceiling, Domain::Float) => &[Checked("$finite"), Global("Math.ceil"), Helper("$whole")],
        P::Round(Rounding::Nearest, Domain::Float) => &[Checked("$finite"), Helper("$nearest"), Helper("$whole")],
        P::Round(Rounding::Floor, _) => &[Helper("$floorFraction")],
        P::Round(Rounding::Ceiling, _) => &[Helper("$ceilingFraction")],
        P::Round(Rounding::Nearest, _) => &[Helper("$roundFraction")],
        P::ToFloat(Domain::Rational) => &[Helper("$toFloat")],
        P::ToFloat(_) => &[Global("Number")],
        P::ToRational(Domain::Float) => &[Checked("$finite"), Helper("$exactly")],
        P::ToRational(_) => &[Helper("$fraction")],
        P::Magnitude => &[Helper("$magnitude")],
        P::Numerator => &[Member("$numerator")],
        P::Denominator => &[Member("$denominator")],
        P::SquareRoot => &[Global("Math.sqrt")],
        P::Exponent => &[Helper("$exponent")],

        P::Equal | P::Same => &[Equality],
        P::Not => &[Not],
        P::Compare => &[Ordering("$compare")],
        P::Sort => &[Ordering("$sort")],
        P::Show => &[Showing("$show")],
        P::ShowScalar => &[Global("String")],
        P::Display => &[Showing("$display")],

        P::Concat => &[Concat],
        P::Length => &[ReadsRope("$length")],
        P::Chars => &[Helper("$chars")],
        P::Split => &[Helper("$split"), Strings],
        P::Contains => &[ReadsRope("$contains")],
        P::Search => &[ReadsRope("$indexOf")],
        P::Slice => &[ReadsRope("$slice")],
        P::Trim => &[ReadsRope("$trim")],
        P::Words => &[Listing("$words")],
        P::Lower => &[Method("toLowerCase")],
        P::Upper => &[Method("toUpperCase")],
        P::Code => &[Argument("0"), Method("codePointAt")],
        P::Character => &[Global("String.fromCodePoint")],
        P::Flatten => &[OnRopes("$flatten")],
        P::UnitAt => &[OnRopes("$unitAt")],
        P::Between => &[Helper("$between")],
        P::IsDigits => &[Helper("$isDigits")],
        P::ParseDigits => &[Helper("$parseDigits")],
        P::IsLiteral => &[Helper("$isLiteral")],
        P::ParseFloat => &[Helper("$parseFloat")],
        P::ParseRational => &[Helper("$parseFraction")],

        P::Find => &[Ordering("$find")],
        P::Insert => &[Ordering("$with")],
        P::Delete => &[Ordering("$without")],

        P::Allocate => &[NewArray("$allocate")],
        P::Filled => &[NewArray("$filled")],
        P::ElementCount => &[Member("length")],
        P::GetElement | P::SetElement => &[Access(None)],
        P::Push => &[Access(Some("push"))],
        P::DropLast => &[Access(Some("pop"))],

        P::PrintLine => &[OnRopes("$print")],
        P::Arguments => &[Helper("$arguments"), Strings],
        P::Warn => &[Helper("$warn")],
        P::ReadAll => &[Helper("$importedReader"), Helper("$readAll")],
        P::ReadLine => &[Helper("$readLine"), Strings],
        P::ReadFile => &[Helper("$readFile"), Strings],
        P::WriteFile => &[Helper("$writeFile"), Strings],
        // Whatever runs the tests defines these.
        P::RunTest => &[Site, Helper("$test")],
        P::RunCase => &[Helper("$runCase")],
        P::ReportCases => &[Helper("$reportCases")],
    };
    Recipe::from_slice(steps)
}

/// The step that takes the primitive's operands.
pub fn first_step(primitive: Primitive) -> Step {
    recipe(primitive)[0]
}
