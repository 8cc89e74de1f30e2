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
