//! DOS's drives, devices and letter case in the file names of `macrodbg mp`.

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("BOOT.ASM", "DB @EVAL(7)\n"),
        ("WRONG.ASM", "DB @NOBODY\n"),
        ("top.asm", "@INCLUDE(D:\\ELSEWHERE\\BOOT.ASM)"),
        ("aux.asm", "DB 7H\n"),
        ("build/keep", ""),
    ])
}

/// The names in the folder besides those that it started with.
fn new_files(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names
        .filter(|name| name != "build" && !name.to_lowercase().ends_with(".asm"))
        .collect()
}

#[test]
#[cfg(unix)]
fn a_drive_is_the_current_folder_and_folders_match_in_any_case() {
    let cases: [(&[&str], &str); 9] = [
        (&["C:BOOT"], "BOOT.Q"),
        (&["c:\\BOOT"], "BOOT.Q"),
        (&["BOOT", "EXT(D:NEW.Q)"], "NEW.Q"),
        (&["BOOT", "EXT(D:)"], "BOOT.Q"),
        (&["BOOT", "EXT(D:\\)"], "BOOT.Q"),
        (&["BOOT", "EXT(BUILD\\)"], "build/BOOT.Q"),
        (&["BOOT", "EXT(D:\\BUILD\\NEW.Q)"], "build/NEW.Q"),
        (&["top", "IC(C:)"], "top.q"),
        (&["aux"], "aux.q"),
    ];
    for (arguments, written) in cases {
        let folder = folder();
        let finished = folder.run(&[&["mp"], arguments].concat());
        assert_eq!(finished.status, Some(0), "{}", finished.stderr);
        assert_eq!(folder.read(written), "DB 7H\n", "for {arguments:?}");
    }
}

#[test]
fn a_device_makes_no_file() {
    let folder = folder();
    assert_eq!(folder.run(&["mp", "BOOT", "EXT(con)"]).stdout, "DB 7H\n");
    let finished = folder.run(&["mp", "WRONG", "EXT(NUL) EP(CON) SPA(nul.s)"]);
    assert_eq!((finished.status, finished.stdout.as_str()), (Some(1), ""));
    assert_eq!(finished.stderr.matches("NOBODY").count(), 1);
    assert_eq!(folder.run(&["mp", "BOOT", "EXT(PRN)"]).status, Some(2));
    assert_eq!(new_files(&folder), [""; 0]);
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let folder = folder();
    for options in [
        "EXT(X) EP(X)",
        "EXT(X) SPA(./X)",
        "EP(BUILD\\..\\X) SPB(A:X)",
        "EP(WRONG.Q)",
    ] {
        let finished = folder.run(&["mp", "WRONG", options]);
        assert_eq!(finished.status, Some(2), "for {options}");
        assert!(finished.stderr.contains("same file"), "{}", finished.stderr);
    }
    assert_eq!(new_files(&folder), [""; 0]);
}
