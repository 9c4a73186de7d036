//! One reply for each line of standard input, in order.
//!
//! Lines are taken as they come, as many as are there, and their replies are written without waiting for more. So a
//! file goes through in batches, and a client that waits for each reply gets it. Nor does a reply wait for a later
//! line that takes long.

use std::io::{self, BufRead, BufReader, Write};
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use crate::eval::embedding::Chore;
use crate::system::{self, Stream};

/// How many batches may wait for a thread, and how many of its replies may wait to be written.
const WAITING: usize = 4;
/// How many bytes are read or written at once, if there are so many.
const BUFFER: usize = 1 << 16;
const BOM: &[u8] = "\u{FEFF}".as_bytes();

pub trait Answerer: Send {
    /// Adds the reply to a line, and tells whether it went well.
    fn answer(&mut self, line: &[u8], out: &mut String) -> bool;

    /// `chore` is to be done now and then while a line takes long.
    fn set_chore(&mut self, chore: Chore);
}

/// Gives whether all lines went well. A line of more than `longest` bytes is cut, to no less than that.
pub fn answer_all(mut answerers: Vec<impl Answerer>, longest: usize) -> io::Result<bool> {
    let mut input = Input { reader: BufReader::with_capacity(BUFFER, system::input()), started: Vec::new(), longest };
    if answerers.len() > 1 {
        return answer_in_parallel(answerers, input);
    }
    let batches = std::iter::from_fn(|| input.next_batch().transpose());
    answer_batches(answerers.remove(0), batches, longest, |replies| write_out(&replies))
}

struct Replies {
    text: String,
    /// Whether they are the last of their batch.
    is_last: bool,
}

fn write_out(replies: &Replies) -> io::Result<()> {
    let mut output = system::writer(Stream::Output);
    output.write_all(replies.text.as_bytes()).and_then(|()| output.flush())
}

/// The replies that have not been passed to `write` yet.
struct Outbox<W> {
    waiting: Mutex<String>,
    write: W,
}

impl<W: Fn(Replies) -> io::Result<()>> Outbox<W> {
    /// Adds a reply, and passes all on if they have more than `most` bytes or end a batch.
    fn add(&self, reply: &str, most: usize, is_last: bool) -> io::Result<()> {
        let mut waiting = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.push_str(reply);
        if is_last || waiting.len() > most {
            (self.write)(Replies { text: std::mem::take(&mut waiting), is_last })?;
        }
        Ok(())
    }
}

fn answer_batches(
    mut answerer: impl Answerer,
    batches: impl Iterator<Item = io::Result<Vec<u8>>>,
    longest: usize,
    write: impl Fn(Replies) -> io::Result<()> + Send + Sync + 'static,
) -> io::Result<bool> {
    let outbox = Arc::new(Outbox { waiting: Mutex::default(), write });
    let (shared, mut reply, mut are_all_well) = (outbox.clone(), String::new(), true);
    answerer.set_chore(Box::new(move || shared.add("", 0, false)));
    // What has been cut from a line may not have been blank.
    let is_blank =
        |line: &[u8]| line.len() <= longest && line.strip_prefix(BOM).unwrap_or(line).trim_ascii().is_empty();
    for batch in batches {
        for line in batch?.split(|&byte| byte == b'\n').filter(|line| !is_blank(line)) {
            reply.clear();
            reply.shrink_to(BUFFER);
            are_all_well &= answerer.answer(line, &mut reply);
            outbox.add(&reply, BUFFER, false)?;
        }
        outbox.add("", 0, true)?;
    }
    Ok(are_all_well)
}

/// The threads get shares of the input in turn, and their replies are taken in the same turns.
fn answer_in_parallel(answerers: Vec<impl Answerer>, mut input: Input<impl BufRead>) -> io::Result<bool> {
    thread::scope(|scope| {
        let (mut inboxes, mut outboxes, longest) = (Vec::new(), Vec::new(), input.longest);
        let mut workers = Vec::new();
        for answerer in answerers {
            let ((inbox, batches), (replies, outbox)) = (sync_channel::<Vec<u8>>(WAITING), sync_channel(WAITING));
            let send = move |some| replies.send(some).map_err(|_| io::ErrorKind::BrokenPipe.into());
            let work = move || answer_batches(answerer, batches.iter().map(Ok), longest, send);
            workers.push(thread::Builder::new().spawn_scoped(scope, work)?);
            inboxes.push(inbox);
            outboxes.push(outbox);
        }
        let writer = thread::Builder::new().spawn_scoped(scope, move || {
            let mut turn = 0;
            while let Ok(replies) = outboxes[turn % outboxes.len()].recv() {
                write_out(&replies)?;
                turn += usize::from(replies.is_last);
            }
            Ok(true)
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
        // If the writer has failed, its error is the cause of the others'.
        std::iter::once(writer).chain(workers).try_fold(true, |are_all_well, thread| {
            Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))? && are_all_well)
        })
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
