//! The life cycle of the protocol, and which function answers which message.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Initialized, LogMessage, Notification as Notice, PublishDiagnostics,
};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting, GotoDefinition,
    HoverRequest, Initialize, InlayHintRequest, PrepareRenameRequest, References, RegisterCapability, Rename,
    Request as Method, Shutdown,
};
use lsp_types::{LogMessageParams, MessageType};
use serde_json::{Value, from_value, json};

use super::capabilities::{self, Client};
use super::diagnostics::{self, Published};
use super::spelling::Spellings;
use super::transport::{self, Received};
use super::workspace::Workspace;
use super::{Ending, completion, formatting, hints, hover, navigation, rename, symbols};

type Reply = Result<Value, (ErrorCode, String)>;

enum State {
    Waiting,
    Running(Box<Workspace>),
    ShutDown,
}

pub struct Server<'o> {
    output: &'o mut dyn Write,
    state: State,
    published: Published,
    spellings: Spellings,
}

impl<'o> Server<'o> {
    pub fn new(output: &'o mut dyn Write) -> Self {
        Self { output, state: State::Waiting, published: Published::default(), spellings: Spellings::default() }
    }

    pub fn ending(&self) -> Ending {
        if matches!(self.state, State::ShutDown) { Ending::ShutDown } else { Ending::Abrupt }
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        let mut json = json!(message.into());
        self.spellings.restore(&mut json);
        transport::write(self.output, json)
    }

    fn notify<N: Notice>(&mut self, parameters: N::Params) -> io::Result<()> {
        self.send(Notification::new(N::METHOD.to_owned(), parameters))
    }

    fn log(&mut self, message: String) -> io::Result<()> {
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
    }

    /// Checks whatever has changed, and publishes the diagnostics.
    pub fn refresh(&mut self) -> io::Result<()> {
        let State::Running(workspace) = &mut self.state else { return Ok(()) };
        match guarded(|| self.published.update(workspace)) {
            Ok(news) => news.into_iter().try_for_each(|news| self.notify::<PublishDiagnostics>(news)),
            Err(fault) => self.log(fault),
        }
    }

    pub fn receive(&mut self, received: Received) -> io::Result<()> {
        let unreadable =
            |reason| transport::refusal(None, ErrorCode::ParseError, &format!("cannot read a message: {reason}"));
        let message = received.map_err(unreadable).and_then(|mut json| {
            self.spellings.escape(&mut json);
            transport::interpret(json)
        });
        match message {
            Ok(Some(Message::Request(request))) => self.request(request),
            Ok(Some(Message::Notification(notification))) => self.notification(notification),
            Ok(Some(Message::Response(_)) | None) => Ok(()),
            Err(refusal) => transport::write(self.output, refusal),
        }
    }

    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.refresh()?;
        let reply =
            guarded(|| self.reply(&method, params)).unwrap_or_else(|fault| Err((ErrorCode::InternalError, fault)));
        self.send(match reply {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn reply(&mut self, method: &str, parameters: Value) -> Reply {
        match (&self.state, method) {
            (State::Waiting, Initialize::METHOD) => {
                let workspace = Workspace::new(Client::new(&parameters), capabilities::folders(&parameters));
                let result = capabilities::initialize_result(&workspace.client);
                self.state = State::Running(Box::new(workspace));
                Ok(result)
            }
            (State::Waiting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".to_owned())),
            (State::Running(_), Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, "already initialized".to_owned()))
            }
            (State::Running(_), Shutdown::METHOD) => {
                self.state = State::ShutDown;
                Ok(Value::Null)
            }
            (State::Running(workspace), _) => feature(workspace, method, parameters),
            (State::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has shut down".to_owned())),
        }
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let State::Running(workspace) = &mut self.state else { return Ok(()) };
        if method == Initialized::METHOD && workspace.client.watches_files {
            let watchers = capabilities::file_watchers();
            return self.send(Request::new("watch".to_owned().into(), RegisterCapability::METHOD.to_owned(), watchers));
        }
        guarded(|| apply(workspace, &method, params).map_err(|error| format!("ignored `{method}`: {error}")))
            .flatten()
            .or_else(|complaint| self.log(complaint))
    }
}

fn apply(workspace: &mut Workspace, method: &str, parameters: Value) -> serde_json::Result<()> {
    match method {
        DidOpenTextDocument::METHOD => workspace.open(from_value(parameters)?),
        DidChangeTextDocument::METHOD => {
            let uri = parameters["textDocument"]["uri"].as_str().unwrap_or_default().to_owned();
            let changed = from_value(parameters).inspect_err(|_| workspace.miss_change(&uri))?;
            workspace.change(changed);
        }
        DidCloseTextDocument::METHOD => workspace.close(from_value(parameters)?),
        DidChangeWorkspaceFolders::METHOD => workspace.change_folders(from_value(parameters)?),
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => workspace.reread_disk(),
        _ => {}
    }
    Ok(())
}

fn feature(workspace: &Workspace, method: &str, parameters: Value) -> Reply {
    macro_rules! route {
        ($($request:ty => $handler:path,)*) => {
            match method {
                $(<$request>::METHOD => answer::<$request>(workspace, parameters, $handler),)*
                _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
            }
        };
    }
    route! {
        HoverRequest => hover::hover,
        GotoDefinition => navigation::definition,
        References => navigation::references,
        DocumentHighlightRequest => navigation::highlights,
        PrepareRenameRequest => rename::prepare,
        Rename => rename::rename,
        Completion => completion::complete,
        DocumentSymbolRequest => symbols::symbols,
        InlayHintRequest => hints::hints,
        Formatting => formatting::format,
        CodeActionRequest => diagnostics::quick_fixes,
    }
}

fn answer<R: Method>(
    workspace: &Workspace,
    parameters: Value,
    handler: fn(&Workspace, R::Params) -> Result<R::Result, String>,
) -> Reply {
    let parameters = from_value(parameters).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    Ok(json!(handler(workspace, parameters).map_err(|reason| (ErrorCode::RequestFailed, reason))?))
}

/// Should a fault in lambdac panic, the editor loses one answer and not its server.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| "a bug in lambdac; its standard error has the details".to_owned())
}
