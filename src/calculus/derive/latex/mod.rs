//! Derivations as `prooftree`s of the LaTeX package `bussproofs`, each of which fits a page.
//!
//! The package breaks nothing by itself. So a tree that is too large is set in a smaller size, with
//! names for its long contexts and with its long judgements wrapped. Then, from the leaves down,
//! premises are moved into named trees of their own until their conclusion fits.

mod proof;
mod text;

use std::fmt::Write;

use rustc_hash::FxHashMap;

use self::proof::{Conclusion, INFERENCES, Proof, Shape};
use self::text::Text;
use super::Derivation;
use crate::stack;

/// The text area of the class `article` at any of its sizes, in characters and lines.
struct Page {
    width: f32,
    height: f32,
}

const NORMAL_SIZE: Page = Page { width: 62.0, height: 34.0 };
const FOOTNOTE_SIZE: Page = Page { width: 74.0, height: 38.0 };

const SMALL: &str = "\\footnotesize\\frenchspacing";

/// The widest line of a judgement. The rest of the page is for the name of its rule.
const LINE: f32 = 60.0;
/// The widest context that is written out in a judgement of a large tree.
const SHORT_CONTEXT: f32 = 14.0;

impl Page {
    fn holds(&self, shape: Shape) -> bool {
        shape.width <= self.width && shape.height <= self.height
    }
}

/// The body of a document. No name is used twice in it, and each is defined before its use.
pub fn latex(derivations: &[Derivation]) -> String {
    let mut document = Document::default();
    for derivation in derivations {
        if !document.out.is_empty() {
            document.out.push('\n');
        }
        let whole = whole(derivation);
        if NORMAL_SIZE.holds(whole.shape) {
            _ = write!(document.out, "\\begin{{prooftree}}\n{}\\end{{prooftree}}\n", whole.latex);
        } else {
            let last = document.split(derivation, "");
            document.write(None, &last);
            document.contexts.clear();
        }
    }
    document.out
}

fn turnstile() -> Text {
    Text::new("\\vdash ", 2.5)
}

fn colon() -> Text {
    Text::new(" : ", 2.0)
}

fn on_one_line(context: Text, Derivation { term, ty, .. }: &Derivation) -> Text {
    context.then(&turnstile()).then(&Text::typewriter(term)).then(&colon()).then(&Text::typewriter(ty))
}

/// `lead` and then `text`, in lines that start under each other.
fn hanging(lead: &Text, text: &str) -> impl Iterator<Item = Text> {
    let indent = Text::new(format!("\\phantom{{{}{{}}}}", lead.latex), lead.width);
    let leads = std::iter::once(lead.clone()).chain(std::iter::repeat(indent));
    leads.zip(Text::wrapped(text, LINE - lead.width)).map(|(lead, line)| lead.then(&line))
}

/// Makes an inference. If it has more premises than the package allows, the first are gathered into one, above dots.
fn conclude(
    premises: Vec<Proof>,
    conclusion: &Conclusion,
    mut infer: impl FnMut(Vec<Proof>, &Conclusion) -> Proof,
) -> Proof {
    let (dots, mut row) = (Conclusion { rule: None, lines: vec![Text::new("\\vdots", 1.0)] }, Vec::new());
    for premise in premises {
        if row.len() == INFERENCES.len() {
            row = vec![infer(row, &dots)];
        }
        row.push(premise);
    }
    infer(row, conclusion)
}

fn whole(derivation: &Derivation) -> Proof {
    let premises = stack::grow(|| derivation.premises.iter().map(whole).collect());
    let lines = vec![on_one_line(Text::typewriter(&derivation.context), derivation)];
    conclude(premises, &Conclusion { rule: Some(derivation.rule), lines }, Proof::infer)
}

#[derive(Default)]
struct Document<'d> {
    out: String,
    named_trees: usize,
    named_contexts: usize,
    /// The names of the contexts of the derivation at hand.
    contexts: FxHashMap<&'d str, Text>,
    /// The lines that define contexts, and are still to be written.
    definitions: Vec<Text>,
}

impl<'d> Document<'d> {
    /// What is left of `derivation` once its named parts are written. `outer` is the context below it.
    fn split(&mut self, derivation: &'d Derivation, outer: &str) -> Proof {
        let Derivation { rule, context, term, ty, premises } = derivation;
        let shown = self.context(context, outer);
        let premises = stack::grow(|| premises.iter().map(|premise| self.split(premise, context)).collect());
        let lines = match on_one_line(shown.clone(), derivation) {
            line if line.width <= LINE => vec![line],
            _ => hanging(&shown.then(&turnstile()), term)
                .chain(hanging(&Text::new("\\quad{}", 2.0).then(&colon()), ty))
                .collect(),
        };
        conclude(premises, &Conclusion { rule: Some(rule), lines }, |premises, conclusion| {
            self.fit(premises, conclusion)
        })
    }

    /// `context` itself if it is short, and otherwise its name.
    fn context(&mut self, context: &'d str, outer: &str) -> Text {
        let written = Text::typewriter(context);
        if written.width <= SHORT_CONTEXT {
            return written;
        }
        if !self.contexts.contains_key(context) {
            self.named_contexts += 1;
            let name = Text::numbered("\\Gamma", self.named_contexts);
            let lead = name.clone().then(&Text::new(" = ", 3.0));
            let added = context.strip_prefix(outer).filter(|added| added.starts_with(", "));
            match self.contexts.get(outer).zip(added) {
                Some((outer, added)) => self.definitions.extend(hanging(&lead.then(outer), added)),
                None => self.definitions.extend(hanging(&lead, context)),
            }
            self.contexts.insert(context, name);
        }
        self.contexts[context].clone()
    }

    /// An inference, whose largest premises are named until it fits.
    fn fit(&mut self, mut premises: Vec<Proof>, conclusion: &Conclusion) -> Proof {
        loop {
            let shape = Shape::of(&premises, conclusion);
            let size = |proof: &Proof| {
                if shape.height > FOOTNOTE_SIZE.height { proof.shape.height } else { proof.shape.width }
            };
            let trees = premises.iter_mut().filter(|premise| !premise.is_name && !FOOTNOTE_SIZE.holds(shape));
            let Some(largest) = trees.max_by(|a, b| size(a).total_cmp(&size(b))) else {
                return Proof::infer(premises, conclusion);
            };
            self.named_trees += 1;
            let name = Text::numbered("\\mathcal{D}", self.named_trees);
            self.write(Some(&name), &std::mem::replace(largest, Proof::named(&name)));
        }
    }

    fn write(&mut self, name: Option<&Text>, proof: &Proof) {
        if !self.definitions.is_empty() {
            let lines: Vec<_> = self.definitions.drain(..).map(|line| format!("${}$", line.latex)).collect();
            _ = write!(self.out, "\\begin{{flushleft}}{SMALL}\n{}\n\\end{{flushleft}}\n", lines.join("\\\\\n"));
        }
        let heading =
            name.map(|name| format!("\\makebox[\\linewidth][l]{{${} =$}}\\\\*\n", name.latex)).unwrap_or_default();
        _ = write!(self.out, "\\begin{{prooftree}}\n{SMALL}\n{heading}{}\\end{{prooftree}}\n", proof.latex);
    }
}
