//! Writes a pattern for the values that reach a branch with no arm.

use std::sync::Arc;

use dashu_int::IBig;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::stack;
use crate::syntax::{Names, Pattern, PatternId, Tree};
use crate::types::{DataType, DecisionTree, PlaceId, Step, Test};

/// What is known of the value at one place.
pub struct Fact {
    pub place: PlaceId,
    pub test: Example,
    pub data: Option<Arc<DataType>>,
    /// A pattern of the user's for this place, which shows how to qualify a constructor.
    pub sample: Option<PatternId>,
}

pub enum Example {
    Is(Test),
    /// One of the endlessly many numbers that no pattern mentions.
    OtherNumber(Test),
    /// A string that no pattern mentions.
    OtherString,
}

/// Some values that no arm matches.
pub struct Missing {
    /// One of them, as a pattern.
    pub example: String,
    /// The same, with `_` where no list of literals could be complete.
    pub pattern: String,
    /// The constructors that those name without a module, each with its type.
    pub unqualified: Vec<(Arc<DataType>, Box<str>)>,
}

impl PartialEq for Missing {
    fn eq(&self, other: &Self) -> bool {
        self.example == other.example
    }
}

/// Examples of up to `most` outcomes that `present` does not cover; none if they are complete.
pub fn absent_tests<Rows>(
    present: &IndexMap<Test, Rows, FxBuildHasher>,
    data: Option<&DataType>,
    most: usize,
) -> Vec<Example> {
    let zero = Test::Number(IBig::ZERO);
    let all = match present.keys().next() {
        None => Vec::new(),
        Some(Test::String(_)) => return vec![Example::OtherString],
        Some(Test::Bool(_)) => vec![Test::Bool(true), Test::Bool(false)],
        Some(Test::Empty | Test::Cons) => vec![Test::Empty, Test::Cons],
        Some(Test::Constructor(_)) => (0..data.map_or(0, |data| data.constructors.len()))
            .take(present.len() + most)
            .map(Test::Constructor)
            .collect(),
        Some(_) if present.contains_key(&Test::Positive) => vec![zero],
        Some(_) if present.keys().eq([&zero]) => return vec![Example::OtherNumber(Test::Positive)],
        Some(_) => {
            let first_free =
                (0..=present.len()).map(|n| Test::Number(n.into())).find(|test| !present.contains_key(test));
            return first_free.into_iter().map(Example::OtherNumber).collect();
        }
    };
    all.into_iter().filter(|test| !present.contains_key(test)).take(most).map(Example::Is).collect()
}

pub fn describe(tree: &Tree, names: &Names, decisions: &DecisionTree, path: &[Fact]) -> Missing {
    let mut writer = Writer {
        tree,
        names,
        facts: path.iter().map(|fact| (fact.place, fact)).collect(),
        parts: FxHashMap::default(),
        gives_numbers: true,
    };
    for (place, origin) in decisions.places.iter() {
        if let Some((parent, step)) = origin {
            writer.parts.entry(*parent).or_default().push((*step, place));
        }
    }
    let constructor = |fact: &Fact| match (&fact.test, &fact.data) {
        (Example::Is(Test::Constructor(index)), Some(data)) if writer.qualifier(fact.sample).is_empty() => {
            Some((data.clone(), data.constructors.get(*index)?.name.clone()))
        }
        _ => None,
    };
    let whole = |writer: &Writer| writer.write(Some(PlaceId::WHOLE), Position::Whole, 0);
    Missing {
        example: whole(&writer),
        unqualified: path.iter().filter_map(constructor).collect(),
        pattern: whole(&Writer { gives_numbers: false, ..writer }),
    }
}

struct Writer<'a> {
    tree: &'a Tree,
    names: &'a Names,
    facts: FxHashMap<PlaceId, &'a Fact>,
    parts: FxHashMap<PlaceId, Vec<(Step, PlaceId)>>,
    /// Whether to write an [`Example::OtherNumber`] as a number, and not as `_`.
    gives_numbers: bool,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Whole,
    Head,
    Argument,
}

