//! Running a primitive, once its cost has been paid.

use super::Machine;
use crate::eval::cost::BYTES_PER_STEP;
use crate::eval::show::{show, unwrapped};
use crate::eval::value::Value;
use crate::eval::{Fault, Host};
use crate::ir::Primitive;
use crate::number::{Literal, Number};

impl Machine {
    /// It is inlined so that machine code's helper for one primitive holds only that one's charge and work.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands @ [a, b, c]: [Value; 3],
        host: &mut dyn Host,
    ) -> Result<Value, Fault> {
        use Primitive as P;
        let (heap, meter) = (&mut self.heap, &mut self.budget.meter(host));
        if let Some(result) = heap.calculate_small(primitive, a, b) {
            return meter.spend(usize::from(primitive != P::Exponent)).and(result);
        }
        heap.charge(heap.cost(primitive.charge(), operands), meter)?;
        match primitive {
            P::Calculate(..)
            | P::Round(..)
            | P::ToFloat(_)
            | P::ToRational(_)
            | P::Magnitude
            | P::SquareRoot
            | P::Exponent => heap.calculate(primitive, a, b),
            P::Test(..) | P::Equal | P::Same | P::Not | P::Numerator | P::Denominator | P::Length | P::ElementCount => {
                unreachable!("{primitive:?} has an instruction that needs no help")
            }
            P::Compare => Ok(Value::small((heap.compare(a, b, meter)? as i64 + 1) as u64)),
            P::Sort => heap.sort(a, b, meter),
            P::Display if heap.is_string(a) => Ok(a),
            P::Display if let Some(own) = unwrapped(heap, &self.image, a).filter(|&own| heap.is_string(own)) => Ok(own),
            P::Show | P::ShowScalar | P::Display => {
                let text = show(heap, &self.image, &self.records.shapes, a, meter)?;
                heap.make_text(&text)
            }

            P::Concat => heap.concatenate(a, b),
            P::Contains => Ok(Value::bool(heap.search(a, b, meter)?.is_some())),
            P::Search => Ok(Value::whole(heap.search(a, b, meter)?.map_or(-1, |position| position as i64))),
            P::Slice => heap.cut(operands),
            P::Trim => heap.trim(a, meter),
            // These copy the text, because it is in the heap that they add to.
            P::Chars => heap.make_text_list(heap.text(a).into_owned().split_inclusive(|_| true), meter),
            P::Words => heap.make_text_list(heap.text(a).into_owned().split_whitespace(), meter),
            P::Split => {
                let [separator, text] = [a, b].map(|string| heap.text(string).into_owned());
                heap.make_text_list(text.split(&separator), meter)
            }
            P::Lower => heap.make_text(&heap.text(a).to_lowercase()),
            P::Upper => heap.make_text(&heap.text(a).to_uppercase()),
            P::Code => Ok(Value::small(heap.text(a).chars().next().map_or(0, u64::from))),
            P::Character => {
                let character = char::from_u32(a.as_small() as u32).expect("the library has tested the number");
                heap.make_text(character.encode_utf8(&mut [0; 4]))
            }
            P::Flatten => heap.flatten(a),
            P::UnitAt => Ok(heap.byte_at(a, b)),
            P::Between => heap.between(operands, meter),
            P::IsDigits => Ok(Value::bool(heap.byte_length(a) > 0 && heap.text(a).bytes().all(|c| c.is_ascii_digit()))),
            P::IsLiteral => Ok(Value::bool(Literal::read(&heap.text(a)).is_some())),
            P::ParseDigits => heap.make_number(Number::Whole(heap.text(a).parse().unwrap_or_default())),
            P::ParseFloat => heap.make_number(Number::Float(Literal::read_float(&heap.text(a)))),
            P::ParseRational => heap.parse_rational(a, meter),

            P::Find => heap.find(a, b, meter),
            P::Insert => heap.insert(a, b, c, meter),
            P::Delete => heap.delete(a, b, meter),
            P::Allocate => heap.make_array(a),
            P::Filled => heap.make_filled(a, b),
            P::GetElement => heap.element(a, b),
            P::SetElement => heap.set_element(a, b, c).map(|()| Value::UNIT),
            P::Push => heap.push(a, b).map(|()| Value::UNIT),
            P::DropLast => {
                heap.drop_last(a);
                Ok(Value::UNIT)
            }

            P::PrintLine => meter.host.print_line(&heap.text(a)).map(|()| Value::UNIT).map_err(Fault::Io),
            P::Arguments => {
                let arguments = meter.host.arguments();
                meter.spend(arguments.iter().map(String::len).sum::<usize>() / BYTES_PER_STEP)?;
                heap.make_text_list(arguments.iter().map(String::as_str), meter)
            }
            P::Warn => meter.host.warn(&heap.text(a)).map(|()| Value::UNIT).map_err(Fault::Io),
            P::ReadAll => self.read_all(host),
            P::ReadLine => self.read_line(host),
            P::ReadFile => self.read_file(a, host),
            P::WriteFile => self.write_file(a, b, host),
            P::RunTest => self.run_test(a, b, host).map(|()| Value::UNIT),
            P::RunCase => self.run_case(a, host),
            P::ReportCases => {
                meter.host.report_cases(&heap.text(a));
                Ok(Value::UNIT)
            }
        }
    }
}
