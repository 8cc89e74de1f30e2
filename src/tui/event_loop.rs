//! Reads the keyboard, gives the debugger a few milliseconds, draws; and again.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event;

use super::app::{App, Errand};
use super::terminal::Terminal;
use super::theme::Role;
use super::{draw, editor};

/// The longest that the keyboard goes unread.
const SLICE: Duration = Duration::from_millis(8);
/// The time between two drawings while the run goes on.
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
            Some(Errand::Redraw) => terminal.forget_screen()?,
            Some(Errand::Edit(path, line)) => edit(&path, line, terminal, &mut app)?,
            None => {}
        }
        if checked.elapsed() >= FILE_CHECK {
            is_stale |= app.look_at_files();
            checked = Instant::now();
        }
        // Keys that are typed ahead go first, but the screen is never left out for long.
        let is_rushed = has_worked || event::poll(NO_WAIT)?;
        let must_draw =
            is_stale && (!is_rushed || drawn.is_none_or(|drawn| drawn.elapsed() >= FRAME));
        if must_draw {
            terminal.set_mouse(app.is_mouse_on)?;
            terminal.draw(|buffer| {
                app.prepare(buffer.area);
                draw::screen(buffer, &app)
            })?;
            (drawn, is_stale) = (Some(Instant::now()), false);
        }
        // Drawing may have set a survey going, so the wait comes only after a turn with nothing to do.
        if event::poll(if is_rushed || must_draw {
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
    match terminal.lend(|| editor::edit(path, line))? {
        Ok(()) if app.has_changed_file() => app.command("rerun"),
        Ok(()) => {}
        Err(error) => app.say(error.to_string(), Role::Error),
    }
    Ok(())
}
