//! Takes each message in turn. When none is waiting, it compiles what is stale, or looks at the disk.

use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::answers;
use super::connection::{self, COMPLETION, Closed, DID_CHANGE, Inbox};
use super::refusal::{Refusal, guarded};
use super::session::Session;
use super::settings::Settings;

/// The disk is looked at only after the editor has been quiet for so long.
const QUIET: Duration = Duration::from_millis(500);
/// The wait after each look at the disk, as a multiple of the time that it took.
const REST_AFTER_LOOKING: u32 = 50;

enum Phase {
    Starting,
    Running(Box<Session>),
    ShutDown,
}

/// Returns whether the editor asked for a shutdown before it left.
pub fn serve() -> bool {
    let mut inbox = Inbox::open();
    let mut phase = Phase::Starting;
    let mut next_look = Instant::now();

    loop {
        let has_work = matches!(&phase, Phase::Running(session) if session.has_stale());
        let rest = next_look.saturating_duration_since(Instant::now()).max(QUIET);
        let message = match inbox.next(if has_work { Duration::ZERO } else { rest }) {
            Ok(Some(Message::Notification(last))) if last.method == "exit" => break,
            Ok(message) => message,
            Err(Closed) => break,
        };

        match (message, &mut phase) {
            (Some(Message::Request(request)), phase) => answer(request, phase, &mut inbox),
            (Some(Message::Notification(notification)), Phase::Running(session)) => {
                if let Err(Refusal(_, reason)) = guarded(|| take_note(notification, session)) {
                    connection::show_error(reason);
                }
            }
            (None, Phase::Running(session)) if has_work => {
                session.compile_next(&inbox.interruption)
            }
            (None, Phase::Running(session)) => {
                let start = Instant::now();
                session.refresh();
                next_look = Instant::now() + start.elapsed() * REST_AFTER_LOOKING;
            }
            _ => {}
        }
    }
    matches!(phase, Phase::ShutDown)
}

fn answer(request: Request, phase: &mut Phase, inbox: &mut Inbox) {
    let refuse = |code: ErrorCode, reason: &str| Err(Refusal(code, reason.to_owned()));
    let result = match (request.method.as_str(), &mut *phase) {
        ("initialize", Phase::Starting) => {
            *phase = Phase::Running(Box::new(Session::new(Settings::new(&request.params))));
            Ok(introduction())
        }
        (_, Phase::Starting) => refuse(ErrorCode::ServerNotInitialized, "send `initialize` first"),
        (_, Phase::ShutDown) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
        ("shutdown", _) => {
            *phase = Phase::ShutDown;
            Ok(Value::Null)
        }
        (method, Phase::Running(session)) => match inbox.reason_to_drop(&request) {
            Some((code, reason)) => refuse(code, reason),
            None => guarded(|| dispatch(method, request.params, session)),
        },
    };

    // `Response::new_ok` would copy the result, which may be megabytes.
    let error = |Refusal(code, message)| ResponseError { code: code as i32, message, data: None };
    connection::respond(Response { id: request.id, response_result: result.map_err(error) });
}

fn introduction() -> Value {
    const INCREMENTAL: u32 = 2;
    json!({
        "serverInfo": { "name": "express-schema", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "completionProvider": { "triggerCharacters": [".", "\\"] },
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        },
    })
}

fn dispatch(method: &str, params: Value, session: &mut Session) -> Result<Value, Refusal> {
    match method {
        COMPLETION => encode(answers::completion(session, &decode(params)?)?),
        "textDocument/codeAction" => encode(answers::quick_fixes(session, &decode(params)?)?),
        "textDocument/definition" => encode(answers::definition(session, &decode(params)?)?),
        "textDocument/documentSymbol" => encode(answers::outline(session, &decode(params)?)?),
        "textDocument/hover" => encode(answers::hover(session, &decode(params)?)?),
        "textDocument/references" => encode(answers::references(session, &decode(params)?)?),
        _ => Err(Refusal(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
    }
}

fn take_note(notification: Notification, session: &mut Session) -> Result<(), Refusal> {
    let Notification { method, params } = notification;
    match method.as_str() {
        DID_CHANGE => session.change(decode(params)?),
        "textDocument/didOpen" => session.open(decode(params)?),
        "textDocument/didClose" => session.close(&decode(params)?),
        "textDocument/didSave" | "workspace/didChangeWatchedFiles" => session.refresh(),
        "workspace/didChangeConfiguration" => {
            session.reconfigure(|settings| settings.read(&params["settings"]));
        }
        "workspace/didChangeWorkspaceFolders" => {
            let event = decode(params["event"].clone())?;
            session.reconfigure(|settings| settings.change_roots(&event));
        }
        _ => {}
    }
    Ok(())
}

fn decode<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|cause| {
        Refusal(ErrorCode::InvalidParams, format!("the parameters are not valid: {cause}"))
    })
}

fn encode(result: impl Serialize) -> Result<Value, Refusal> {
    serde_json::to_value(result)
        .map_err(|cause| Refusal(ErrorCode::InternalError, cause.to_string()))
}
