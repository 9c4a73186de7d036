//! Which calls are worth replacing by the body of their function.

use super::Goal;
use crate::arena::Arena;
use crate::ir::{Atom, FunctionId, Program, SiteId, Var};

/// Sizes, in statements, up to which each kind of function is inlined.
const TRIVIAL: u32 = 3;
const SMALL: u32 = 24;
const HIGHER_ORDER: u32 = 100;
const USED_ONCE: u32 = 1000;
/// How many statements inlining may add to any program. It may also add a sixteenth of the program's own size.
const FREE_GROWTH: usize = 20_000;
/// How many inlined calls may be inside each other.
const DEEPEST: usize = 12;

/// The functions of the library that become loops and branches in the user's JavaScript. The others read better as
/// calls, and are no slower so in the benchmarks.
const CONTROL: [&str; 3] = ["for", "fold", "try"];

/// A function whose body has been simplified, and that does not call itself.
#[derive(Clone, Copy)]
struct Candidate {
    size: u32,
    /// Whether inlining it will probably leave the original unused.
    used_once: bool,
}

pub struct Inliner {
    goal: Goal,
    candidates: Arena<FunctionId, Option<Candidate>>,
    /// Variables that are applied as unknown functions, or passed on to be.
    applied: Arena<Var, bool>,
    /// The functions being inlined.
    active: Vec<FunctionId>,
    /// How many more statements inlining may add. It keeps the whole pass linear.
    fuel: usize,
}

impl Inliner {
    pub fn new(goal: Goal, program_size: usize) -> Self {
        Self {
            goal,
            candidates: Arena::default(),
            applied: Arena::default(),
            active: Vec::new(),
            fuel: FREE_GROWTH + program_size / 16,
        }
    }

    pub fn offer(&mut self, function: FunctionId, size: u32, used_once: bool) {
        *self.candidates.entry(function) = Some(Candidate { size, used_once });
    }

    pub fn note_applied(&mut self, var: Var) {
        *self.applied.entry(var) = true;
    }

    pub fn is_inlining(&self) -> bool {
        !self.active.is_empty()
    }

    /// Decides on one call. If it says yes, the caller inlines and then calls [`Inliner::finish`].
    pub fn begin(&mut self, program: &Program, callee: Var, arguments: &[Atom], site: SiteId, hot: bool) -> bool {
        let function = program.function_of(callee);
        for (&parameter, argument) in program[function].parameters.iter().zip(arguments) {
            if let (Some(true), Some(var)) = (self.applied.get(parameter), argument.var()) {
                self.note_applied(var);
            }
        }
        let Some(&Some(Candidate { size, used_once })) = self.candidates.get(function) else { return false };
        // Moving a body adds no code, but takes time.
        let cost = size.div_ceil(if used_once { 16 } else { 1 }) as usize;
        if self.active.len() >= DEEPEST || self.active.contains(&function) || self.fuel < cost {
            return false;
        }
        let fast = matches!(self.goal, Goal::Fast | Goal::Immutable);
        let is_anonymous = program[callee].name.is_none();
        let is_library = program.file_of(program[function].site).is_library;
        // A known function for a parameter that the body applies: inlining specialises the body.
        let specialising = program[function].parameters.iter().zip(arguments).filter_map(|(&parameter, &argument)| {
            program.known_function(argument).filter(|_| self.applied.get(parameter) == Some(&true))
        });
        let stays_a_call = !fast
            && is_library
            && !program.file_of(site).is_library
            && !program.name_of(callee).is_some_and(|name| CONTROL.contains(&name));
        let specializes =
            specialising.into_iter().any(|argument| fast || (hot && !stays_a_call) || program[argument].is_thunk);

        let limit = match () {
            () if used_once && (is_anonymous || (fast && hot)) => USED_ONCE,
            () if specializes => HIGHER_ORDER,
            () if fast && hot => SMALL,
            () if is_anonymous || is_library || fast => TRIVIAL,
            () => 0,
        };
        if size > limit {
            return false;
        }
        self.fuel -= cost;
        self.offer(function, size, false);
        self.active.push(function);
        true
    }

    pub fn finish(&mut self) {
        self.active.pop();
    }
}
