//! The inner loop.

use super::{Machine, Trap};
use crate::eval::bytecode::{Instruction, Register};
use crate::eval::value::{Entry, Header, Kind, Value};

impl Machine {
    /// Runs until an instruction needs help. The macros stand in for methods, which could not
    /// keep the machine's state in the processor's registers.
    #[inline(never)]
    pub(super) fn dispatch(&mut self) -> Trap {
        let (code, stack, heap) = (&self.image.code[..], &mut self.stack[..], &mut self.heap.words[..]);
        let (mut address, mut base, mut top, mut ration) = (self.address, self.base, self.heap.top, self.budget.ration);
        let last_base = stack.len() - self.image.frame_size;

        let trap = 'run: loop {
            macro_rules! register {
                ($register:expr) => {
                    stack[base + $register as usize]
                };
            }
            macro_rules! part {
                ($object:expr, $index:expr) => {
                    heap[$object.address() + 1 + $index as usize]
                };
            }
            // Stores the result of an operation on two small numbers, if it has a small one.
            macro_rules! arithmetic {
                ($to:expr, $a:expr, $b:expr, |$x:ident, $y:ident| $result:expr) => {{
                    let (Value($x), Value($y)) = ($a, $b);
                    match $result {
                        Some(word) if Value($x).both_small(Value($y)) => register!($to) = Value(word),
                        _ => break 'run Trap::Slow,
                    }
                }};
            }
            macro_rules! jump_if {
                ($decidable:expr, $condition:expr, $target:expr) => {{
                    if !$decidable {
                        break 'run Trap::Slow;
                    }
                    if $condition {
                        address = $target as usize;
                        continue 'run;
                    }
                }};
            }
            macro_rules! make {
                ($to:expr, $class:expr, $first:expr, $parts:expr) => {{
                    let (first, parts): (&[u64], &[Register]) = (&$first, $parts);
                    let size = first.len() + parts.len();
                    let Some(object) = heap.get_mut(top..top + 1 + size) else { break 'run Trap::HeapFull(1 + size) };
                    object[0] = Header::new($class, size).0;
                    object[1..=first.len()].copy_from_slice(first);
                    for (word, part) in object[1 + first.len()..].iter_mut().zip(parts) {
                        *word = register!(*part).0;
                    }
                    register!($to) = Value::object(top);
                    top += 1 + size;
                }};
            }
            // Copies the first arguments into the frame that starts `$offset` slots up, and moves there.
            macro_rules! pass {
                ($passed:expr, $offset:expr) => {{
                    let values = [register!($passed[0]), register!($passed[1]), register!($passed[2])];
                    base += $offset as usize;
                    stack[base + 1..base + 4].copy_from_slice(&values);
                }};
            }
            macro_rules! enter {
                ($start:expr) => {{
                    address = $start as usize;
                    if ration == 0 || base > last_base {
                        break 'run Trap::Checkpoint;
                    }
                    ration -= 1;
                    continue 'run;
                }};
            }
            macro_rules! apply {
                ($count:expr) => {{
                    let function = register!($count + 1);
                    let entry = Entry(Value(part!(function, 0)));
                    if !Header(heap[function.address()]).is(Kind::Closure) || entry.arity() != $count as usize {
                        break 'run Trap::Mismatch { count: $count as usize };
                    }
                    enter!(entry.start())
                }};
            }

            match code[address] {
                Instruction::Move { to, from } => register!(to) = register!(from),
                Instruction::Load { to, value } => register!(to) = value,
                Instruction::LoadGlobal { to, global } => register!(to) = self.globals[global as usize],
                Instruction::StoreGlobal { global, from } => self.globals[global as usize] = register!(from),

                Instruction::Add { to, a, b } => arithmetic!(to, register!(a), register!(b), |x, y| x.checked_add(y)),
                Instruction::AddSmall { to, a, b } => arithmetic!(to, register!(a), b, |x, y| x.checked_add(y)),
                Instruction::Subtract { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| Some(x.saturating_sub(y)))
                }
                Instruction::SubtractSmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| Some(x.saturating_sub(y)))
                }
                Instruction::Multiply { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| x.checked_mul(y >> 1))
                }
                Instruction::MultiplySmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| x.checked_mul(y >> 1))
                }
                Instruction::Divide { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| x.checked_div(y).map(|n| n << 1))
                }
                Instruction::DivideSmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| x.checked_div(y).map(|n| n << 1))
                }
                Instruction::Remainder { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| x.checked_rem(y))
                }
                Instruction::RemainderSmall { to, a, b } => arithmetic!(to, register!(a), b, |x, y| x.checked_rem(y)),

                Instruction::Jump { target } => jump_if!(true, true, target),
                Instruction::Repeat { target } => enter!(target),
                Instruction::JumpIfLess { a, b, target } => {
                    let (a, b) = (register!(a), register!(b));
                    jump_if!(a.both_small(b), a.0 < b.0, target);
                }
                Instruction::JumpIfAtLeast { a, b, target } => {
                    let (a, b) = (register!(a), register!(b));
                    jump_if!(a.both_small(b), a.0 >= b.0, target);
                }
                Instruction::JumpIfLessSmall { a, b, target } => {
                    jump_if!(true, register!(a).is_small() && register!(a).0 < b.0, target)
                }
                Instruction::JumpIfAtLeastSmall { a, b, target } => {
                    jump_if!(true, !register!(a).is_small() || register!(a).0 >= b.0, target)
                }
                Instruction::JumpIfEqual { a, b, target } => {
                    let (a, b) = (register!(a), register!(b));
                    jump_if!(!(a.is_object() && b.is_object()), a == b, target);
                }
                Instruction::JumpIfUnequal { a, b, target } => {
                    let (a, b) = (register!(a), register!(b));
                    jump_if!(!(a.is_object() && b.is_object()), a != b, target);
                }
                Instruction::JumpIfIs { a, b, target } => jump_if!(true, register!(a) == b, target),
                Instruction::JumpIfIsNot { a, b, target } => jump_if!(true, register!(a) != b, target),
                Instruction::JumpByTag { subject, first, targets } => {
                    let subject = register!(subject);
                    let tag =
                        if subject.is_object() { Header(heap[subject.address()]).id() } else { subject.as_constant() };
                    debug_assert!(tag - first < targets.count, "expected a constructor of the matched type");
                    jump_if!(true, true, self.image.pool[(targets.start + tag - first) as usize]);
                }

                Instruction::Make1 { to, class, ref parts } => make!(to, class, [], parts),
                Instruction::Make2 { to, class, ref parts } => make!(to, class, [], parts),
                Instruction::Make3 { to, class, ref parts } => make!(to, class, [], parts),
                Instruction::Make { to, class, parts } => make!(to, class, [], parts.of(&self.image.pool)),
                Instruction::MakeClosure { to, start, arity, captured } => {
                    make!(
                        to,
                        Header::class(Kind::Closure, 0),
                        [Entry::new(start, arity).0.0],
                        captured.of(&self.image.pool)
                    );
                }
                Instruction::GetPart { to, object, index } => {
                    debug_assert!(
                        (index as usize) < Header(heap[register!(object).address()]).size(),
                        "expected more parts"
                    );
                    register!(to) = Value(part!(register!(object), index));
                }
                Instruction::SetPart { object, index, from } => {
                    let (object, value) = (register!(object), register!(from));
                    if object.address() < self.heap.young_start && value.is_object() {
                        break 'run Trap::Slow;
                    }
                    part!(object, index) = value.0;
                }
                Instruction::GetField { to, record, cache } => {
                    let (record, cache) = (register!(record), &self.image.field_caches[cache as usize]);
                    if heap[record.address()] != cache.header {
                        break 'run Trap::Slow;
                    }
                    register!(to) = Value(part!(record, cache.index));
                }

                Instruction::Call { start, offset, ref passed } => {
                    pass!(passed, offset);
                    stack[base] = Value::small(address as u64 + 1);
                    enter!(start)
                }
                Instruction::TailCall { start, ref passed } => {
                    pass!(passed, 0);
                    enter!(start)
                }
                Instruction::Apply { count, offset, ref passed } => {
                    pass!(passed, offset);
                    stack[base] = Value::small(address as u64 + 1);
                    apply!(count)
                }
                Instruction::TailApply { count, ref passed } => {
                    pass!(passed, 0);
                    apply!(count)
                }
                Instruction::Return { from } => {
                    let value = register!(from);
                    address = stack[base].as_small() as usize;
                    match code[address] {
                        Instruction::Resume { to, offset } => {
                            base -= offset as usize;
                            register!(to) = value;
                        }
                        Instruction::ApplyRest => break 'run Trap::Returned(value),
                        _ => break 'run Trap::Halted,
                    }
                }
                Instruction::Halt => break 'run Trap::Halted,
                Instruction::Primitive { .. }
                | Instruction::SetField { .. }
                | Instruction::Extend { .. }
                | Instruction::Fail { .. }
                | Instruction::Resume { .. }
                | Instruction::ApplyRest => break 'run Trap::Slow,
            }
            address += 1;
        };
        (self.address, self.base, self.heap.top, self.budget.ration) = (address, base, top, ration);
        trap
    }
}
