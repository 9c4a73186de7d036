//! A process for each question. Steps and memory are counted inside it, but only a process can be
//! stopped in the middle of anything, such as writing out a number of millions of digits.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{self, Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::{WORKER_FLAG, limits, pane};
use crate::driver::describe_io_error;
use crate::system;

/// What a worker does: it answers the question on standard input.
pub fn work() -> String {
    // Should the server be killed, nothing else would stop a worker that is out of time.
    thread::spawn(|| {
        thread::sleep(2 * limits::TIME);
        process::exit(1)
    });
    pane::answer(io::stdin().lock())
}

pub struct Workers {
    /// The words that start this command.
    command: Vec<OsString>,
    busy: Mutex<usize>,
    freed: Condvar,
}

impl Workers {
    pub fn new() -> io::Result<Self> {
        Ok(Self { command: system::own_command()?, busy: Mutex::new(0), freed: Condvar::new() })
    }

    /// A worker's answer, or why there is none.
    pub fn ask(&self, question: &[u8]) -> Result<Vec<u8>, String> {
        let busy = || self.busy.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(busy(), |busy| *busy >= limits::WORKERS).unwrap_or_else(PoisonError::into_inner) += 1;
        let answer = match self.start() {
            Ok(child) => supervise(child, question),
            Err(error) => Err(format!("The playground cannot start a process: {}.", describe_io_error(&error))),
        };
        *busy() -= 1;
        self.freed.notify_one();
        answer
    }

    fn start(&self) -> io::Result<Child> {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        command.args(["playground", &format!("--{WORKER_FLAG}")]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
    }
}

fn supervise(mut child: Child, question: &[u8]) -> Result<Vec<u8>, String> {
    let (streams, (sender, receiver)) = (child.stdin.take().zip(child.stdout.take()), mpsc::channel());
    let converse = move || {
        let ((mut input, mut output), mut answer) = (streams?, Vec::new());
        input.write_all(question).ok()?;
        drop(input);
        output.read_to_end(&mut answer).ok().filter(|length| *length > 0)?;
        sender.send(answer).ok()
    };
    let answer = thread::scope(|scope| {
        // A thread that cannot start drops the sender, like one that gets no answer.
        _ = thread::Builder::new().spawn_scoped(scope, converse);
        let answer = receiver.recv_timeout(limits::TIME);
        _ = child.kill().and_then(|()| child.wait());
        answer
    });
    answer.map_err(|error| match error {
        RecvTimeoutError::Timeout => {
            format!("Stopped after {} seconds, the playground's limit.", limits::TIME.as_secs())
        }
        RecvTimeoutError::Disconnected => "The process for this program ended without an answer.".to_owned(),
    })
}
