//! The inner loop.

use super::unchecked::Cursor;
use super::{Machine, Trap, quick_compare};
use crate::eval::bytecode::{Instruction, Register};
use crate::eval::data::array::{LENGTH, STORAGE};
use crate::eval::data::string::flat::LENGTH_WORDS;
use crate::eval::value::{Entry, Header, Kind, Value};
use crate::number::Bitwise;

/// The quotient, rounded down, and the remainder.
#[inline(always)]
fn divide(x: i64, y: i64) -> Option<(i64, i64)> {
    if x >= 0 && y > 0 {
        return Some(((x as u64 / y as u64) as i64, (x as u64 % y as u64) as i64));
    }
    let (quotient, remainder) = (x.checked_div(y)?, x.checked_rem(y)?);
    Some(if remainder != 0 && (remainder ^ y) < 0 { (quotient - 1, remainder + y) } else { (quotient, remainder) })
}

/// The word of the result, from those of two small numbers, unless it is not small.
#[inline(always)]
fn bits(bitwise: Bitwise, x: i64, y: i64) -> Option<i64> {
    // After 63 places nothing is left of a word but its sign.
    let places = (y.cast_unsigned() >> 1).min(63);
    match bitwise {
        Bitwise::And => Some(x & y),
        Bitwise::Or => Some(x | y),
        Bitwise::Xor => Some(x ^ y),
        Bitwise::ShiftLeft => Some(x << places).filter(|shifted| shifted >> places == x),
        Bitwise::ShiftRight => Some((x >> places) & !1),
    }
}

