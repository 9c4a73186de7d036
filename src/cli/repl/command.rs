//! The entries that start with a colon.

use std::path::Path;

use clap::{Args, FromArgMatches};

use super::{Mode, Repl, accept, unless_refused, untyped};
use crate::calculus::{self, Selection, Source};
use crate::cli::normalize::UNTYPED_ADVICE;
use crate::cli::{Outcome, Status, derive, normalize, trace};
use crate::disk::Disk;
use crate::driver::{Question, Root, Session};
use crate::eval::Stop;
use crate::source::Language;
use crate::syntax::Parsed;

pub struct Command {
    pub name: &'static str,
    argument: &'static str,
    help: &'static str,
    obey: fn(&mut Repl, &str) -> Outcome<()>,
}

impl Command {
    /// Any start of a name will do. Where several fit, the first listed is meant.
    pub fn named(start: &str) -> Option<&'static Self> {
        COMMANDS.iter().find(|command| !start.is_empty() && command.name.starts_with(start))
    }

    pub fn takes_program(&self) -> bool {
        self.argument == "EXPR"
    }

    pub fn takes_file(&self) -> bool {
        self.argument == "FILE"
    }
}

pub static COMMANDS: [Command; 9] = [
    Command { name: "type", argument: "EXPR", help: "its type, without running it", obey: Repl::show_type },
    Command {
        name: "js",
        argument: "EXPR",
        help: "its JavaScript, with the definitions that it uses",
        obey: Repl::show_javascript,
    },
    Command {
        name: "trace",
        argument: "EXPR",
        help: "its small steps; takes --strategy normal, --untyped",
        obey: Repl::trace,
    },
    Command {
        name: "normalize",
        argument: "EXPR",
        help: "its normal form; takes --decode, --de-bruijn, --untyped",
        obey: Repl::normalize,
    },
    Command { name: "derive", argument: "EXPR", help: "its typing derivation; takes --latex", obey: Repl::derive },
    Command { name: "load", argument: "FILE", help: "run a file, and keep its definitions", obey: Repl::load },
    Command { name: "reset", argument: "", help: "forget every definition and import", obey: Repl::reset },
    Command { name: "help", argument: "", help: "this list", obey: Repl::help },
    Command { name: "quit", argument: "", help: "leave, as Ctrl-D does", obey: |_, _| Err(Status::Success) },
];

const HELP: &str = "\
Type a definition or an expression; `\\` stands for `λ`. An unfinished entry goes on in the next line.
Tab completes a name, and Ctrl-C stops an entry without losing any definition.
";

const UNTYPED_HELP: &str =
    "Without types, an expression prints its normal form; :type, :js and :derive do not apply.\n";

/// The first word of `text`, and the rest.
pub fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// The flags that `text` starts with, and the rest.
pub fn split_flags(mut text: &str) -> (Vec<&str>, &str) {
    let mut flags = Vec::new();
    loop {
        let (word, rest) = first_word(text);
        let is_flag = word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
        if word.is_empty() || !(is_flag || flags.last() == Some(&"--strategy")) {
            return (flags, text);
        }
        flags.push(word);
        text = rest;
    }
}

impl Repl {
    pub(super) fn obey(&mut self, text: &str) -> Outcome<()> {
        let (name, argument) = first_word(text);
        match Command::named(name) {
            Some(command) if split_flags(argument).1.is_empty() && !command.argument.is_empty() => {
                self.console.trouble(format_args!("the command is `:{} {}`", command.name, command.argument));
            }
            Some(command) => return (command.obey)(self, argument),
            None => _ = self.console.trouble(format_args!("there is no command `:{name}`; `:help` lists them")),
        }
        Ok(())
    }

    /// The flags of a command, which are those of the command line, and its expression.
    fn options<Options: Args + FromArgMatches>(&self, argument: &str) -> Option<(Options, Parsed)> {
        let (flags, rest) = split_flags(argument);
        let command = Options::augment_args(clap::Command::new("").no_binary_name(true).disable_help_flag(true));
        let options = command.try_get_matches_from(flags).and_then(|matches| Options::from_arg_matches(&matches));
        let complain = |error: clap::Error| {
            self.console
                .trouble(error.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
        };
        Some((options.map_err(complain).ok()?, self.parse(rest)))
    }

    /// The session, for a command that needs types.
    fn typed(&self) -> Option<&Session<'static>> {
        match &self.mode {
            Mode::Typed(session) => return Some(session),
            Mode::Untyped(_) => {
                self.console.trouble("this command needs types; start `lambdac repl` without --untyped")
            }
        };
        None
    }

