//! A client of the server, which keeps its own buffers and counts its own columns.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::folder::Folder;

/// Only so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    input: ChildStdin,
    output: Receiver<Message>,
    count: i32,
    pub buffers: BTreeMap<String, String>,
    /// The latest for each file.
    diagnostics: BTreeMap<String, Vec<Value>>,
    /// The file and the version of each publication.
    pub publications: Vec<(String, Value)>,
    /// What the server has asked to show the user.
    pub alerts: Vec<String>,
}

impl Editor {
    pub fn with(files: &[(&str, &str)]) -> Self {
        Self::with_options(files, Value::Null)
    }

    pub fn with_options(files: &[(&str, &str)], options: Value) -> Self {
        let mut editor = Self::uninitialized(Folder::with(files));
        let params = json!({ "rootUri": editor.uri(""), "capabilities": {}, "initializationOptions": options });
        editor.request("initialize", params);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uninitialized(folder: Folder) -> Self {
        let mut command = folder.command(&["lsp"]);
        command.env("XDG_CACHE_HOME", folder.path(".cache"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();

        let (sender, output) = mpsc::channel();
        let mut stream = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut stream)
                && sender.send(message).is_ok()
            {}
        });

        Self {
            folder,
            input: server.stdin.take().unwrap(),
            server,
            output,
            count: 0,
            buffers: BTreeMap::new(),
            diagnostics: BTreeMap::new(),
            publications: Vec::new(),
            alerts: Vec::new(),
        }
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.to_owned();
        }
        let root = self.folder.path("").canonicalize().unwrap();
        format!("file://{}/{}", root.display(), name.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn name(&self, uri: &Value) -> String {
        let name = uri.as_str().unwrap().replace(&self.uri(""), "");
        name.replace("%20", " ").replace("%C3%A9", "é")
    }

    pub fn text(&self, name: &str) -> String {
        let saved = || fs::read_to_string(self.folder.path(name)).unwrap();
        self.buffers.get(name).cloned().unwrap_or_else(saved)
    }

    pub fn write_raw(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    /// Returns the id.
    pub fn send_request(&mut self, method: &str, params: Value) -> i32 {
        self.count += 1;
        let request = Request::new(self.count.into(), method.into(), params);
        Message::from(request).write(&mut self.input).unwrap();
        self.count
    }

    /// The result, or the code of the error.
    pub fn response(&mut self, id: i32) -> Result<Value, i32> {
        loop {
            if let Some(response) = self.receive() {
                assert_eq!(response.id, id.into());
                return response.response_result.map_err(|error| error.code);
            }
        }
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.response(id).unwrap()
    }

    /// Opens the file as it is saved, and waits for its diagnostics.
    pub fn open(&mut self, name: &str) {
        self.open_with(name, &self.text(name));
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.count += 1;
        self.buffers.insert(name.into(), text.into());
        let document = json!({ "uri": self.uri(name), "languageId": "express", "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.await_version(name, self.count);
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Replaces the first `old`, and waits for the diagnostics.
    #[track_caller]
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        let version = self.splice(name, start..start + old.len(), new);
        self.await_version(name, version);
    }

    /// Replaces the whole text, and waits for the diagnostics.
    pub fn set(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), text.into());
        let version = self.change(name, json!({ "text": text }));
        self.await_version(name, version);
    }

    /// Replaces a range of bytes. Returns the version, and does not wait.
    pub fn splice(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) -> i32 {
        let text = self.buffers.get_mut(name).unwrap();
        let range =
            json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
        text.replace_range(bytes, new);
        self.change(name, json!({ "range": range, "text": new }))
    }

    pub fn change(&mut self, name: &str, change: Value) -> i32 {
        self.count += 1;
        let document = json!({ "uri": self.uri(name), "version": self.count });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
        self.count
    }

    pub fn await_version(&mut self, name: &str, version: i32) {
        while !self.publications.contains(&(name.into(), version.into())) {
            self.receive();
        }
    }

    /// Waits, without asking anything, until the faults in `name` are `expected`.
    pub fn await_faults(&mut self, name: &str, expected: &[&str]) {
        while self.faults(name) != expected {
            eprintln!("{name} has {:?}, and is to have {expected:?}", self.faults(name));
            self.receive();
        }
    }

    pub fn diagnostics(&self, name: &str) -> &[Value] {
        self.diagnostics.get(name).map_or(&[], Vec::as_slice)
    }

    /// For each diagnostic, its severity and the text that it is on.
    pub fn faults(&self, name: &str) -> Vec<String> {
        let fault = |diagnostic: &Value| {
            let severity = if diagnostic["severity"] == 1 { "error" } else { "warning" };
            format!("{severity} on `{}`", self.covered(name, &diagnostic["range"]))
        };
        self.diagnostics(name).iter().map(fault).collect()
    }

    pub fn message(&self, name: &str) -> &str {
        self.diagnostics(name)[0]["message"].as_str().unwrap()
    }

    pub fn covered(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// The parameters for the place of the `§` in `around`, which is a piece of the file.
    #[track_caller]
    pub fn at(&self, name: &str, around: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&around.replace('§', "")).unwrap();
        self.at_byte(name, start + around.find('§').unwrap())
    }

    pub fn at_byte(&self, name: &str, byte: usize) -> Value {
        json!({
            "textDocument": { "uri": self.uri(name) },
            "position": position(&self.text(name), byte),
            "context": { "includeDeclaration": true, "triggerKind": 1 },
        })
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str, around: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(name, around))
    }

    /// Each location as `file:line text`, with lines from 1.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let name = self.name(&location["uri"]);
            let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{name}:{line} {}", self.covered(&name, &location["range"]))
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }

    fn receive(&mut self) -> Option<Response> {
        let Notification { method, params } = match self.output.recv_timeout(PATIENCE).unwrap() {
            Message::Notification(notification) => notification,
            Message::Response(response) => return Some(response),
            Message::Request(request) => panic!("the server asks {request:?}"),
        };

        if method == "textDocument/publishDiagnostics" {
            let name = self.name(&params["uri"]);
            self.publications.push((name.clone(), params["version"].clone()));
            self.diagnostics.insert(name, params["diagnostics"].as_array().unwrap().clone());
        } else if method == "window/showMessage" {
            self.alerts.push(params["message"].as_str().unwrap().to_owned());
        }
        None
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn position(text: &str, byte: usize) -> Value {
    let before = &text[..byte];
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

/// Panics unless `position` is between two characters of `text`.
pub fn offset(text: &str, position: &Value) -> usize {
    let line = position["line"].as_u64().unwrap() as usize;
    let column = position["character"].as_u64().unwrap() as usize;

    let start: usize = text.split('\n').take(line).map(|line| line.len() + 1).sum();
    let line = text[start..].split('\n').next().unwrap().trim_end_matches('\r');
    let units: Vec<u16> = line.encode_utf16().collect();
    start + String::from_utf16(&units[..column]).unwrap().len()
}
