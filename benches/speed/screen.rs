//! Drawing one frame of 160 by 50 cells. Each scene fills the source and the output panes.

use divan::Bencher;
use macrodbg::{Headless, Program};

#[divan::bench(args = ["small", "million-lines", "50000-frames"])]
fn draw(bencher: Bencher, scene: &str) {
    let (lines, depth) = match scene {
        "small" => (40, 10),
        "million-lines" => (1_000_000, 10),
        _ => (40, 25_000),
    };
    let text = "        MOVB    R1,#@EVAL(40)   ; the same line\n".repeat(lines);
    let source =
        format!("{text}@MACRO(DOWN(N))(@IF(@N)THEN(@DOWN(@EVAL(@N-1)))FI)\n@DOWN({depth})\n");
    let mut screen =
        Headless::open(Program::from_text("mp", &source), Some("dark"), 160, 50).unwrap();
    screen
        .command("until DOWN")
        .command("break DOWN if @N == 0")
        .press("c");
    bencher.bench_local(|| screen.draw());
}

/// A short source whose million lines of output have been computed: with the run at its start,
/// where all are still to be written, and at its end.
#[divan::bench(args = ["start", "end"])]
fn draw_a_million_lines_of_output(bencher: Bencher, place: &str) {
    let source = "@MACRO(ROW(N))(\n  MOVB R1,#@N)\n@REPEAT(1000)(@REPEAT(1000)(@ROW(40)))\n";
    let mut screen =
        Headless::open(Program::from_text("mp", source), Some("dark"), 160, 50).unwrap();
    screen.command("goto end");
    if place == "start" {
        screen.command("goto 0");
    }
    bencher.bench_local(|| screen.draw());
}
