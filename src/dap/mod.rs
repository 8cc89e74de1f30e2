//! A Debug Adapter Protocol server: the debugger for editors.
//!
//! | Modules | Job |
//! |---|---|
//! | `transport`, `request`, `client`, `error` | Framing, and the messages in both directions |
//! | `server`, `launch` | The life cycle of the connection, and the order of requests |
//! | `session` | Maps each request to the debugger |
//! | `runner`, `output`, `stop` | Moves and console commands, and the events that they cause |
//! | `breakpoints`, `stack`, `variables`, `sources`, `completion` | The protocol's views |
//! | `query` | Requests that take time and do not move the run |
//!
//! Invariant: no request is kept waiting for the engine. Requests are read on a thread, and are
//! polled between slices of work.

mod breakpoints;
mod client;
mod completion;
mod error;
mod launch;
mod output;
mod query;
mod request;
mod runner;
mod server;
mod session;
mod sources;
mod stack;
mod stop;
mod transport;
mod variables;

use std::io::{self, Read, Write};
use std::sync::mpsc::TryRecvError;

pub use launch::Defaults;
use server::Server;

/// The protocol's id for the only thread.
const THREAD: u32 = 1;

/// Serves one client until it disconnects or its input ends.
pub fn serve(
    input: impl Read + Send + 'static,
    mut output: impl Write,
    defaults: Defaults,
) -> io::Result<()> {
    let messages = transport::read_in_background(input)?;
    let mut server = Server::new(defaults);
    while !server.is_disconnected() {
        let message = match server.is_busy() {
            true => messages.try_recv(),
            false => messages.recv().map_err(TryRecvError::from),
        };
        match message {
            Ok(message) => server.receive(message),
            Err(TryRecvError::Empty) => server.work(),
            Err(TryRecvError::Disconnected) => break,
        }
        transport::write(&mut output, server.take_messages())?;
    }
    // The process is about to end, and freeing a long history takes time.
    std::mem::forget(server);
    Ok(())
}
