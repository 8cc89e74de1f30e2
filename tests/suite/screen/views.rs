use insta::assert_snapshot;
use macrodbg::Program;

use super::{open, sample, text};

#[test]
fn the_deepest_call_at_three_sizes() {
    let mut screen = sample("mp/recton.asm", 80, 24);
    screen.command("break RECTON if @CNT == 1").press("c");
    assert_snapshot!("deepest_call_80x24", text(&mut screen));
    assert_snapshot!("deepest_call_120x30", text(screen.resize(120, 30)));
    assert_snapshot!("deepest_call_160x50", text(screen.resize(160, 50)));
    assert_snapshot!("deepest_call_36x10", text(screen.resize(36, 10)));
}

#[test]
fn an_endless_loop() {
    assert_snapshot!(
        "endless_mp",
        text(sample("mp/endless.asm", 80, 24).press("c"))
    );
    assert_snapshot!(
        "endless_ml1",
        text(sample("ml1/endless.ml1", 80, 24).press("c"))
    );
}

#[test]
fn a_missing_delimiter() {
    assert_snapshot!(text(sample("ml1/missing.ml1", 80, 24).press("c")));
}

#[test]
fn the_match_view_through_a_nested_call() {
    let source = "MCDEF IF N1 THEN OPT ELSEIF N1 OR ELSE END OR END ALL AS x\nIF a THEN IF b THEN c END ELSEIF d THEN e ELSE f END";
    let mut screen = open(Program::from_text("ml1", source), 64, 18);
    screen
        .command("until IF")
        .command("reverse-stepi 10")
        .press("6 z");
    let view = |_| {
        text(screen.press("i"))
            .lines()
            .skip(1)
            .filter(|row| row.contains(char::is_alphanumeric))
            .map(|row| format!("{row}\n"))
            .collect::<String>()
    };
    assert_snapshot!((0..9).map(view).collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_call_tree_and_the_profile() {
    let mut screen = sample("mp/labels.asm", 80, 24);
    assert_snapshot!("call_tree", text(screen.press("t j enter G k k space")));
    assert_snapshot!("profile", text(screen.press("P space space")));
}

#[test]
fn names_a_definition_and_collected_text() {
    let mut screen = sample("mp/list.asm", 80, 24);
    assert_snapshot!(text(
        screen.command("until MATCH").press("s 5 / ke enter enter")
    ));
}

#[test]
fn text_that_a_macro_built_is_titled_with_what_built_it() {
    let source = "MCSKIP MT,<>\nMCINS %.\nMCDEF GREET AS hello <%T2.> number %P1.\nGREET";
    assert_snapshot!(text(
        open(Program::from_text("ml1", source), 80, 24)
            .command("until GREET")
            .press("s")
    ));
}

#[test]
fn a_deep_stack_is_folded() {
    let source = "@MACRO(R(N))(@IF(@N)THEN(@R(@EVAL(@N-1)))FI)@R(5000)";
    assert_snapshot!(text(
        open(Program::from_text("mp", source), 60, 14)
            .command("break R if @N == 0")
            .press("c 3 z")
    ));
}

#[test]
fn the_source_asks_for_input_and_for_permission() {
    let mut screen = open(
        Program::from_text("mp", "@OUT(Name? )@IN@SYSTEM(make clean)"),
        80,
        24,
    );
    assert_snapshot!("input", text(screen.press("c Ada")));
    assert_snapshot!("permission", text(screen.press("enter")));
}

#[test]
fn help() {
    assert_snapshot!(text(sample("mp/recton.asm", 80, 24).press("?")));
}

#[test]
fn every_pane_and_overlay_is_drawn_at_every_small_size() {
    let mut screen = sample("ml1/missing.ml1", 80, 24);
    for keys in [
        "c",
        "2",
        "3",
        "4",
        "5",
        "6",
        "7",
        "8",
        "9",
        "t",
        "P",
        "x",
        "esc ?",
        "esc : in tab",
        "esc /",
    ] {
        screen.press(keys);
        for (width, height) in [0, 1, 2, 3, 5, 40]
            .into_iter()
            .flat_map(|width| [0, 1, 2, 3, 4, 5, 17].map(|height| (width, height)))
        {
            assert_eq!(
                screen.resize(width, height).draw().content.len(),
                usize::from(width * height)
            );
        }
    }
}
