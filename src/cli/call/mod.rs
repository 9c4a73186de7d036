//! `lambdac call`.

mod lines;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use super::console::Console;
use super::input::{Inline, Program, path_parser};
use super::report::{Format, Report};
use super::run::MachineArguments;
use super::{Outcome, Status};
use crate::diagnostic::Code;
use crate::driver::{self, describe_io_error};
use crate::eval::Limits;
use crate::eval::embedding::{
    Binding, Callback, Chore, Error, Filled, Handle, Instance, Interrupter, Json, Library, Refusal, Sink,
};
use crate::system::{self, Stream};

#[derive(clap::Args)]
pub struct Arguments {
    /// The program's file
    #[arg(value_parser = path_parser())]
    file: PathBuf,
    /// A `pub let` of that file
    name: String,
    /// The JSON of each argument, or @FILE. If one more is needed, each line of standard input is that one
    #[arg(value_name = "JSON", allow_negative_numbers = true)]
    arguments: Vec<String>,
    /// Answer the lines with N instances at once, in the same order
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    #[command(flatten)]
    limits: MachineArguments,
}

pub fn call(arguments: &Arguments, console: Console) -> Outcome {
    let mut report = Report::new(console, Format::Human);
    let program = Program { file: Some(arguments.file.clone()), inline: Inline { text: None, language: None } };
    let library = match driver::compile(&program.checked(console, &mut report)?, true) {
        Ok(library) => Arc::new(library),
        Err(refusal) => return report.end_with(*refusal, Status::Rejected),
    };
    let limits = arguments.limits.limits();
    let given = arguments.arguments.iter().map(|argument| read_argument(argument, &limits, console));
    let task = Task { library, limits: limits.clone(), name: &arguments.name, given: given.collect::<Outcome<_>>()? };
    match task.perform(arguments.jobs.into(), console) {
        Ok(outcome) => outcome,
        Err(error) => {
            let mut diagnostic = error.diagnostic().clone();
            let others = error.problems().iter().skip(1);
            diagnostic.notes.extend(others.map(|problem| format!("Also, {} {}.", problem.path, problem.message)));
            let status = if diagnostic.code == Code::WrongCall { Status::Trouble } else { Status::Failed };
            report.end_with(diagnostic, status)
        }
    }
}

fn read_argument(argument: &str, limits: &Limits, console: Console) -> Outcome<Vec<u8>> {
    let Some(file) = argument.strip_prefix('@') else { return Ok(argument.into()) };
    system::read(&system::parse_path(file.into()), (limits.bytes() as u64).saturating_add(1))
        .map_err(|error| console.trouble(format_args!("cannot read {file}: {}", describe_io_error(&error))))
}

/// The binding of a host that has only JSON, and so no objects.
enum JsonOnly {}

impl Binding for JsonOnly {
    type Object = std::convert::Infallible;

    fn call(function: &Self::Object, _: Callback<'_, Self>) -> Result<Filled, Refusal> {
        match *function {}
    }
}

struct Task<'a> {
    library: Arc<Library>,
    limits: Limits,
    name: &'a str,
    given: Vec<Vec<u8>>,
}

impl Task<'_> {
    fn instance(&self) -> Result<Instance<JsonOnly>, Error> {
        let sink: Sink = Arc::new(|line| {
            // A failure to write there could not be reported anyway.
            _ = system::writer(Stream::Error).write_all([line, "\n"].concat().as_bytes());
            Ok(())
        });
        Instance::new(self.library.clone(), self.limits.clone(), Some(sink), Interrupter::default())
    }

    fn perform(&self, jobs: usize, console: Console) -> Result<Outcome, Error> {
        let mut instance = self.instance()?;
        if instance.context().json_arity(self.name)? != self.given.len() + 1 {
            let (mut reply, arguments) = (String::new(), self.given.iter().map(|text| Json::Text(text)));
            instance.context().call_json(self.name, arguments, &mut reply)?;
            return Ok(console.print(&(reply + "\n")).map(|()| Status::Success));
        }
        // WebAssembly has no threads, and one instance gives the same replies.
        let more = (1..if cfg!(target_family = "wasm") { 1 } else { jobs }).map(|_| self.instance());
        let workers = std::iter::once(Ok(instance)).chain(more).map(|instance| Worker::new(self, instance?));
        Ok(match lines::answer_all(workers.collect::<Result<_, _>>()?, self.limits.bytes()) {
            Ok(true) => Ok(Status::Success),
            Ok(false) => Ok(Status::Failed),
            Err(error) => Ok(console.stream_failed(&error)),
        })
    }
}

/// An instance that has read all the arguments but the last.
struct Worker<'a> {
    instance: Instance<JsonOnly>,
    name: &'a str,
    given: Vec<Handle>,
}

impl<'a> Worker<'a> {
    fn new(task: &Task<'a>, mut instance: Instance<JsonOnly>) -> Result<Self, Error> {
        let decode = |(position, text): (_, &Vec<u8>)| instance.context().decode(task.name, position, text);
        let given = task.given.iter().enumerate().map(decode).collect::<Result<_, _>>()?;
        Ok(Self { instance, name: task.name, given })
    }
}

impl lines::Answerer for Worker<'_> {
    fn set_chore(&mut self, chore: Chore) {
        self.instance.set_chore(chore);
    }

    fn answer(&mut self, line: &[u8], out: &mut String) -> bool {
        let argument = |position| self.given.get(position).map_or(Json::Text(line), Json::Decoded);
        let start = out.len();
        out.push_str(r#"{"ok":"#);
        let Err(error) = self.instance.context().call_json(self.name, (0..self.given.len() + 1).map(argument), out)
        else {
            out.push_str("}\n");
            return true;
        };
        let problems = error.problems().iter().map(|problem| json!({"message": problem.message, "path": problem.path}));
        let (diagnostic, problems) = (error.diagnostic(), Vec::from_iter(problems));
        let reply =
            json!({"error": {"code": diagnostic.code(), "message": diagnostic.message(), "problems": problems}});
        out.replace_range(start.., &format!("{reply}\n"));
        false
    }
}
