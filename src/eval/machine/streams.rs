//! Standard input and files. A stream cannot be read twice, and an instruction that lacks room is tried again after a
//! collection. So what has been read waits in [`Unread`] until it has fitted in the heap. A program never gets a part.

use super::Machine;
use crate::eval::cost::{BYTES_PER_STEP, Cost, SCANNED_PER_STEP};
use crate::eval::value::{Header, Kind, Value};
use crate::eval::{Fault, Host};
use crate::{limits, source};

/// The price of opening a file.
const FILE_STEPS: usize = 64;
/// How much room is kept for the next line.
const USUAL_LINE: usize = 1 << 12;

#[derive(Default)]
pub struct Unread {
    input: Vec<u8>,
    /// A path, and the bytes that it gave.
    file: Option<(String, Vec<u8>)>,
}

impl Machine {
    /// The most bytes that the steps left could pay for, or else `room`; and the fault of having more.
    fn most_bytes(&self, room: usize) -> (usize, Fault) {
        let steps = usize::try_from(self.budget.steps_left()).unwrap_or(usize::MAX).saturating_add(1);
        let affordable = steps.saturating_mul(BYTES_PER_STEP);
        if affordable < room { (affordable, Fault::OutOfSteps) } else { (room, Fault::OutOfMemory) }
    }

    pub(super) fn read_all(&mut self, host: &mut dyn Host) -> Result<Value, Fault> {
        let ((most, excess), unread) = (self.most_bytes(self.heap.largest_object()), &mut self.unread.input);
        if let Some(rest) = most.checked_sub(unread.len()) {
            let bytes = host.read_all(rest).map_err(Fault::Io)?;
            if unread.is_empty() { *unread = bytes } else { unread.extend(bytes) }
        }
        if unread.len() > most {
            return Err(excess);
        }
        let text = self.heap.decode(unread, &mut self.budget.meter(host))?;
        *unread = Vec::new();
        Ok(text)
    }

    pub(super) fn read_line(&mut self, host: &mut dyn Host) -> Result<Value, Fault> {
        let ((most, excess), unread) = (self.most_bytes(self.heap.largest_object()), &mut self.unread.input);
        let length = match memchr::memchr(b'\n', unread) {
            Some(end) => end + 1,
            None => host.read_line(most, unread).map(|()| unread.len()).map_err(Fault::Io)?,
        };
        let line = match &unread[..length] {
            [] => return Ok(Value::NIL),
            _ if length > most => return Err(excess),
            [line @ .., b'\r', b'\n'] | [line @ .., b'\n'] | line => line,
        };
        let text = self.heap.decode(line, &mut self.budget.meter(host))?;
        let list = self.heap.make(Header::class(Kind::Cons, 0), &[text, Value::NIL])?;
        unread.drain(..length);
        unread.shrink_to(USUAL_LINE);
        Ok(list)
    }

    pub(super) fn read_file(&mut self, path: Value, host: &mut dyn Host) -> Result<Value, Fault> {
        self.before_opening(host)?;
        // This bound is the same in a second try, so what the first has cut short is never taken for the whole.
        let (most, excess) = self.most_bytes(self.limits.bytes() / 2);
        let path = self.heap.text(path).into_owned();
        let bytes = match self.unread.file.take() {
            Some((earlier, bytes)) if earlier == path => Ok(bytes),
            _ => host.read_file(&path, most.min(limits::FILE_BYTES)),
        };
        let (heap, meter) = (&mut self.heap, &mut self.budget.meter(host));
        let bytes = match bytes {
            Ok(bytes) => &self.unread.file.insert((path, bytes)).1,
            Err(reason) => return heap.make_text_list(["", reason].into_iter(), meter),
        };
        if bytes.len() > most {
            return Err(excess);
        }
        // Outside UTF-8 a byte can become three, in a buffer that doubles.
        let (rate, copies) =
            if str::from_utf8(bytes).is_ok() { (BYTES_PER_STEP, 3) } else { (SCANNED_PER_STEP / 4, 8) };
        heap.charge(Cost::text(bytes.len(), rate, copies), meter)?;
        let list = match source::decode_data(bytes) {
            Ok(text) => heap.make_text_list([&*text].into_iter(), meter)?,
            Err(reason) => heap.make_text_list(["", &reason].into_iter(), meter)?,
        };
        self.unread.file = None;
        Ok(list)
    }

    /// Success takes no room, so a text is never written twice.
    pub(super) fn write_file(&mut self, path: Value, text: Value, host: &mut dyn Host) -> Result<Value, Fault> {
        self.before_opening(host)?;
        let reason = host.write_file(&self.heap.text(path), &self.heap.text(text)).err();
        self.heap.make_text_list(reason.into_iter(), &mut self.budget.meter(host))
    }

    /// A file may be a pipe that waits, or standard output itself.
    fn before_opening(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        self.budget.meter(host).spend(FILE_STEPS)?;
        host.flush().map_err(Fault::Io)
    }
}
