//! Appliers: units that do what `machine/apply.rs` does, each for one number of arguments. They take
//! the arguments and then any function.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Value as Word};

use crate::eval::bytecode::Instruction;
use crate::eval::native::context::{DEOPTIMIZED, Exit, Reason};
use crate::eval::native::emit::{Callee, Emitter, EmptyFunction, Links, MOST_APPLIED};
use crate::eval::value::{Header, Kind, Value};

struct Applier<'a, 'f> {
    out: Emitter<'a, 'f>,
    /// For each exit: the arguments and the function, and the applier that it lacks.
    pending_exits: Vec<(Block, Vec<Word>, Option<usize>)>,
}

pub fn applier(function: EmptyFunction, links: &Links, exits: &mut Vec<Exit>, count: usize) {
    let (mut out, mut values) = Emitter::new(function, links, exits);
    values.extend((values.len() + 1..=count + 1).map(|slot| out.load_slot(slot as u32)));
    let mut applier = Applier { out, pending_exits: Vec::new() };
    applier.apply(&values);

    let Applier { mut out, pending_exits } = applier;
    for (block, values, lacking_applier) in pending_exits {
        out.enter(block);
        let (reason, live, address) =
            (Reason::Mismatch(values.len() - 1), values.len() + 1, Instruction::APPLY_REST as usize);
        out.store_slots((1..).zip(values));
        out.deoptimize(Exit {
            reason,
            address,
            unit: address,
            live,
            floats: [].into(),
            dead: [].into(),
            lacking_applier,
        });
    }
    out.finish();
}

impl Applier<'_, '_> {
    fn exit(&mut self, values: &[Word], lacking_applier: Option<usize>) -> Block {
        let block = self.out.cold_block();
        self.pending_exits.push((block, values.to_vec(), lacking_applier));
        block
    }

    /// The unit or applier to call with `values`. If it is not compiled yet, the machine goes on with those that the
    /// frame `has`.
    fn callee(&mut self, values: &[Word], has: &[Word]) -> Callee {
        let count = values.len() - 1;
        let [lacks_unit, lacks_applier] = [None, Some(count)].map(|lacking| self.exit(has, lacking));
        self.out.applying(values[count], count, lacks_unit, lacks_applier)
    }

    /// Writes a case that ends the applier, for when `word` is `number`.
    fn case(&mut self, word: Word, number: usize, body: impl FnOnce(&mut Self)) {
        let (onward, differs) = (self.out.block(), self.out.is(word, IntCC::NotEqual, number as i64));
        self.out.jump_if(differs, onward);
        body(self);
        self.out.enter(onward);
    }

    fn apply(&mut self, values: &[Word]) {
        let (count, declined, of_closure) = (values.len() - 1, self.exit(values, None), self.out.block());
        let (arguments, function) = (&values[..count], values[count]);
        self.out.need_room(declined);
        let class = self.out.class(function);
        let is_closure = self.out.is(class, IntCC::Equal, Header::class(Kind::Closure, 0).into());
        self.out.jump_if(is_closure, of_closure);

        let size = self.out.size(function);
        for held in 1..=MOST_APPLIED - count {
            self.case(size, 1 + held, |applier| {
                let mut all: Vec<Word> = (1..=held).map(|index| applier.out.part(function, index)).collect();
                all.extend(arguments.iter().copied().chain([applier.out.part(function, 0)]));
                let callee = applier.callee(&all, values);
                applier.out.tail_call(callee, &all);
            });
        }
        self.out.jump(declined);

        // The closure takes another number of arguments, or the caller would have called it directly.
        self.out.enter(of_closure);
        let (twice_arity, _) = self.out.entry_of(function);
        (1..count).for_each(|arity| self.case(twice_arity, 2 * arity, |applier| applier.apply_in_turn(values, arity)));
        let partial = self.out.make(Header::class(Kind::Partial, 0), &[&[function], arguments].concat(), declined);
        self.out.give_back(partial);
    }

    /// Calls the closure with as many arguments as it takes, and applies its result to the rest.
    fn apply_in_turn(&mut self, values: &[Word], arity: usize) {
        let (count, left) = (values.len() - 1, self.out.cold_block());
        let (first, rest) = ([&values[..arity], &values[count..]].concat(), &values[arity..count]);
        let callee = self.callee(&first, values);
        let result = self.out.call(callee, &first, rest.len() as u32 + 2, left);
        let later = [rest, &[result]].concat();
        let callee = self.callee(&later, &later);
        self.out.tail_call(callee, &later);

        self.out.enter(left);
        let note =
            [rest.len() as u64, Instruction::APPLY_REST.into()].map(|number| self.out.value(Value::small(number)));
        self.out.store_slots((1..).zip(rest.iter().copied().chain(note)));
        let deoptimized = self.out.value(DEOPTIMIZED);
        self.out.give_back(deoptimized);
    }
}
