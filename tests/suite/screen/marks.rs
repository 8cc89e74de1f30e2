use macrodbg::{Headless, Program};
use ratatui::style::{Color, Modifier};

use super::{assert_shows, find, marked, open, sample};
use crate::support::{Folder, samples};

const CURRENT: Modifier = Modifier::REVERSED.union(Modifier::BOLD);
const CHANGED: Modifier = Modifier::UNDERLINED.union(Modifier::BOLD);

#[test]
fn the_exact_span_is_marked_after_any_characters() {
    for before in [
        "",
        "\t\t",
        "表示",
        "ﾃﾞｰﾀ",
        "e\u{301}\u{301}",
        "\u{301}\x1B[31m",
        "👩‍👩‍👧",
        &"x".repeat(300),
        &"表".repeat(1300),
    ] {
        let mut screen = open(
            Program::from_text("mp", &format!("@'{before}'@SET(A,1) after")),
            80,
            24,
        );
        assert_eq!(
            marked(screen.command("until SET"), "@SET(A,1) after", CURRENT),
            "@SET(A,1)",
            "after {before:.9}"
        );
    }
}

#[test]
fn a_span_at_the_end_of_a_very_long_line_is_brought_into_view() {
    let source = format!("@'{}'@SET(A,1) after", "表x".repeat(200_000));
    assert_eq!(
        marked(
            open(Program::from_text("mp", &source), 80, 24).command("until SET"),
            "@SET(A,1) after",
            CURRENT
        ),
        "@SET(A,1)"
    );
}

#[test]
fn callers_new_output_and_changed_values_are_marked() {
    let mut screen = open(
        Program::from_text("mp", "@MACRO(M)(old@SET(A,1)@SET(B,2)new)\n@M;"),
        80,
        24,
    );
    screen.command("watch B").press("c S s");
    assert_eq!(marked(&mut screen, "@M;", Modifier::UNDERLINED), "@M");
    assert_eq!(marked(&mut screen, "*B", CHANGED), "2H");
    assert_eq!(marked(screen.press("s"), "oldnew", CHANGED), "new");
}

#[test]
fn skipped_groups_are_dimmed_and_defined_names_stand_out() {
    let mut screen = open(
        Program::from_text("stdl", "#IF 0\nleft out\n#ENDIF\nkept\n"),
        80,
        24,
    );
    assert_eq!(
        marked(screen.press("c"), "left out", Modifier::DIM),
        "left out"
    );
    let mut screen = open(
        Program::from_text("ml1", "MCDEF CAT AS dog\nmy CAT sleeps\n\n"),
        80,
        24,
    );
    assert_eq!(marked(&mut screen, "my CAT", Modifier::BOLD).trim(), "");
    assert_eq!(
        marked(screen.press("c"), "my CAT", Modifier::BOLD).trim(),
        "CAT"
    );
}

#[test]
fn control_characters_are_drawn_as_symbols() {
    let folder = Folder::with(&[("a\x1B[2J.mp", "\x1B]0;title\x07@OUT(\u{9b}31m)")]);
    let mut screen = open(Program::from_file(folder.path("a\x1B[2J.mp")), 80, 24);
    for shown in ["a␛[2J.mp", "1 ␛]0;title␇", "│ �31m"] {
        assert_shows(screen.press("c"), shown);
    }
}

#[test]
fn every_sample_is_highlighted() {
    for path in samples() {
        let buffer = Headless::open(Program::from_file(&path), Some("dark"), 100, 60)
            .unwrap()
            .press("z")
            .draw();
        let source = (4..50).flat_map(|y| (7..90).map(move |x| (x, y)));
        let colours: std::collections::HashSet<Color> =
            source.map(|point| buffer[point].fg).collect();
        assert!(colours.len() >= 3, "in {}", path.display());
    }
}

/// The ratio of two colours' brightness, as WCAG defines it.
fn contrast(a: Color, b: Color) -> f64 {
    let luminance = |colour: Color| {
        let Color::Rgb(red, green, blue) = colour else {
            panic!("{colour} depends on the terminal")
        };
        let linear = |level: u8| ((f64::from(level) / 255.0 + 0.055) / 1.055).powf(2.4);
        0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05
    };
    (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
}

#[test]
fn the_seven_console_colours_differ_and_are_readable() {
    let source: String = (1..=7)
        .map(|colour| format!("@COLOR({colour})@OUT({colour})"))
        .collect();
    for theme in ["dark", "light"] {
        let mut screen =
            Headless::open(Program::from_text("mp", &source), Some(theme), 80, 24).unwrap();
        let (x, y) = find(screen.press("c"), "1234567");
        let buffer = screen.draw();
        let cells: Vec<_> = (x..x + 7).map(|x| &buffer[(x, y)]).collect();
        assert!(
            cells.iter().all(|cell| contrast(cell.fg, cell.bg) > 4.5),
            "in {theme}"
        );
        assert_eq!(
            cells
                .iter()
                .map(|cell| cell.fg)
                .collect::<std::collections::HashSet<_>>()
                .len(),
            7,
            "in {theme}"
        );
    }
}

#[test]
fn a_theme_file_changes_what_it_names() {
    let textmate = "<plist version=\"1.0\"><dict><key>settings</key><array>\
        <dict><key>settings</key><dict><key>background</key><string>#FFFFEE</string></dict></dict>\
        <dict><key>scope</key><string>comment</string><key>settings</key><dict><key>foreground</key><string>#010203</string></dict></dict>\
        </array></dict></plist>";
    let own =
        "base = \"light\"\n[ui]\ntext = \"black on #ffffee\"\n[syntax]\ncomment = \"#010203\"\n";
    let folder = Folder::with(&[("paper.tmTheme", textmate), ("paper.toml", own)]);
    let (x, y) = find(&mut sample("mp/recton.asm", 80, 24), "Press s");
    for name in ["paper.tmTheme", "paper.toml"] {
        let program = Program::from_file("samples/mp/recton.asm");
        let buffer = Headless::open(program, folder.path(name).to_str(), 80, 24)
            .unwrap()
            .draw();
        assert_eq!(
            (buffer[(x, y)].fg, buffer[(x, y)].bg),
            (Color::Rgb(1, 2, 3), Color::Rgb(255, 255, 238)),
            "in {name}"
        );
    }
}
