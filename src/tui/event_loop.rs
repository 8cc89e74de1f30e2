//! The event loop: it runs the debugger for a few milliseconds, draws, and reads input.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event;

use super::app::{App, TerminalRequest};
use super::terminal::Terminal;
use super::theme::Role;
use super::{draw, editor};

/// The maximum time between two reads of the keyboard.
const SLICE: Duration = Duration::from_millis(8);
/// The time between two frames while the debugger is busy.
const FRAME: Duration = Duration::from_millis(50);
/// Crossterm reads nothing at all when the timeout is zero.
const NO_WAIT: Duration = Duration::from_micros(50);
const FILE_CHECK: Duration = Duration::from_millis(400);

pub fn run(terminal: &mut Terminal, mut app: App) -> io::Result<()> {
    let (mut drawn, mut checked) = (None::<Instant>, Instant::now());
    let mut is_stale = true;
    loop {
        let has_run = app.run_commands(SLICE);
        match app.terminal_request.take() {
            Some(TerminalRequest::Quit) => break,
            Some(TerminalRequest::Suspend) => terminal.suspend()?,
            Some(TerminalRequest::Redraw) => terminal.invalidate()?,
            Some(TerminalRequest::Edit(path, line)) => edit(&path, line, terminal, &mut app)?,
            None => {}
        }
        // Keys come before background work, and so does the first frame.
        let has_input = event::poll(NO_WAIT)?;
        let is_free = !has_run && !has_input && drawn.is_some();
        let has_worked = has_run || (is_free && app.work_in_background(SLICE));
        is_stale |= has_worked;
        if checked.elapsed() >= FILE_CHECK {
            is_stale |= app.model.check_files();
            checked = Instant::now();
        }
        // While there is work, a frame is drawn only now and then.
        let is_busy = has_worked || has_input || app.model.is_busy();
        let must_draw =
            is_stale && (!is_busy || drawn.is_none_or(|drawn| drawn.elapsed() >= FRAME));
        if must_draw {
            terminal.set_mouse(app.is_mouse_on)?;
            terminal.draw(|buffer| {
                app.prepare(buffer.area);
                draw::screen(buffer, &app)
            })?;
            (drawn, is_stale) = (Some(Instant::now()), false);
        }
        // Preparing a frame may start a job, so wait only after an iteration with nothing to do.
        let is_idle = !is_busy && !must_draw;
        if event::poll(if is_idle { FILE_CHECK } else { NO_WAIT })? {
            // What a key does depends on the cursor, which follows the run.
            app.prepare(terminal.area()?);
            app.handle(event::read()?);
            is_stale = true;
        }
    }
    // The process is about to end, and freeing a long history takes time.
    std::mem::forget(app);
    Ok(())
}

fn edit(path: &Path, line: usize, terminal: &mut Terminal, app: &mut App) -> io::Result<()> {
    match terminal.release_for(|| editor::edit(path, line))? {
        Ok(()) if app.model.view().changed_file().is_some() => app.command("rerun"),
        Ok(()) => {}
        Err(error) => app.say(error.to_string(), Role::Error),
    }
    Ok(())
}