impl Writer<'_> {
    fn write(&self, place: Option<PlaceId>, position: Position, depth: usize) -> String {
        const DEEPEST: usize = 100;
        let Some(place) = place.filter(|_| depth < DEEPEST) else { return "_".to_owned() };
        let parts = self.parts.get(&place).map_or(&[][..], Vec::as_slice);
        let part = |step, position| {
            let inner = parts.iter().find(|(own, _)| *own == step).map(|(_, inner)| *inner);
            stack::grow(|| self.write(inner, position, depth + 1))
        };
        let bracketed = |text: String, from: Position| if position >= from { format!("({text})") } else { text };
        let Some(fact) = self.facts.get(&place) else { return self.write_product(parts, depth) };
        let test = match &fact.test {
            Example::Is(test) => test,
            Example::OtherNumber(test) if self.gives_numbers => test,
            Example::OtherNumber(_) | Example::OtherString => return "_".to_owned(),
        };
        match test {
            Test::Bool(value) => value.to_string(),
            Test::Number(number) => number.to_string(),
            Test::String(value) => crate::syntax::quote(&self.names[*value]),
            Test::Positive => {
                let below = part(Step::Predecessor, Position::Argument);
                below
                    .parse::<IBig>()
                    .map_or_else(|_| bracketed(format!("succ {below}"), Position::Argument), |n| (n + 1_u8).to_string())
            }
            Test::Empty => "[]".to_owned(),
            Test::Cons => match part(Step::Tail, Position::Whole).as_str() {
                "[]" => format!("[{}]", part(Step::Head, Position::Whole)),
                tail if tail.starts_with('[') && !tail.contains("::") => {
                    format!("[{}, {}", part(Step::Head, Position::Whole), &tail[1..])
                }
                tail => bracketed(format!("{} :: {tail}", part(Step::Head, Position::Head)), Position::Head),
            },
            Test::Constructor(index) => {
                let Some(constructor) = fact.data.as_ref().and_then(|data| data.constructors.get(*index)) else {
                    return "_".to_owned();
                };
                let name = format!("{}{}", self.qualifier(fact.sample), constructor.name);
                let arguments: String = (0..constructor.arity as u32)
                    .map(|argument| Step::Argument { constructor: *index, index: argument })
                    .map(|step| format!(" {}", part(step, Position::Argument)))
                    .collect();
                if arguments.is_empty() { name } else { bracketed(name + &arguments, Position::Argument) }
            }
        }
    }

    /// A tuple or record, of which only the parts are tested.
    fn write_product(&self, parts: &[(Step, PlaceId)], depth: usize) -> String {
        let (mut components, mut fields) = (Vec::new(), Vec::new());
        for &(step, place) in parts {
            let text = || self.write(Some(place), Position::Whole, depth + 1);
            match step {
                Step::Component(index) => components.push((index, text())),
                Step::Field(label) => fields.push((&self.names[label], text())),
                _ => {}
            }
        }
        components.sort();
        fields.sort();
        let fields: Vec<_> = fields
            .into_iter()
            .filter(|(_, text)| text != "_")
            .map(|(label, text)| format!("{label} = {text}"))
            .collect();
        if !fields.is_empty() {
            format!("{{{}}}", fields.join(", "))
        } else if components.iter().any(|(_, text)| text != "_") {
            format!("({})", components.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(", "))
        } else {
            "_".to_owned()
        }
    }

    fn qualifier(&self, sample: Option<PatternId>) -> String {
        match sample.map(|pattern| &self.tree[pattern]) {
            Some(Pattern::Constructor { name, .. }) => {
                name.module.map_or_else(String::new, |module| format!("{}.", &self.names[module.symbol]))
            }
            _ => String::new(),
        }
    }
}
