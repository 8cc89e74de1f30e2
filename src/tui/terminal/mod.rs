//! Takes over the terminal, and restores it however the process stops or ends.

#[cfg(unix)]
mod job_control;
mod modes;

use std::io::{self, BufWriter, Stdout};

use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::host::signals;
use modes::Modes;

pub struct Terminal {
    inner: ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>,
}

impl Terminal {
    pub fn take() -> io::Result<Self> {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            Modes::lock().close();
            report_panic(panic);
        }));
        signals::on_termination(|| Modes::lock().close());
        #[cfg(unix)]
        job_control::install()?;
        let inner = ratatui::Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?;
        let terminal = Self { inner };
        Modes::lock().open()?;
        Ok(terminal)
    }

    /// Clears the screen, so that the next frame is drawn in full.
    pub fn invalidate(&mut self) -> io::Result<()> {
        let area = self.area()?;
        self.inner.resize(area)
    }

    pub fn area(&self) -> io::Result<Rect> {
        Ok(Rect::from((Position::ORIGIN, self.inner.size()?)))
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        Modes::lock().set_mouse(is_on)
    }

    /// `draw` returns the position of the cursor, if it is to be shown.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        // Rendering can be slow, and a signal must not have to wait for it.
        let mut rendered = Buffer::empty(self.area()?);
        let cursor = draw(&mut rendered);
        let mut modes = Modes::lock();
        if !modes.is_active() {
            return Ok(());
        }
        if modes.take_blank() {
            self.invalidate()?;
        }
        self.inner.draw(|frame| {
            // If the size has just changed, a resize event follows.
            if frame.area() == rendered.area {
                *frame.buffer_mut() = rendered;
            }
            if let Some(cursor) = cursor {
                frame.set_cursor_position(cursor);
            }
        })?;
        Ok(())
    }

    /// Restores the terminal while another program uses it.
    pub fn release_for<T>(&mut self, run: impl FnOnce() -> T) -> io::Result<T> {
        Modes::lock().close();
        let result = signals::without_interrupts(run);
        Modes::lock().open()?;
        Ok(result)
    }

    /// Stops the job until the shell resumes it.
    pub fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        job_control::suspend()?;
        Ok(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        Modes::lock().close();
    }
}
