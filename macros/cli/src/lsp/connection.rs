//! Messages from and to the editor. They are read ahead, to tell which work is no longer wanted.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use gen_lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Serialize;

pub const DID_CHANGE: &str = "textDocument/didChange";
pub const COMPLETION: &str = "textDocument/completion";

pub struct Inbox {
    receiver: Receiver<Message>,
    queue: VecDeque<Message>,
    /// Set by a message that should not wait for the compilation in hand.
    pub interruption: Arc<AtomicBool>,
}

/// The editor has closed the input.
pub struct Closed;

impl Inbox {
    pub fn open() -> Self {
        let (sender, receiver) = mpsc::channel();
        let interruption = Arc::new(AtomicBool::new(false));

        let flag = interruption.clone();
        thread::spawn(move || read_all(&sender, &flag));
        Self { receiver, queue: VecDeque::new(), interruption }
    }

    /// The next message, if one comes within `patience`.
    pub fn next(&mut self, patience: Duration) -> Result<Option<Message>, Closed> {
        // Whatever has set the flag is in the channel by now.
        self.interruption.store(false, Ordering::SeqCst);
        if let Some(message) = self.queue.pop_front() {
            return Ok(Some(message));
        }

        match self.receiver.recv_timeout(patience) {
            Ok(message) => Ok(Some(message)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Closed),
        }
    }

    /// Why `request` need not be answered, if a later message says so.
    pub fn reason_to_drop(&mut self, request: &Request) -> Option<(ErrorCode, &'static str)> {
        self.queue.extend(self.receiver.try_iter());
        let id = serde_json::to_value(&request.id).ok()?;
        let document = &request.params["textDocument"];

        self.queue.iter().find_map(|message| {
            let Message::Notification(Notification { method, params }) = message else {
                return None;
            };
            match method.as_str() {
                "$/cancelRequest" if params["id"] == id => {
                    Some((ErrorCode::RequestCanceled, "the request was cancelled"))
                }
                DID_CHANGE if params["textDocument"]["uri"] == document["uri"] => {
                    Some((ErrorCode::ContentModified, "the document has changed since"))
                }
                _ => None,
            }
        })
    }
}

fn read_all(sender: &Sender<Message>, interruption: &AtomicBool) {
    let mut input = io::stdin().lock();
    loop {
        let message = match Message::read(&mut input) {
            Ok(Some(message)) => message,
            Err(cause) if cause.kind() == ErrorKind::InvalidData => {
                show_error(format!("a message was not understood: {:.200}", cause.to_string()));
                continue;
            }
            Ok(None) | Err(_) => return,
        };

        let is_urgent = match &message {
            Message::Notification(notification) => notification.method == DID_CHANGE,
            Message::Request(request) => request.method == COMPLETION,
            Message::Response(_) => false,
        };
        if sender.send(message).is_err() {
            return;
        }
        if is_urgent {
            interruption.store(true, Ordering::SeqCst);
        }
    }
}

pub fn respond(response: Response) {
    send(&response.into());
}

pub fn notify(method: &str, params: impl Serialize) {
    send(&Notification::new(method.to_owned(), params).into());
}

/// Writes to the editor's log of the server.
pub fn log(message: String) {
    notify("window/logMessage", LogMessageParams { kind: MessageType::Info, message });
}

pub fn show_error(message: String) {
    notify("window/showMessage", ShowMessageParams { kind: MessageType::Error, message });
}

fn send(message: &Message) {
    // If the editor has gone, the input ends too, and that stops the server.
    let _ = message.write(&mut io::stdout().lock());
}
