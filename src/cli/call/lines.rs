//! One reply for each line of standard input, in order.
//!
//! Lines are taken as they come, as many as are there, and their replies are written without waiting for more. So a
//! file goes through in batches, and a client that waits for each reply gets it.

use std::io::{self, BufRead, BufReader, Write};
use std::sync::mpsc::sync_channel;
use std::thread;

use crate::system::{self, Stream};

/// How many batches may wait for a thread, and how many of its replies may wait to be written.
const WAITING: usize = 4;
/// How many bytes are read or written at once, if there are so many.
const BUFFER: usize = 1 << 16;
const BOM: &[u8] = "\u{FEFF}".as_bytes();

/// Each of `answerers` adds the reply to a line, and tells whether it went well. Gives whether all did. A line of more
/// than `longest` bytes is cut, to no less than that.
pub fn answer_all<A: FnMut(&[u8], &mut String) -> bool + Send>(
    mut answerers: Vec<A>,
    longest: usize,
) -> io::Result<bool> {
    let mut input = Input { reader: BufReader::with_capacity(BUFFER, system::input()), started: Vec::new(), longest };
    let [answer] = &mut answerers[..] else { return answer_in_parallel(answerers, input) };
    let (mut output, mut are_all_well) = (system::writer(Stream::Output), true);
    while let Some(batch) = input.next_batch()? {
        answer_batch(&batch, longest, answer, |replies| {
            are_all_well &= replies.are_well;
            output.write_all(replies.text.as_bytes()).and_then(|()| output.flush())
        })?;
    }
    Ok(are_all_well)
}

struct Replies {
    text: String,
    are_well: bool,
    /// Whether they are the last of their batch.
    is_last: bool,
}

fn answer_batch<E>(
    batch: &[u8],
    longest: usize,
    answer: &mut impl FnMut(&[u8], &mut String) -> bool,
    mut write: impl FnMut(Replies) -> Result<(), E>,
) -> Result<(), E> {
    let (mut text, mut are_well) = (String::new(), true);
    // What has been cut from a line may not have been blank.
    let is_blank =
        |line: &[u8]| line.len() <= longest && line.strip_prefix(BOM).unwrap_or(line).trim_ascii().is_empty();
    for line in batch.split(|&byte| byte == b'\n').filter(|line| !is_blank(line)) {
        are_well &= answer(line, &mut text);
        if text.len() > BUFFER {
            write(Replies { text: std::mem::take(&mut text), are_well, is_last: false })?;
        }
    }
    write(Replies { text, are_well, is_last: true })
}

/// The threads get shares of the input in turn, and their replies are taken in the same turns.
fn answer_in_parallel(
    answerers: Vec<impl FnMut(&[u8], &mut String) -> bool + Send>,
    mut input: Input<impl BufRead>,
) -> io::Result<bool> {
    thread::scope(|scope| {
        let (mut inboxes, mut outboxes, longest) = (Vec::new(), Vec::new(), input.longest);
        for mut answer in answerers {
            let ((inbox, batches), (replies, outbox)) = (sync_channel::<Vec<u8>>(WAITING), sync_channel(WAITING));
            let work = move || {
                batches
                    .iter()
                    .try_for_each(|batch| answer_batch(&batch, longest, &mut answer, |some| replies.send(some)))
            };
            thread::Builder::new().spawn_scoped(scope, work)?;
            inboxes.push(inbox);
            outboxes.push(outbox);
        }
        let writer = thread::Builder::new().spawn_scoped(scope, move || {
            let (mut output, mut are_all_well, mut turn) = (system::writer(Stream::Output), true, 0);
            while let Ok(replies) = outboxes[turn % outboxes.len()].recv() {
                output.write_all(replies.text.as_bytes()).and_then(|()| output.flush())?;
                (are_all_well, turn) = (are_all_well && replies.are_well, turn + usize::from(replies.is_last));
            }
            Ok(are_all_well)
        })?;
        let mut turns = inboxes.iter().cycle();
        'reading: while let Some(batch) = input.next_batch()? {
            for (share, inbox) in shares(&batch, inboxes.len()).zip(&mut turns) {
                if inbox.send(share.to_vec()).is_err() {
                    break 'reading;
                }
            }
        }
        drop(inboxes);
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Cuts whole lines into up to `count` pieces of about the same size, so that a few slow lines are shared too.
fn shares(mut batch: &[u8], count: usize) -> impl Iterator<Item = &[u8]> {
    (1..=count).rev().map_while(move |left| {
        let least = batch.len().checked_sub(1)? / left;
        let end = memchr::memchr(b'\n', &batch[least..]).map_or(batch.len(), |at| least + at + 1);
        batch.split_off(..end)
    })
}

struct Input<R> {
    reader: R,
    /// The start of a line whose end has not come yet.
    started: Vec<u8>,
    longest: usize,
}

impl<R: BufRead> Input<R> {
    /// All the whole lines that are there. It waits only if there is none.
    fn next_batch(&mut self) -> io::Result<Option<Vec<u8>>> {
        loop {
            let available = match self.reader.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome?,
            };
            let end = memchr::memrchr(b'\n', available).map(|last| last + 1);
            let count = end.unwrap_or(available.len());
            if end.is_some() || self.started.len() <= self.longest {
                self.started.extend_from_slice(&available[..count]);
            }
            self.reader.consume(count);
            if end.is_some() || count == 0 {
                return Ok(Some(std::mem::take(&mut self.started)).filter(|batch| !batch.is_empty()));
            }
        }
    }
}