    fn ask(&self, entry: &Parsed) -> Option<Question> {
        accept(self.console, self.typed()?.check(entry, Path::new("")))
    }

    fn show_type(&mut self, argument: &str) -> Outcome<()> {
        let Some(question) = self.ask(&self.parse(argument)) else { return Ok(()) };
        question.signatures().iter().try_for_each(|signature| match signature.name {
            Some(_) => self.console.print(&format!("{signature}\n")),
            None => self.console.print(&format!("{}\n", signature.ty)),
        })
    }

    fn show_javascript(&mut self, argument: &str) -> Outcome<()> {
        let code = self.typed().and_then(|session| unless_refused(self.console, session.build(&self.parse(argument))));
        code.map_or(Ok(()), |code| self.console.print(&code))
    }

    fn trace(&mut self, argument: &str) -> Outcome<()> {
        let Some((options, entry)) = self.options::<trace::Options>(argument) else { return Ok(()) };
        self.reduce(&entry, options.untyped, "`:trace`", |program| options.print(program, &self.limits, self.console))
    }

    fn normalize(&mut self, argument: &str) -> Outcome<()> {
        let Some((options, entry)) = self.options::<normalize::Options>(argument) else { return Ok(()) };
        self.reduce(&entry, options.untyped, "`:normalize`", |program| options.print(program, &self.limits))
    }

    /// Gives the terms of `entry` to `print`, for the command called `by`.
    fn reduce(
        &self,
        entry: &Parsed,
        untyped: bool,
        by: &'static str,
        print: impl FnOnce(calculus::Program) -> Result<(), Stop>,
    ) -> Outcome<()> {
        let session = match &self.mode {
            Mode::Typed(session) => session,
            Mode::Untyped(session) => {
                let Some(entry) = unless_refused(self.console, untyped::load(&entry.file, Path::new(""))) else {
                    return Ok(());
                };
                return self.settle(session.terms(&entry, by).map_err(Stop::Failure).and_then(print));
            }
        };
        let mut checked = if untyped { session.check_syntax(entry) } else { session.check(entry, Path::new("")) };
        if let Err(errors) = &mut checked {
            calculus::suggest_untyped(errors, UNTYPED_ADVICE);
        }
        let Some(question) = accept(self.console, checked) else { return Ok(()) };
        let answer = |source: Source| {
            let program = calculus::translate(source, Selection(question.start), by).map_err(Stop::Failure);
            self.settle(program.and_then(print).map_err(|stop| question.relocate(stop)))
        };
        if !untyped {
            return answer(Source::checked(&question.module));
        }
        match untyped::load(&question.module.file, Path::new("")) {
            Ok(file) => answer(Source::untyped(&[file])),
            Err(errors) => errors
                .into_iter()
                .try_for_each(|error| self.settle(Err(question.relocate(Stop::Failure(Box::new(error)))))),
        }
    }

    fn derive(&mut self, argument: &str) -> Outcome<()> {
        let Some((options, entry)) = self.options::<derive::Options>(argument) else { return Ok(()) };
        let Some(question) = self.ask(&entry) else { return Ok(()) };
        match calculus::derive(&question.module, Selection(question.start)) {
            Ok(derivations) => options.print(&derivations, self.console),
            Err(refusal) => self.settle(Err(question.relocate(Stop::Failure(refusal)))),
        }
    }

    fn load(&mut self, argument: &str) -> Outcome<()> {
        let path = Path::new(argument.trim_end().trim_matches('"'));
        match Root::file(path.to_owned()).parse(&Disk) {
            Ok(file) if file.file.language == Language::Lambda => {
                return self.run(&file, path.parent().unwrap_or(Path::new("")));
            }
            Ok(other) => self.console.trouble(format_args!("cannot load a {} program", other.file.language.name())),
            Err(unreadable) => self.console.trouble(unreadable),
        };
        Ok(())
    }

    fn reset(&mut self, _: &str) -> Outcome<()> {
        self.mode = Mode::new(self.mode.is_untyped(), &self.limits);
        Ok(())
    }

    fn help(&mut self, _: &str) -> Outcome<()> {
        let line =
            |Command { name, argument, help, .. }: &Command| format!("  {:17}{help}\n", format!(":{name} {argument}"));
        let mode = if self.mode.is_untyped() { UNTYPED_HELP } else { "" };
        self.console.print(&format!("{HELP}{mode}\n{}", COMMANDS.iter().map(line).collect::<String>()))
    }
}
