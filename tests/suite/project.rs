//! The docs say what the program does.

use macrodbg::Headless;

use crate::support::Folder;

mod layers;

/// Checks the generated parts of a page, or rewrites them along with the snapshots.
fn check_page(path: &str, generate: impl Fn(&str) -> String) {
    let page = std::fs::read_to_string(path).unwrap();
    let generated = generate(&page);
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(path, generated).unwrap();
    } else {
        assert!(
            page == generated,
            "{path} is out of date; INSTA_UPDATE=always cargo test rewrites it as\n{generated}"
        );
    }
}

/// Replaces what stands between each `open` and the next `close`.
fn replace_between(
    page: &str,
    open: &str,
    close: &str,
    replace: impl Fn(&str) -> String,
) -> String {
    let (first, rest) = page.split_once(open).unwrap();
    let parts = rest.split(open).map(|part| part.split_once(close).unwrap());
    parts.fold(first.into(), |page, (inside, after)| {
        format!("{page}{open}{}{close}{after}", replace(inside))
    })
}

fn markdown(heading: &str, groups: Vec<(&str, Vec<[String; 3]>)>) -> String {
    let code = |text: &str| {
        if text.is_empty() {
            String::new()
        } else {
            format!("`{}`", text.replace('|', "\\|"))
        }
    };
    let mut table = format!("{heading}\n|---|---|---|\n");
    for (group, rows) in groups {
        table += &format!("| **{group}** | | |\n");
        table.extend(rows.iter().map(|[first, second, about]| {
            format!("| {} | {} | {about} |\n", code(first), code(second))
        }));
    }
    table
}

#[test]
fn the_reference_lists_the_keys_and_commands_that_there_are() {
    check_page("docs/screen.md", |page| {
        let keys = |_: &str| markdown("| Keys | Command | What it does |", Headless::key_table());
        replace_between(page, "<!-- keys -->\n", "<!-- end -->", keys)
    });
    check_page("docs/debugger.md", |page| {
        let commands = |_: &str| {
            markdown(
                "| Command | Also | What it does |",
                Headless::command_table(),
            )
        };
        replace_between(page, "<!-- commands -->\n", "<!-- end -->", commands)
    });
}

#[test]
fn the_walkthrough_shows_the_real_replies() {
    check_page("docs/walkthrough.md", |page| {
        replace_between(page, "```console\n$ macrodbg ", "```", |block| {
            let line = block.lines().next().unwrap();
            let words = shell_words::split(line).unwrap();
            let samples = ["samples/mp/lights.asm", "samples/mp/lights.inc"];
            let folder = Folder::with(&[]);
            for sample in samples {
                folder.write(sample, std::fs::read(sample).unwrap());
            }
            let finished = folder.run(&words.iter().map(String::as_str).collect::<Vec<_>>());
            assert_eq!(finished.stderr, "", "for {line}");
            format!("{line}\n{}", finished.stdout)
        })
    });
}

#[test]
fn the_examples_of_a_configuration_and_a_theme_are_accepted() {
    let page = std::fs::read_to_string("docs/configuration.md").unwrap();
    let examples: Vec<&str> = page
        .split("```toml\n")
        .skip(1)
        .map(|block| block.split("```").next().unwrap())
        .collect();
    let folder = Folder::with(&[("config.toml", examples[0]), ("mine.toml", examples[1])]);
    let refusal = folder
        .run(&["--sample", "recton.asm", "--theme", "mine.toml"])
        .stderr;
    assert!(refusal.contains("needs a terminal"), "{refusal}");
}
