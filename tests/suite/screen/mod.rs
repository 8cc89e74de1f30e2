//! The screen: drawn with no terminal, and then the real binary in one.

mod explain;
mod gestures;
mod marks;
mod panes;
#[cfg(unix)]
mod terminal;
mod views;

use crossterm::event::{MouseButton, MouseEventKind};
use macrodbg::{Headless, Program};
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::style::Modifier;

/// Drawn as under NO_COLOR, so that every mark shows in a cell's effects.
fn open(program: Program, width: u16, height: u16) -> Headless {
    Headless::open(program, None, width, height).unwrap()
}

fn source(language: &str, text: &str) -> Headless {
    open(Program::from_text(language, text), 80, 24)
}

fn sample(path: &str, width: u16, height: u16) -> Headless {
    open(Program::from_file(format!("samples/{path}")), width, height)
}

/// What a terminal would show, row by row.
fn rows(buffer: &Buffer) -> Vec<String> {
    let row = |cells: &[ratatui::buffer::Cell]| {
        let mut row = String::new();
        for (x, cell) in cells.iter().enumerate() {
            row.push_str(if usize::from(row.cell_width()) > x {
                ""
            } else {
                cell.symbol()
            });
        }
        row.trim_end().to_owned()
    };
    buffer
        .content
        .chunks(usize::from(buffer.area.width).max(1))
        .map(row)
        .collect()
}

fn text(screen: &mut Headless) -> String {
    rows(&screen.draw()).join("\n")
}

#[track_caller]
fn assert_shows(screen: &mut Headless, wanted: &str) {
    let text = text(screen);
    assert!(text.contains(wanted), "{wanted:?} is not in\n{text}");
}

#[track_caller]
fn assert_hides(screen: &mut Headless, unwanted: &str) {
    let text = text(screen);
    assert!(!text.contains(unwanted), "{unwanted:?} is in\n{text}");
}

/// The column and the row at which a text first shows.
#[track_caller]
fn find(screen: &mut Headless, wanted: &str) -> (u16, u16) {
    assert_shows(screen, wanted);
    let rows = rows(&screen.draw());
    let found = rows
        .iter()
        .enumerate()
        .find_map(|(y, row)| Some((row[..row.find(wanted)?].cell_width(), y as u16)));
    found.unwrap()
}

#[track_caller]
fn click<'a>(screen: &'a mut Headless, wanted: &str) -> &'a mut Headless {
    let (x, y) = find(screen, wanted);
    screen.mouse(MouseEventKind::Down(MouseButton::Left), x, y)
}

/// The cells that have these effects, in the row on which `beside` shows.
#[track_caller]
fn marked(screen: &mut Headless, beside: &str, effects: Modifier) -> String {
    let (_, y) = find(screen, beside);
    let buffer = screen.draw();
    let cells = (0..buffer.area.width).map(|x| &buffer[(x, y)]);
    cells
        .filter(|cell| cell.modifier.contains(effects))
        .map(|cell| cell.symbol())
        .collect()
}