impl Machine {
    /// Runs until an instruction needs help. The macros stand in for methods, which could not
    /// keep the machine's state in the processor's registers.
    #[inline(never)]
    pub(super) fn dispatch(&mut self) -> Trap {
        let (heap_end, last_base) = (self.heap.words.len(), self.stack.len() - self.image.frame_size);
        let mut code = Cursor::reading(&self.image.code, self.address);
        let mut frame = Cursor::new(&mut self.stack, self.base);
        let mut heap = Cursor::new(&mut self.heap.words, 0);
        let mut counters = Cursor::new(self.tier.counters(), 0);
        let (mut top, mut fuel, last_frame) = (self.heap.top, self.budget.fuel, frame.address_of(last_base));

        let trap = 'run: loop {
            macro_rules! register {
                ($register:expr) => {
                    frame[$register as usize]
                };
            }
            macro_rules! part {
                ($object:expr, $index:expr) => {
                    heap[$object.address() + 1 + $index as usize]
                };
            }
            macro_rules! tag {
                ($value:expr) => {
                    if $value.is_object() { Header(heap[$value.address()]).id() } else { $value.as_constant() }
                };
            }
            // Stores the result of an operation on two small numbers, if it has a small one.
            macro_rules! arithmetic {
                ($to:expr, $a:expr, $b:expr, |$x:ident, $y:ident| $result:expr) => {{
                    let (a, b): (Value, Value) = ($a, $b);
                    let ($x, $y) = (a.0 as i64, b.0 as i64);
                    match $result {
                        Some(word) if a.both_small(b) => register!($to) = Value(word as u64),
                        _ => break 'run Trap::Slow,
                    }
                }};
            }
            macro_rules! float {
                ($register:expr) => {{
                    debug_assert!(Header(heap[register!($register).address()]).is(Kind::Float), "expected a float");
                    f64::from_bits(part!(register!($register), 0))
                }};
            }
            // Whether a whole number is below a small one.
            macro_rules! is_below {
                ($a:expr, $b:expr) => {
                    if $a.is_small() { ($a.0 as i64) < $b.0 as i64 } else { Header(heap[$a.address()]).is_negative() }
                };
            }
            macro_rules! jump_if {
                ($condition:expr, $target:expr) => {{
                    if $condition {
                        code.seek($target as usize);
                        continue 'run;
                    }
                }};
            }
            macro_rules! order {
                ($a:expr, $b:expr) => {
                    match quick_compare::compare(&heap, $a, $b) {
                        Some(ordering) => ordering,
                        None => break 'run Trap::Slow,
                    }
                };
            }
            macro_rules! is_less {
                ($a:expr, $b:expr) => {{
                    let (a, b) = (register!($a), register!($b));
                    if a.both_small(b) { (a.0 as i64) < b.0 as i64 } else { order!(a, b).is_lt() }
                }};
            }
            macro_rules! is_equal {
                ($a:expr, $b:expr) => {{
                    let (a, b) = (register!($a), register!($b));
                    a == b || (a.is_object() && b.is_object() && order!(a, b).is_eq())
                }};
            }
            // Like `Heap::set_part`, but it leaves growing the remembered set to the slow path.
            macro_rules! store {
                ($object:expr, $index:expr, $value:expr) => {{
                    let (slot, value) = ($object.address() + 1 + $index as usize, $value);
                    let is_young = |value: Value| value.is_object() && value.address() >= self.heap.young_start;
                    if slot < self.heap.young_start && is_young(value) && !is_young(Value(heap[slot])) {
                        if self.heap.remembered.len() == self.heap.remembered.capacity() {
                            break 'run Trap::Slow;
                        }
                        self.heap.remembered.push(slot);
                    }
                    heap[slot] = value.0;
                }};
            }
            // As unsigned words, a negative index is above any length.
            macro_rules! position {
                ($index:expr, $array:expr) => {
                    match register!($index) {
                        index if index.is_small() && index.0 < part!(register!($array), LENGTH) => index.as_small(),
                        _ => break 'run Trap::Slow,
                    }
                };
            }
            macro_rules! make {
                ($to:expr, $class:expr, $first:expr, $parts:expr) => {{
                    let (first, parts): (&[u64], &[Register]) = (&$first, $parts);
                    let size = first.len() + parts.len();
                    if top + 1 + size > heap_end {
                        break 'run Trap::HeapFull(1 + size);
                    }
                    heap[top] = Header::new($class, size).0;
                    let words = first.iter().copied().chain(parts.iter().map(|part| register!(*part).0));
                    words.enumerate().for_each(|(index, word)| heap[top + 1 + index] = word);
                    register!($to) = Value::object(top);
                    top += 1 + size;
                }};
            }
            macro_rules! make_float {
                ($to:expr, $float:expr) => {
                    make!($to, Header::class(Kind::Float, 0), [f64::to_bits($float)], &[])
                };
            }
            // Copies the first arguments into the frame that starts `$offset` slots up, and moves there.
            macro_rules! pass {
                ($passed:expr, $offset:expr) => {{
                    let values = [register!($passed[0]), register!($passed[1]), register!($passed[2])];
                    frame.step($offset as isize);
                    [register!(1), register!(2), register!(3)] = values;
                }};
            }
            macro_rules! enter {
                ($start:expr) => {{
                    let start = $start as usize;
                    code.seek(start);
                    if fuel == 0 || frame.is_past(last_frame) {
                        break 'run Trap::Checkpoint;
                    }
                    fuel -= 1;
                    if cfg!(native) {
                        let Some(less) = counters[start].checked_sub(1) else { break 'run Trap::Hot };
                        counters[start] = less;
                    }
                    continue 'run;
                }};
            }
            macro_rules! give_back {
                ($value:expr) => {{
                    let value = $value;
                    code.seek(register!(0).as_small() as usize);
                    match code[0] {
                        Instruction::Resume { to, offset } => {
                            frame.step(-(offset as isize));
                            register!(to) = value;
                        }
                        _ => break 'run Trap::Returned(value),
                    }
                }};
            }
            // Applies the function after the arguments, unless that takes more than one step.
            macro_rules! apply {
                ($count:expr) => {{
                    let (count, function) = ($count as usize, register!($count + 1));
                    let (header, first) = (Header(heap[function.address()]), Value(part!(function, 0)));
                    if header.is(Kind::Closure) {
                        if Entry(first).arity() == count {
                            enter!(Entry(first).start())
                        } else if count == 1 && top + 3 <= heap_end {
                            heap[top] = Header::new(Header::class(Kind::Partial, 0), 2).0;
                            [heap[top + 1], heap[top + 2]] = [function.0, register!(1).0];
                            top += 3;
                            give_back!(Value::object(top - 3))
                        } else {
                            break 'run Trap::Mismatch { count };
                        }
                    } else {
                        let entry = Entry(Value(part!(first, 0)));
                        let held = header.size() - 1;
                        if count != 1 || held + 1 != entry.arity() || frame.is_past(last_frame) {
                            break 'run Trap::Mismatch { count };
                        }
                        [register!(held + 1), register!(held + 2)] = [register!(1), first];
                        (1..held + 1).for_each(|index| register!(index) = Value(part!(function, index)));
                        enter!(entry.start())
                    }
                }};
            }

            match code[0] {
                Instruction::Move { to, from } => register!(to) = register!(from),
                Instruction::Load { to, value } => register!(to) = value,
                Instruction::LoadGlobal { to, global } => register!(to) = self.globals[global as usize],
                Instruction::StoreGlobal { global, from } => self.globals[global as usize] = register!(from),
                Instruction::Count { global } => self.globals[global as usize].0 += Value::small(1).0,

                Instruction::Add { to, a, b } => arithmetic!(to, register!(a), register!(b), |x, y| x.checked_add(y)),
                Instruction::AddSmall { to, a, b } => arithmetic!(to, register!(a), b, |x, y| x.checked_add(y)),
                Instruction::Subtract { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| Some(x.wrapping_sub(y).max(0)))
                }
                Instruction::SubtractSmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| Some(x.wrapping_sub(y).max(0)))
                }
                Instruction::SubtractSigned { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| x.checked_sub(y))
                }
                Instruction::Multiply { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| x.checked_mul(y >> 1))
                }
                Instruction::MultiplySmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| x.checked_mul(y >> 1))
                }
                Instruction::Divide { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| divide(x, y)
                        .and_then(|(quotient, _)| quotient.checked_mul(2)))
                }
                Instruction::DivideSmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| divide(x, y)
                        .and_then(|(quotient, _)| quotient.checked_mul(2)))
                }
                Instruction::Remainder { to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| divide(x, y).map(|(_, remainder)| remainder))
                }
                Instruction::RemainderSmall { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| divide(x, y).map(|(_, remainder)| remainder))
                }

                Instruction::DivideByPowerOfTwo { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| Some(x >> y.trailing_zeros() << 1))
                }
                Instruction::RemainderByPowerOfTwo { to, a, b } => {
                    arithmetic!(to, register!(a), b, |x, y| Some(x & (y - 1)))
                }
                Instruction::Bits { bitwise, to, a, b } => {
                    arithmetic!(to, register!(a), register!(b), |x, y| bits(bitwise, x, y))
                }

                Instruction::AddFloat { to, a, b } => make_float!(to, float!(a) + float!(b)),
                Instruction::SubtractFloat { to, a, b } => make_float!(to, float!(a) - float!(b)),
                Instruction::MultiplyFloat { to, a, b } => make_float!(to, float!(a) * float!(b)),
                Instruction::DivideFloat { to, a, b } => make_float!(to, float!(a) / float!(b)),
                Instruction::SquareRoot { to, a } => make_float!(to, float!(a).sqrt()),
                Instruction::ToFloat { to, a, .. } if register!(a).is_small() => {
                    make_float!(to, register!(a).as_whole() as f64)
                }

                Instruction::Compare { to, a, b } => {
                    register!(to) = Value::whole(order!(register!(a), register!(b)) as i64 + 1)
                }
                Instruction::GetByte { to, offset, text } if register!(offset).is_small() => {
                    let (offset, text) = (register!(offset).as_small() as usize, register!(text));
                    let is_inside = offset < Value(part!(text, 0)).as_small() as usize;
                    let byte = is_inside.then(|| part!(text, LENGTH_WORDS + offset / 8).to_ne_bytes()[offset % 8]);
                    register!(to) = Value::whole(byte.map_or(-1, i64::from))
                }
                Instruction::GetElement { to, index, array } => {
                    register!(to) = Value(part!(Value(part!(register!(array), STORAGE)), position!(index, array)))
                }
                Instruction::SetElement { to, index, from, array } => {
                    store!(Value(part!(register!(array), STORAGE)), position!(index, array), register!(from));
                    register!(to) = Value::UNIT;
                }
                Instruction::Push { to, from, array } => {
                    let array = register!(array);
                    let (length, storage) = (Value(part!(array, LENGTH)).as_small(), Value(part!(array, STORAGE)));
                    if length as usize == Header(heap[storage.address()]).size() {
                        break 'run Trap::Slow;
                    }
                    store!(storage, length, register!(from));
                    (part!(array, LENGTH), register!(to)) = (Value::small(length + 1).0, Value::UNIT);
                }

                Instruction::Jump { target } => jump_if!(true, target),
                Instruction::Repeat { target } => enter!(target),
                Instruction::JumpIfLess { a, b, target } => jump_if!(is_less!(a, b), target),
                Instruction::JumpIfAtLeast { a, b, target } => jump_if!(!is_less!(a, b), target),
                Instruction::JumpIfLessSmall { a, b, target } => {
                    jump_if!(is_below!(register!(a), b), target)
                }
                Instruction::JumpIfAtLeastSmall { a, b, target } => {
                    jump_if!(!is_below!(register!(a), b), target)
                }
                Instruction::JumpByFloatLess { holds, a, b, target } => {
                    jump_if!((float!(a) < float!(b)) == holds, target)
                }
                Instruction::JumpByFloatAtLeast { holds, a, b, target } => {
                    jump_if!((float!(a) >= float!(b)) == holds, target)
                }
                Instruction::JumpIfEqual { a, b, target } => jump_if!(is_equal!(a, b), target),
                Instruction::JumpIfUnequal { a, b, target } => jump_if!(!is_equal!(a, b), target),
                Instruction::JumpIfIs { a, b, target } => jump_if!(register!(a) == b, target),
                Instruction::JumpIfIsNot { a, b, target } => jump_if!(register!(a) != b, target),
                Instruction::JumpIfTag { subject, tag, target } => {
                    jump_if!(tag!(register!(subject)) == tag, target)
                }
                Instruction::JumpByTag { subject, first, targets } => {
                    let tag = tag!(register!(subject));
                    debug_assert!(tag - first < targets.count, "expected a constructor of the matched type");
                    jump_if!(true, self.image.pool[(targets.start + tag - first) as usize]);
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
                Instruction::SetPart { object, index, from } => store!(register!(object), index, register!(from)),
                Instruction::GetField { to, record, cache } => {
                    let (record, cache) = (register!(record), &self.records.caches[cache as usize]);
                    if heap[record.address()] != cache.header {
                        break 'run Trap::Slow;
                    }
                    register!(to) = Value(part!(record, cache.index));
                }

                Instruction::Call { start, offset, resume, passed } => {
                    pass!(passed, offset);
                    register!(0) = Value::small(resume.into());
                    enter!(start)
                }
                Instruction::TailCall { start, passed } => {
                    pass!(passed, 0);
                    enter!(start)
                }
                Instruction::Apply { count, offset, resume, passed } => {
                    pass!(passed, offset);
                    register!(0) = Value::small(resume.into());
                    apply!(count)
                }
                Instruction::TailApply { count, passed } => {
                    pass!(passed, 0);
                    apply!(count)
                }
                Instruction::Return { from } => give_back!(register!(from)),
                Instruction::Halt => break 'run Trap::Halted,
                Instruction::Primitive { .. }
                | Instruction::ToFloat { .. }
                | Instruction::GetByte { .. }
                | Instruction::SetField { .. }
                | Instruction::Extend { .. }
                | Instruction::Fail { .. }
                | Instruction::Resume { .. }
                | Instruction::ApplyRest => break 'run Trap::Slow,
            }
            code.step(1);
        };
        (self.address, self.base, self.heap.top, self.budget.fuel) = (code.position(), frame.position(), top, fuel);
        trap
    }
}
