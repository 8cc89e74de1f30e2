//! The event loop: it runs the debugger for a few milliseconds, draws, and reads input.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event;

use super::app::{App, Errand};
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
        let has_worked = app.work(SLICE);
        is_stale |= has_worked;
        match app.errand.take() {
            Some(Errand::Quit) => break,
            Some(Errand::Suspend) => terminal.suspend()?,
            Some(Errand::Redraw) => terminal.invalidate()?,
            Some(Errand::Edit(path, line)) => edit(&path, line, terminal, &mut app)?,
            None => {}
        }
        if checked.elapsed() >= FILE_CHECK {
            is_stale |= app.look_at_files();
            checked = Instant::now();
        }
        // Pending work and keys come first, but a frame is still drawn now and then.
        let is_busy = has_worked || event::poll(NO_WAIT)?;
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
        // Drawing may start an analysis, so wait only after an iteration with nothing to do.
        if event::poll(if is_busy || must_draw {
            NO_WAIT
        } else {
            FILE_CHECK
        })? {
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
        Ok(()) if app.has_changed_file() => app.command("rerun"),
        Ok(()) => {}
        Err(error) => app.say(error.to_string(), Role::Error),
    }
    Ok(())
}
