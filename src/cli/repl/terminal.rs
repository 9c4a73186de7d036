//! The REPL on a terminal: editing, history, completion and Ctrl-C.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs, io};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{ColorMode, CompletionType, Config, Context, Editor, Helper};

use super::command::{COMMANDS, Command, first_word};
use super::{Repl, entry, unreadable};
use crate::cli::console::Console;
use crate::cli::{Outcome, Status};
use crate::eval::Limits;
use crate::syntax::{KEYWORDS, Token, inner_tokens};
use crate::system::Stream;

const PROMPT: &str = "λ> ";
const CONTINUATION: &str = ".. ";
const HISTORY_LENGTH: usize = 1000;

type Terminal = Editor<Assistant, FileHistory>;

pub fn converse(untyped: bool, limits: Limits, console: Console) -> Outcome {
    let (interrupt, history) = (Arc::new(AtomicBool::new(false)), history_file());
    let raised = interrupt.clone();
    ctrlc::set_handler(move || raised.store(true, Ordering::Relaxed))
        .map_err(|error| console.trouble(format_args!("cannot catch Ctrl-C: {error}")))?;
    let mut repl = Repl::new(untyped, Limits { interrupt: Some(interrupt.clone()), ..limits }, console);
    let mut terminal = open(console).map_err(|error| unreadable(console, &error))?;
    // History is a convenience: a home folder that cannot be used is no reason to stop.
    history.iter().for_each(|file| _ = terminal.load_history(file));
    console.print(concat!("lambdac ", env!("CARGO_PKG_VERSION"), ". Type :help for help, or :quit to leave.\n"))?;
    loop {
        terminal.set_helper(Some(Assistant { names: repl.mode.names() }));
        let text = match read_entry(&mut terminal) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Success),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                console.trouble("the terminal sent text that is not UTF-8");
                continue;
            }
            Err(error) => return Err(unreadable(console, &error)),
        };
        _ = terminal.add_history_entry(&text);
        history.iter().for_each(|file| _ = terminal.append_history(file));
        interrupt.store(false, Ordering::Relaxed);
        repl.answer(&text)?;
    }
}

fn open(console: Console) -> rustyline::Result<Terminal> {
    let colour = if console.colours(Stream::Output) { ColorMode::Forced } else { ColorMode::Disabled };
    let config = Config::builder().completion_type(CompletionType::List).color_mode(colour);
    Editor::with_config(config.max_history_size(HISTORY_LENGTH)?.build())
}

/// An empty line ends an entry, finished or not, unless it is in a string.
fn read_entry(terminal: &mut Terminal) -> rustyline::Result<String> {
    let mut text = terminal.readline(PROMPT)?;
    while entry::is_unfinished(&text) || entry::ends_in_variant(&text) {
        match terminal.readline(CONTINUATION) {
            Ok(line) if !line.trim().is_empty() || entry::ends_in_string(&text) => text.extend(["\n", &line]),
            Ok(_) | Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(text)
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("lambdac");
    fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// Completes and colours what is being typed.
struct Assistant {
    names: Vec<String>,
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let (word, choices): (_, Vec<&str>) = match before.trim_start().strip_prefix(':') {
            Some(name) if !name.contains(' ') => (name, COMMANDS.iter().map(|command| command.name).collect()),
            Some(command) if Command::named(first_word(command).0).is_some_and(Command::takes_file) => {
                return FilenameCompleter::new().complete_path(line, cursor);
            }
            _ => (self.last_name(before), self.names.iter().map(String::as_str).chain(KEYWORDS).collect()),
        };
        let fitting = choices.into_iter().filter(|choice| choice.starts_with(word));
        let pairs = fitting.map(|choice| Pair { display: choice.to_owned(), replacement: choice.to_owned() });
        Ok((cursor - word.len(), pairs.collect()))
    }
}

impl Assistant {
    /// The name that `text` ends with, and its module if it has one. In `λx.fo`, `x` is none.
    fn last_name<'t>(&self, text: &'t str) -> &'t str {
        let in_name = |c: char| (c.is_alphanumeric() && c != 'λ') || matches!(c, '_' | '\'');
        let before = text.trim_end_matches(in_name);
        let qualified = before.strip_suffix('.').map(|module| &text[module.trim_end_matches(in_name).len()..]);
        qualified.filter(|start| self.names.iter().any(|name| name.starts_with(start))).unwrap_or(&text[before.len()..])
    }
}

impl Highlighter for Assistant {
    /// Also shows `\` as `λ`, which is as wide.
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut shown, mut end) = (String::new(), 0);
        for (token, span) in inner_tokens(line) {
            let text = &line[span.range()];
            let colour = match token {
                Token::Comment => "2",
                Token::Number | Token::True | Token::False => "36",
                Token::String | Token::StringStart | Token::StringMiddle | Token::StringEnd => "32",
                _ if token == Token::Lambda || KEYWORDS.contains(&text) => "35",
                _ => continue,
            };
            let text = if text == "\\" { "λ" } else { text };
            shown += &format!("{}\x1B[{colour}m{text}\x1B[0m", &line[end..span.start as usize]);
            end = span.end as usize;
        }
        Cow::Owned(shown + &line[end..])
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}
