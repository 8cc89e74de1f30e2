//! A client of the protocol, which keeps a transcript.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Folder;

/// It only keeps a broken server from hanging the tests.
const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Editor {
    pub folder: Folder,
    server: Child,
    incoming: Receiver<Value>,
    /// Requests and received messages, in order.
    messages: Vec<Value>,
    sent: u64,
    received: u64,
}

impl Editor {
    /// Starts a server in a folder with these files.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = Folder::with(files);
        let mut command = folder.command(&["dap"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Self {
            folder,
            server,
            incoming,
            messages: Vec::new(),
            sent: 0,
            received: 0,
        }
    }

    /// Launches the first file, and leaves that out of the transcript. The run has not begun.
    pub fn launch(files: &[(&str, &str)], mut arguments: Value) -> Self {
        let mut editor = Self::new(files);
        arguments["program"] = files[0].0.into();
        editor.body("initialize", json!({ "adapterID": "macrodbg" }));
        editor.body("launch", arguments);
        editor.event("initialized");
        editor.messages.clear();
        editor
    }

    pub fn at_entry(files: &[(&str, &str)]) -> Self {
        let mut editor = Self::launch(files, json!({ "stopOnEntry": true }));
        editor.go("configurationDone");
        editor.messages.clear();
        editor
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(bytes.as_ref()).unwrap();
    }

    /// Gives the request's number.
    pub fn send(&mut self, command: &str, arguments: Value) -> u64 {
        self.sent += 1;
        let request = json!({
            "seq": self.sent, "type": "request", "command": command, "arguments": arguments,
        });
        self.write(framed(&request.to_string()));
        self.messages.push(request);
        self.sent
    }

    #[track_caller]
    pub fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let Ok(message) = self.incoming.recv_timeout(TIMEOUT) else {
                panic!("no further message came after\n{}", self.transcript());
            };
            self.received += 1;
            assert_eq!(message["seq"], self.received);
            self.messages.push(message.clone());
            if is_wanted(&message) {
                return message;
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, seq: u64) -> Value {
        self.until(|message| message["request_seq"] == seq)
    }

    #[track_caller]
    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        let seq = self.send(command, arguments);
        self.response(seq)
    }

    /// The body of a response that must be a success.
    #[track_caller]
    pub fn body(&mut self, command: &str, arguments: Value) -> Value {
        let response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].clone()
    }

    #[track_caller]
    pub fn event(&mut self, event: &str) -> Value {
        self.until(|message| message["event"] == event)["body"].clone()
    }

    /// Makes a move, and gives the body of the `stopped` or `terminated` event that ends it.
    #[track_caller]
    pub fn go_with(&mut self, command: &str, arguments: Value) -> Value {
        self.body(command, arguments);
        self.until(|own| own["event"] == "stopped" || own["event"] == "terminated")["body"].clone()
    }

    #[track_caller]
    pub fn go(&mut self, command: &str) -> Value {
        self.go_with(command, json!({ "threadId": 1 }))
    }

    /// The result of a command in the debug console.
    #[track_caller]
    pub fn console(&mut self, command: &str) -> String {
        let body = self.body("evaluate", json!({ "expression": command }));
        body["result"].as_str().unwrap().into()
    }

    pub fn set_breakpoints(&mut self, file: &str, breakpoints: Value) -> Value {
        let source = json!({ "path": self.folder.path(file) });
        let arguments = json!({ "source": source, "breakpoints": breakpoints });
        self.body("setBreakpoints", arguments)["breakpoints"].clone()
    }

    pub fn frames(&mut self, start: usize, levels: usize) -> Vec<Value> {
        let arguments = json!({ "threadId": 1, "startFrame": start, "levels": levels });
        let body = self.body("stackTrace", arguments);
        body["stackFrames"].as_array().unwrap().clone()
    }

    pub fn top_frame(&mut self) -> Value {
        self.frames(0, 1).remove(0)
    }

    pub fn variables(&mut self, parent: &Value) -> Vec<Value> {
        let arguments = json!({ "variablesReference": parent["variablesReference"] });
        let body = self.body("variables", arguments);
        body["variables"].as_array().unwrap().clone()
    }

    /// The rows of one of the innermost frame's scopes. The transcript has only them.
    pub fn scope(&mut self, name: &str) -> Vec<Value> {
        let body = self.body("scopes", json!({ "frameId": 1 }));
        self.messages.truncate(self.messages.len() - 2);
        let mut scopes = body["scopes"].as_array().unwrap().iter();
        self.variables(scopes.find(|scope| scope["name"] == name).unwrap())
    }

    /// All the output of a category that has been received.
    pub fn output(&self, category: &str) -> String {
        let bodies = self.messages.iter().map(|message| &message["body"]);
        bodies
            .filter(|body| body["category"] == category)
            .map(|body| body["output"].as_str().unwrap())
            .collect()
    }

    /// The bodies of the events of this name that have been received.
    pub fn events(&self, event: &str) -> Vec<&Value> {
        let events = self.messages.iter().filter(|it| it["event"] == event);
        events.map(|it| &it["body"]).collect()
    }

    pub fn close_input(&mut self) {
        self.server.stdin.take();
    }

    /// Waits for the server to exit. It must send nothing more.
    pub fn exit_code(&mut self) -> Option<i32> {
        assert_eq!(self.incoming.recv_timeout(TIMEOUT).ok(), None);
        self.server.wait().unwrap().code()
    }

    /// A line for each message. How output is divided into events depends on timing, so the output
    /// between two other messages gets one line for each category.
    pub fn transcript(&self) -> String {
        let is_output = |message: &Value| message["event"] == "output";
        let category = |message: &Value| message["body"]["category"].to_string();
        let mut messages = self.messages.clone();
        for run in messages.chunk_by_mut(|left, right| is_output(left) && is_output(right)) {
            run.sort_by_key(category);
        }
        let groups =
            messages.chunk_by(|left, right| is_output(left) && category(left) == category(right));
        let lines: Vec<String> = groups.map(describe).collect();
        let folder = self.folder.path("");
        let real = folder.canonicalize().unwrap().join("");
        let text = lines.join("\n").replace(real.to_str().unwrap(), "/DIR/");
        text.replace(folder.to_str().unwrap(), "/DIR/")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn framed(content: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{content}", content.len())
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    output.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?;
    let mut content = vec![0; length.strip_suffix("\r\n\r\n")?.parse().ok()?];
    output.read_exact(&mut content).ok()?;
    serde_json::from_slice(&content).ok()
}

fn describe(messages: &[Value]) -> String {
    let message = &messages[0];
    let (body, word) = (&message["body"], |name| message[name].as_str().unwrap());
    let line = match word("type") {
        "request" => format!("-> {} {}", word("command"), message["arguments"]),
        "response" if message["success"] == false => format!("   failed: {}", word("message")),
        "response" => format!("   ok {}", listed(body)),
        _ if word("event") == "output" => {
            let text = messages.iter().flat_map(|it| it["body"]["output"].as_str());
            let category = body["category"].as_str().unwrap();
            format!("<- {category} {:?}", text.collect::<String>())
        }
        _ => format!("<- {} {}", word("event"), listed(body)),
    };
    line.trim_end().into()
}

/// The objects in a list each get a line.
fn listed(body: &Value) -> String {
    match body {
        Value::Null => String::new(),
        _ => body
            .to_string()
            .replace("[{\"", "[\n        {\"")
            .replace("},{\"", "},\n        {\""),
    }
}
