//! Evaluation one step at a time, as lines of text. Each line is a term, with the redex that the
//! next step contracts and the name of that step's rule.

use std::io;
use std::ops::Range;

use super::meter::{Halt, Meter};
use super::normalize::have_normal_forms;
use super::print::{Printed, Style, print};
use super::recurrence::History;
use super::step::{Redex, Strategy, is_function};
use super::term::{Global, GlobalId, Item, ItemKind, Program, TermId, Terms};
use crate::diagnostic::{Code, FailureKind};
use crate::eval::{Limits, Stop};

/// The limit for each item, unless another is given.
pub const TRACE_STEPS: u64 = 10_000;

/// A line counts as one more step for each so many bytes, so that the limit also bounds the output
/// of a term that keeps growing.
const BYTES_PER_STEP: u64 = 4096;

/// How long to look for a normal form, before saying nothing of normal order.
const TRIAL_STEPS: u64 = 1_000_000;

const NORMAL_ORDER_ADVICE: &str = "help: there is a normal form, which `--strategy normal` leads to";

/// How a line shows its redex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Highlight {
    /// In braces, which leave it a term of the same meaning.
    Braces,
    /// The line has no marks, and the caller highlights the redex by its range.
    Range,
}

#[derive(Clone, Copy)]
pub struct Tracing {
    pub strategy: Strategy,
    pub highlight: Highlight,
}

pub struct Line {
    pub text: String,
    pub redex: Range<usize>,
    /// `None` on the last line of an item.
    pub rule: Option<&'static str>,
}

type Sink<'s> = dyn FnMut(Line) -> io::Result<()> + 's;

/// Gives `sink` the steps of each expression, and by value also those of each definition that
/// takes any.
pub fn trace(program: Program, tracing: Tracing, limits: &Limits, sink: &mut Sink) -> Result<(), Stop> {
    let mut tracer = Tracer { terms: program.terms, meter: Meter::new(limits, TRACE_STEPS), tracing };
    for (index, item) in program.items.iter().enumerate() {
        match tracer.item(item, sink) {
            Ok(()) => {}
            Err(Stop::Failure(mut failure))
                if failure.code == Code::OutOfSteps && tracing.strategy == Strategy::Value =>
            {
                if normal_order_ends(tracer.terms, &program.items[index..], limits) {
                    failure.notes.push(NORMAL_ORDER_ADVICE.to_owned());
                }
                return Err(Stop::Failure(failure));
            }
            Err(stop) => return Err(stop),
        }
    }
    Ok(())
}

/// Whether the first of `items` ends under normal order, which evaluates a definition only where it is used.
fn normal_order_ends(terms: Terms, items: &[Item], limits: &Limits) -> bool {
    let expression = |item: &Item| if let ItemKind::Expression(term) = item.kind { Some(term) } else { None };
    let wanted = expression(&items[0]).map_or_else(|| items.iter().filter_map(expression).collect(), |term| vec![term]);
    !wanted.is_empty() && have_normal_forms(terms, &wanted, &Limits { steps: Some(TRIAL_STEPS), ..limits.clone() })
}

struct Tracer<'l> {
    terms: Terms,
    meter: Meter<'l>,
    tracing: Tracing,
}

impl Tracer<'_> {
    fn item(&mut self, item: &Item, sink: &mut Sink) -> Result<(), Stop> {
        self.terms.item = item.number;
        self.meter.restart();
        match item.kind {
            ItemKind::Expression(term) => {
                let before = self.terms.count();
                self.steps(item, "", term, sink)?;
                self.terms.truncate(before);
            }
            ItemKind::Definition(global) if self.takes_steps(global) => {
                let name = self.terms.name_of(global).map_or("_", |name| &self.terms.names[name]);
                let (lead, value) = (format!("let {name} = "), self.terms.globals[global].value);
                self.terms.globals[global].value = self.steps(item, &lead, value, sink)?;
            }
            ItemKind::Definition(_) => {}
        }
        Ok(())
    }

    fn takes_steps(&self, global: GlobalId) -> bool {
        let Global { value, siblings, .. } = &self.terms.globals[global];
        self.tracing.strategy == Strategy::Value
            && siblings.is_empty()
            && !is_function(&self.terms, self.terms.get(*value))
            && Redex::find(&self.terms, *value, Strategy::Value).is_some()
    }

    /// Writes a line for each step of `term`, after `lead`, and gives what is left at the end.
    fn steps(&mut self, item: &Item, lead: &str, mut term: TermId, sink: &mut Sink) -> Result<TermId, Stop> {
        let mut history = History::default();
        loop {
            let (line, redex) = self.line(lead, term).map_err(|halt| self.stop(halt, item))?;
            let recurrence = redex.as_ref().and_then(|redex| history.record(&self.terms, term, redex));
            if recurrence.is_none_or(|recurrence| recurrence.grows) {
                sink(line).map_err(Stop::Io)?;
            }
            if let Some(recurrence) = recurrence {
                return Err(self.stop(Halt::Loops(recurrence), item));
            }
            let Some(redex) = redex else { return Ok(term) };
            let next = self.meter.spend(1).and_then(|()| redex.contract(&mut self.terms, &self.meter));
            term = next.map_err(|halt| self.stop(halt, item))?;
        }
    }

    fn line(&mut self, lead: &str, term: TermId) -> Result<(Line, Option<Redex>), Halt> {
        // Shared parts can make a small term vast when written out, and the search as long.
        let mut printed = self.print(term)?;
        let redex = Redex::find(&self.terms, term, self.tracing.strategy);
        if let Some(redex) = &redex {
            let before = self.terms.count();
            let marked = redex.marked(&mut self.terms);
            printed = self.print(marked)?;
            self.terms.truncate(before);
        }
        let Printed { text, marked } = printed;
        self.meter.spend(text.len() as u64 / BYTES_PER_STEP)?;
        let (redex_range, rule) =
            (lead.len() + marked.start..lead.len() + marked.end, redex.as_ref().map(|redex| redex.rule));
        Ok((Line { text: lead.to_owned() + &text, redex: redex_range, rule }, redex))
    }

    fn print(&self, term: TermId) -> Result<Printed, Halt> {
        let style = Style { braces: self.tracing.highlight == Highlight::Braces, ..Style::default() };
        let affordable = self.meter.remaining().saturating_add(1).saturating_mul(BYTES_PER_STEP);
        let room = self.meter.room(self.terms.bytes())?;
        let halt = if affordable < room as u64 { Halt::OutOfSteps } else { Halt::OutOfMemory };
        print(&self.terms, term, style, affordable.min(room as u64) as usize).ok_or(halt)
    }

    fn stop(&self, halt: Halt, item: &Item) -> Stop {
        self.meter.stop(halt, &self.terms, item.site, FailureKind::OutOfSteps)
    }
}
