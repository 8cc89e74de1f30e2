//! The terminal's modes: raw input, the alternate screen, bracketed paste and the mouse.
//!
//! They are global, because a signal thread or the panic hook may have to restore them. The lock
//! on standard output orders those changes and the drawing of frames.

use std::io::{self, StdoutLock};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};

/// Whether the screen is open. It stays open while the process is stopped.
static IS_OPEN: AtomicBool = AtomicBool::new(false);
/// Whether the modes are set.
static IS_ACTIVE: AtomicBool = AtomicBool::new(false);
static HAS_MOUSE: AtomicBool = AtomicBool::new(false);
/// Whether the terminal has lost the previous frame.
static IS_BLANK: AtomicBool = AtomicBool::new(false);

/// Exclusive access to the terminal. The same thread may lock it again.
pub struct Modes(StdoutLock<'static>);

impl Modes {
    pub fn lock() -> Self {
        Self(io::stdout().lock())
    }

    pub fn is_active(&self) -> bool {
        IS_ACTIVE.load(SeqCst)
    }

    /// Whether the next frame must be drawn in full. Asking resets it.
    pub fn take_blank(&mut self) -> bool {
        IS_BLANK.swap(false, SeqCst)
    }

    pub fn open(&mut self) -> io::Result<()> {
        IS_OPEN.store(true, SeqCst);
        self.resume()
    }

    pub fn close(&mut self) {
        IS_OPEN.store(false, SeqCst);
        self.pause();
    }

    /// Sets the modes again if the screen is open, whatever another process has done to them.
    pub fn resume(&mut self) -> io::Result<()> {
        if !IS_OPEN.load(SeqCst) {
            return Ok(());
        }
        self.pause();
        // In a background job this stops the process, before it has written anything.
        enable_raw_mode()?;
        IS_ACTIVE.store(true, SeqCst);
        IS_BLANK.store(true, SeqCst);
        execute!(self.0, EnterAlternateScreen)?;
        // An older Windows console has no bracketed paste.
        let _ = execute!(self.0, EnableBracketedPaste);
        Ok(())
    }

    /// Restores the modes. Nothing can be done about an error here, so errors are ignored.
    pub fn pause(&mut self) {
        if IS_ACTIVE.swap(false, SeqCst) {
            HAS_MOUSE.store(false, SeqCst);
            let _ = execute!(self.0, DisableMouseCapture);
            let _ = execute!(self.0, DisableBracketedPaste);
            let _ = execute!(self.0, LeaveAlternateScreen, cursor::Show);
            let _ = disable_raw_mode();
        }
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        if !self.is_active() || HAS_MOUSE.swap(is_on, SeqCst) == is_on {
            Ok(())
        } else if is_on {
            execute!(self.0, EnableMouseCapture)
        } else {
            execute!(self.0, DisableMouseCapture)
        }
    }
}
