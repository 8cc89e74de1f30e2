//! What each pane shows.

use ratatui::style::Modifier;

use super::{assert_hides, assert_shows, find, marked, sample, source, text};

#[test]
fn an_outer_frame_shows_the_place_that_it_has_reached() {
    let program = "@MACRO(INNER)(\nleaf\n)\n@MACRO(OUTER)(\n@INNER\n)\n@OUTER\n";
    let mut screen = source("mp", program);
    assert_shows(screen.command("break 2").press("c"), "▶ 2 leaf");
    assert_shows(screen.press("["), "▶ 5 @INNER");
    assert_shows(screen.press("["), "▶ 7 @OUTER");
}

#[test]
fn used_variables_come_before_displays_and_the_rest() {
    let program = "@SET(A,1)@SET(Z,2)@MACRO(M(P,Q))(@Z)@M( x ,)";
    let mut screen = source("mp", program);
    screen
        .command("until M")
        .command("display 6*7")
        .press("4 z");
    let rows = ["␣x␣", "∅", "Z ", "42 (2AH)", "A "].map(|row| {
        let text = text(&mut screen);
        let mut rows = text.lines().skip(3);
        rows.position(|it| it.contains(row)).expect(row)
    });
    assert!(rows.is_sorted(), "{rows:?}");
    assert_hides(screen.press("j j j d z"), "6*7");
}

#[test]
fn long_lists_of_variables_and_names_are_taken_as_they_are_needed() {
    let program: String = (1000..3000).map(|n| format!("@SET(V{n},1)")).collect();
    for pane in ["4", "5"] {
        let mut screen = source("mp", &program);
        assert_shows(screen.press("c z").press(pane), "/256+");
        assert_shows(screen.press("G"), "V2999");
        assert_shows(screen.press("g / v2500 enter"), "V2500");
    }
}

#[test]
fn the_stack_keeps_room_for_the_place_and_names_the_branch() {
    let long = "x".repeat(30);
    let program = format!("@MACRO(M(A,B,C))(@IF(0)THEN()ELSE(@SET(N,1))FI)\n@M({long},{long},y)");
    let mut screen = source("mp", &program);
    assert_shows(screen.command("until SET"), "in ELSE");
    assert_shows(&mut screen, ", y) :2│");
}

#[test]
fn the_partner_of_a_bracket_is_marked_and_reached() {
    let mut screen = source("mp", "x (a (b)\n[c] d) (\n");
    assert_eq!(marked(screen.press("l l"), "[c]", Modifier::REVERSED), ")");
    assert_shows(screen.press("% b"), ":2");
    assert_shows(screen.press("$ %"), "This ( has no partner");
}

#[test]
fn log_messages_are_kept() {
    let mut screen = sample("mp/recton.asm", 160, 50);
    screen.command("log RECTON left: @EVAL(@CNT)").press("c j");
    assert_eq!(
        find(&mut screen, "left: 4H").1 + 3,
        find(&mut screen, "left: 1H").1
    );
}

#[test]
fn another_output_stream_gets_a_pane() {
    let mut screen = source("ml1", "MCSET S21=2\nsecond\n");
    assert_shows(screen.press("tab tab"), "1 second");
    assert_shows(screen.press("O"), "Origin of stream 2 1");
}

#[test]
fn m4_shows_its_rescan_its_quotes_and_its_diversions() {
    let mut screen = sample("m4/report.m4", 120, 36);
    insta::assert_snapshot!(text(screen.command("break pad").press("c c T E")));
    let mut screen = source("m4", "\nplain `one `two' one'");
    assert_eq!(
        marked(&mut screen, "plain `one", Modifier::ITALIC),
        "`one  one'"
    );
}
