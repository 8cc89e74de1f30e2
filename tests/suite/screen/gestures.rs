use crossterm::event::{MouseButton, MouseEventKind};
use macrodbg::{Headless, Program};

use super::{assert_shows, click, find, open, sample, text};
use crate::support::Folder;

#[test]
fn keys_do_what_the_help_says() {
    let cases = [
        ("f11 f11 f11", "WIPE:\" is copied"),
        ("j j j j j f9 f5", "●▶ 6"),
        ("j j j j j b c c", "RECTON(80H+1, 4-1)"),
        ("j j j j j b b c", "· end"),
        ("G k B c", "RECTON is called with ADDR = 80H, CNT = 4"),
        ("G k u", "▶ 9"),
        ("c R", "· start"),
        ("c w k k $ w", "came from samples/mp/recton.asm:6"),
        ("G k B c c [ [", "80H = 128"),
        ("G k B c c 3 j j", "▶ RECTON(80H, 4)"),
        ("G k B c 4 j enter", "┌ CNT "),
        ("c 5 b 8", "● 1 break RECTON"),
        ("c 5 b 8 j space", "○ 1 break RECTON"),
        ("/ wipe enter b", "recton.asm:8"),
        ("/ w i p esc b", "recton.asm:1"),
        (": 9 enter b", "recton.asm:9"),
        (": b space RECTN enter", "no file read so far has this name"),
        ("/ nowhere enter", "\"nowhere\" is not in this pane"),
        ("c 5 / zz", "Nothing passes the filter"),
        ("p 6*7 enter", " 42 (2AH)"),
        (": stpe enter", "did you mean `step`?"),
        ("s s U", "step 1 "),
        ("2 : 6 enter ) ) w", "output 6:17 came from"),
        ("tab tab z", "┌ Calls "),
        ("? esc", "┌ recton.asm"),
    ];
    for (keys, shown) in cases {
        let mut screen = sample("mp/recton.asm", 80, 24);
        let text = text(screen.press(keys));
        assert!(
            text.contains(shown),
            "after `{keys}`, {shown:?} is not in\n{text}"
        );
    }
}

#[test]
fn no_key_has_two_meanings() {
    let rows = Headless::key_table().into_iter().flat_map(|(_, rows)| rows);
    let keys: Vec<String> = rows
        .flat_map(|[keys, ..]| keys.split(' ').map(String::from).collect::<Vec<_>>())
        .collect();
    assert!(!keys.contains(&String::new()));
    assert_eq!(
        keys.iter().collect::<std::collections::HashSet<_>>().len(),
        keys.len()
    );
}

#[test]
fn the_prompt_completes_and_recalls() {
    let cases = [
        (": reverse-f tab", ":reverse-finish"),
        (": bre tab rec tab", ":break RECTON"),
        (": info space ma tab", ":info match"),
        (": break space recton. tab", ":break recton.asm:"),
        (": break space a \u{3000} tab", ":break a\u{3000}RECTON"),
        (": pr tab tab", ":profile"),
        (": print space @rect tab", ":print @RECTON"),
        (": up up", ":print 1"),
        (": pr up", ":print 1"),
    ];
    for (keys, line) in cases {
        let mut screen = sample("mp/recton.asm", 80, 24);
        screen.command("print 1").command("continue").press(keys);
        assert_eq!(
            text(&mut screen).lines().last(),
            Some(line),
            "after `{keys}`"
        );
    }
}

#[test]
fn clicks_choose_break_explain_and_travel() {
    let mut screen = sample("mp/recton.asm", 120, 30);
    assert_shows(click(&mut screen, " 6  "), "●  6");
    assert_shows(
        click(screen.press("c c"), "RECTON(80H, 4)"),
        "▶ RECTON(80H, 4)",
    );
    assert_shows(
        click(screen.command("goto end"), "1H to go"),
        "EVAL 4-1-1-1 gives 1H",
    );
    assert_shows(click(&mut screen, "Names"), "RECTON(ADDR,CNT)");
    let (x, y) = find(&mut screen, "▂");
    assert_shows(
        screen.mouse(MouseEventKind::Down(MouseButton::Left), x, y),
        "· start",
    );
    assert_shows(click(screen.press("m"), "Profile"), "2 WIPE:");
}

#[test]
fn a_pane_scrolls_both_ways() {
    let source: String = (1..=100)
        .map(|line| format!("line{line} {} far{line}\n", "-".repeat(100)))
        .collect();
    let mut screen = open(Program::from_text("mp", &source), 80, 24);
    assert_shows(screen.mouse(MouseEventKind::ScrollDown, 10, 5), "4-10/100");
    assert_shows(screen.press("L"), "far5");
    assert_shows(screen.press("G 0"), "line100");
    assert_shows(screen.press("/ far50 enter"), "far50");
}

#[test]
fn a_large_call_tree_is_analysed_as_it_is_unfolded() {
    let source = "@MACRO(LEAF(N))(@N)@MACRO(ROW(N))(@LEAF(@N))@SET(I,0)@REPEAT(7000)(@SET(I,@I+1)@ROW(@I)\n)";
    let mut screen = open(Program::from_text("mp", source), 80, 24);
    assert_shows(screen.press("t z G"), "… more calls");
    assert_shows(screen.press("space G space G"), "LEAF(1B58H) → 1B58H");
    assert_shows(screen.press("enter"), "LEAF is called with N = 1B58H");
}

#[test]
fn an_answer_resumes_the_command_and_is_not_asked_for_again() {
    let mut screen = open(
        Program::from_text("mp", "<@IN>@SYSTEM(exit 0)<@IN>"),
        80,
        24,
    );
    assert_shows(screen.press("c esc"), "· input");
    assert_shows(screen.press("c quick enter n"), "--allow-system");
    assert_shows(screen.press("c ctrl-d"), "· end");
    assert_shows(screen.press("R c c"), "1 <quick");
    assert_shows(&mut screen, "· end");
}

#[test]
fn a_changed_file_is_noticed_and_rerun_with_its_breakpoints() {
    let folder = Folder::with(&[("a.mp", "@SET(A,1)\n")]);
    let mut screen = open(Program::from_file(folder.path("a.mp")), 80, 24);
    screen.command("watch A").press("c");
    folder.write("a.mp", "@SET(A,222)\n");
    assert_shows(screen.press("j"), "a.mp has changed on disk");
    assert_shows(&mut screen, "@SET(A,1)");
    assert_shows(screen.press("r"), "A is created as \"0DEH\"");
}
