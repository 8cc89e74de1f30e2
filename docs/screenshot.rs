//! Draws the real screen for the README: `cargo run --example screenshot > docs/screen.svg`.
//!
//! For another picture, give a file, a theme, a size and keys: `-- table.asm light 80 24 's s c'`.

use anyhow::{Result, bail};
use macrodbg::{Headless, Program};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

const CELL_WIDTH: usize = 9;
const CELL_HEIGHT: usize = 18;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let screen = match &arguments[..] {
        [] => {
            // Finds the wrong pin in the output, lists its origin, and goes to the last insert.
            let program = Program::from_file("samples/mp/lights.asm");
            Headless::open(program, Some("dark"), 124, 32)?
                .press("2 / P1.l enter esc O G k enter")
                .draw()
        }
        [file, theme, width, height, keys] => Headless::open(
            Program::from_file(file),
            Some(theme),
            width.parse()?,
            height.parse()?,
        )?
        .press(keys)
        .draw(),
        _ => bail!("give no arguments, or FILE THEME WIDTH HEIGHT KEYS"),
    };
    print!("{}", svg(&screen));
    Ok(())
}

fn svg(screen: &Buffer) -> String {
    let columns = usize::from(screen.area.width).max(1);
    let (width, height) = (
        columns * CELL_WIDTH,
        usize::from(screen.area.height) * CELL_HEIGHT,
    );
    let (mut backgrounds, mut texts) = (String::new(), String::new());
    for (row, cells) in screen.content.chunks(columns).enumerate() {
        let (mut x, y) = (0, row * CELL_HEIGHT);
        for run in cells.chunk_by(|a, b| a.style() == b.style()) {
            let (width, fill) = (run.len() * CELL_WIDTH, hex(run[0].bg));
            backgrounds += &format!(
                r#"<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{fill}"/>"#
            );
            texts += &text(run, x, y);
            x += width;
        }
        backgrounds.push('\n');
        texts.push('\n');
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"14.95\">\n\
         <g shape-rendering=\"crispEdges\">\n{backgrounds}</g>\n{texts}</svg>\n"
    )
}

/// Each word has its own place and length, so that the columns line up in any font.
fn text(run: &[Cell], mut x: usize, y: usize) -> String {
    let effects = [
        (Modifier::BOLD, r#" font-weight="bold""#),
        (Modifier::ITALIC, r#" font-style="italic""#),
        (Modifier::UNDERLINED, r#" text-decoration="underline""#),
    ];
    let effects: String = effects
        .iter()
        .filter(|(own, _)| run[0].modifier.contains(*own))
        .map(|own| own.1)
        .collect();
    let (fill, baseline) = (hex(run[0].fg), y + CELL_HEIGHT - 4);
    let mut elements = String::new();
    for word in run.chunk_by(|a, b| (a.symbol() == " ") == (b.symbol() == " ")) {
        let length = word.len() * CELL_WIDTH;
        let text = word
            .iter()
            .map(Cell::symbol)
            .collect::<String>()
            .replace('&', "&amp;")
            .replace('<', "&lt;");
        if !text.starts_with(' ') {
            elements += &format!(
                r#"<text x="{x}" y="{baseline}" textLength="{length}" fill="{fill}"{effects}>{text}</text>"#
            );
        }
        x += length;
    }
    elements
}

fn hex(colour: Color) -> String {
    match colour {
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
        _ => "gray".into(),
    }
}
