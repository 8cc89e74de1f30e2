//! Working from the output: the link to the source, the lists, and the edit loop.

use macrodbg::Program;
use ratatui::style::Modifier;

use super::{assert_hides, assert_shows, find, marked, open, sample, source, text};
use crate::support::Folder;

const LINKED: Modifier = Modifier::UNDERLINED.union(Modifier::BOLD);

#[test]
fn the_cause_of_a_wrong_line_is_found_without_stepping() {
    let mut screen = sample("mp/lights.asm", 80, 24);
    assert_shows(screen.press("2 / .l enter"), "from lights.inc:2");
    assert_shows(&mut screen, "» 2 @DEFINE(LAMPS)");
    insta::assert_snapshot!("origin_80x24", text(screen.press("O")));
    insta::assert_snapshot!("origin_160x50", text(screen.resize(160, 50)));
    assert_shows(&mut screen, "step 0 ");
    assert_shows(screen.press("j enter"), "▶ lights.inc:2");
    assert_shows(screen.press("U"), "· start");
    assert_hides(screen.press("esc"), "Origin of");
}

#[test]
fn output_that_is_not_written_yet_is_dimmed() {
    let mut screen = source("mp", "@REPEAT(1)(o@''ne)@REPEAT(1)(t@''wo)");
    assert_eq!(marked(&mut screen, "onetwo", Modifier::DIM), "onetwo");
    assert_eq!(marked(screen.press("c"), "onetwo", Modifier::DIM), "");
    let middle = screen.command("why 1:3");
    assert_eq!(marked(middle, "onetwo", Modifier::DIM), "two");
}

#[test]
fn the_last_row_says_why_the_output_stops() {
    let cases = [
        ("x@WHILE(1)()", "endless loop"),
        ("x@SET(I,0)@REPEAT(999)(@REPEAT(999)(@SET(I,1)))", "budget"),
        ("x@IN", "press a to answer: the run waits"),
        ("x@SYSTEM(exit 0)", "the run waits for the shell command"),
    ];
    for (text, reason) in cases {
        assert_shows(source("mp", text).press("2 G"), reason);
    }
}

#[test]
fn an_answer_lets_the_output_go_on_and_leaves_the_run_where_it_is() {
    let mut screen = source("mp", "<@IN>");
    assert_shows(screen.press("a esc a typed enter"), "1 <typed");
    assert_shows(&mut screen, "· start");
    assert_shows(screen.press("c"), "· end");
}

#[test]
fn a_source_line_marks_its_output() {
    let text = format!("@MACRO(M)(\nbody\n)@M\n{}@M\n", "other\n".repeat(30));
    let mut screen = source("mp", &text);
    assert_shows(screen.press("j"), "1 of 2 from line 2");
    assert_eq!(marked(&mut screen, "» 2 body", LINKED), "body");
    assert_shows(screen.press(">"), "2 of 2 from line 2");
    assert_shows(screen.press(">"), "1 of 2 from line 2");
    assert_shows(screen.press("<"), "2 of 2 from line 2");
    assert_shows(&mut screen, "· start");
}

#[test]
fn source_and_output_stand_side_by_side_when_there_is_room() {
    let mut screen = sample("mp/recton.asm", 160, 50);
    assert_eq!(
        find(&mut screen, "┌ recton").1,
        find(&mut screen, " Output ").1
    );
}

#[test]
fn hidden_blank_lines_keep_the_line_numbers_and_the_cursor() {
    let mut screen = source("mp", &format!("first{}last\n", "\n ".repeat(40)));
    assert_hides(screen.press("2 z"), "last");
    assert_shows(screen.press("_"), "41  last");
    assert_shows(screen.press("/ last enter _ O"), "Origin of 41:2");
}

#[test]
fn lists_lead_to_their_steps() {
    let program = "@SET(N,1)\n@MACRO(M(X))(@SET(N,@X))\n@M(7)\n@M(8)\nM\n";
    let cases = [
        ("l l l l l V", "History of N"),
        ("l l l l l V j enter", "SET makes N = 7H"),
        (": history space N enter G enter", "SET makes N = 8H"),
        ("c 4 G V", "History of N"),
        (": history space NN enter", "Nothing defines or assigns NN"),
        ("j j * j enter", "M is called with X = 8"),
        ("j j * / 8 enter enter", "M is called with X = 8"),
        ("2 G O", "M is defined, but was not a call here"),
        (": origin space 99 enter", "the output has no line 99"),
        ("j j enter b", "Breakpoint 1: break input:2"),
    ];
    for (keys, shown) in cases {
        let mut screen = open(Program::from_text("mp", program), 160, 50);
        assert_shows(screen.press(keys), shown);
    }
}

#[test]
fn a_file_is_picked_by_a_part_of_its_name() {
    let mut screen = sample("mp/lights.asm", 80, 24);
    assert_shows(screen.press("ctrl-p .inc enter"), "┌ lights.inc");
    assert_shows(screen.press("ctrl-p down up enter"), "┌ lights.asm");
    assert_hides(screen.press("ctrl-p esc"), "Files");
}

#[test]
fn an_edit_is_marked_and_both_panes_keep_their_place() {
    let lines: String = (1..=60).map(|line| format!("line{line}\n")).collect();
    let folder = Folder::with(&[("a.mp", &lines)]);
    let mut screen = open(Program::from_file(folder.path("a.mp")), 80, 24);
    screen.press("c 1 / line40 enter");
    let edited = lines.replace("line2\n", "line2\nnew\nnew\n");
    folder.write("a.mp", edited.replace("line50\n", "changed\n"));
    assert_shows(screen.press("r"), "changed in 2 places");
    assert_shows(screen.press("b"), "a.mp:42");
    assert_shows(screen.press("2 O"), "Origin of 42");
}

#[test]
fn changes_have_signs_and_keys() {
    let folder = Folder::with(&[("a.mp", "a\nb\nc\nd\ne\nf\n")]);
    let mut screen = open(Program::from_file(folder.path("a.mp")), 160, 50);
    folder.write("a.mp", "a\nnew\nb\nd\ne\nF\n");
    screen.press("r");
    for row in ["+  2 new", "-  4 d", "~  6 F", "changed in 3 places"] {
        assert_shows(&mut screen, row);
    }
    assert_shows(screen.press("} } O"), "Origin of 4");
    assert_shows(screen.press("D"), "+new");
}

#[test]
fn warnings_are_marked_listed_and_caught() {
    let mut screen = source("stdl", "#DEFINE COLOURED 1\n#IFDEF COLOURD\nx\n#ENDIF\n");
    assert_shows(&mut screen, "!  2 #IFDEF");
    assert_shows(screen.press("j x"), "┌ Warning");
    assert_shows(screen.press("esc !"), "warning[");
    assert_hides(screen.press("enter"), "· start");
    screen.press("esc R").command("catch warning");
    assert_shows(screen.press("c"), "· warning");
}

#[test]
fn text_that_is_never_evaluated_is_dimmed() {
    let mut screen = source("mp", "\n@IF(1)THEN(taken)ELSE(passed)FI");
    assert_eq!(marked(&mut screen, "@IF(1)", Modifier::DIM), "passed");
}
