//! Macros that come from other files.

use crate::support::Folder;

fn constant(name: &str, value: &str) -> String {
    format!("?macro <? {name}:expr ?> -> <? {value} ?>")
}

#[test]
fn a_file_counts_once_by_whatever_path_it_is_reached() {
    let folder = Folder::with(&[
        (
            "main.u",
            "import \"a/left.iu\" import \"b\\\\RIGHT.IU\" import \"./base.iu\" auto x= Base;",
        ),
        ("a/left.iu", "import \"../base.iu\" this is never parsed #"),
        ("b/right.iu", "import \"../a/../base.iu\""),
        ("base.iu", &constant("Base", "1")),
    ]);
    let run = folder.run(&["run", "main.u"]);
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
    assert_eq!(run.stdout, folder.read("main.u").replace("= Base", "= 1"));
}

#[test]
fn only_a_leading_slash_leads_to_the_include_folders() {
    let folder = Folder::with(&[
        ("rooted.u", "import \"/lib.iu\" auto x= Which;"),
        ("relative.u", "import \"other.iu\""),
        ("lib.iu", &constant("Which", "beside")),
        ("one/lib.iu", &constant("Which", "one")),
        ("two/lib.iu", &constant("Which", "two")),
        ("two/other.iu", ""),
    ]);
    assert!(
        folder
            .run(&["run", "rooted.u", "-I", "two", "-I", "one"])
            .stdout
            .ends_with("x= two;")
    );
    assert_eq!(folder.run(&["run", "rooted.u"]).status, Some(1));
    assert_eq!(
        folder.run(&["run", "relative.u", "-I", "two"]).status,
        Some(1)
    );
}

#[test]
fn a_folder_with_a_prefix_serves_only_the_paths_under_it() {
    let folder = Folder::with(&[
        ("lib/sub/x.iu", &constant("Which", "lib")),
        ("other/net/http/sub/x.iu", &constant("Which", "other")),
        ("x.iu", &constant("Which", "outside")),
    ]);
    let cases: [(&str, &[&str], Option<&str>); 10] = [
        ("/net/http/sub/x.iu", &["lib::net/http"], Some("lib")),
        ("/net/http/sub/x.iu", &["lib::/net/http/"], Some("lib")),
        (
            "/net/./http/sub/x.iu",
            &["lib::net/http", "other"],
            Some("lib"),
        ),
        (
            "/net/http/sub/x.iu",
            &["other", "lib::net/http"],
            Some("other"),
        ),
        ("/net/http/sub/x.iu", &["lib::web", "other"], Some("other")),
        ("/sub/x.iu", &["lib::"], Some("lib")),
        ("/sub/x.iu", &["lib::net"], None),
        ("/network/sub/x.iu", &["lib::net"], None),
        ("/net/../x.iu", &["lib::net"], None),
        ("net/sub/x.iu", &["lib::net"], None),
    ];
    for (path, options, found) in cases {
        folder.write("main.u", format!("import \"{path}\" auto x= Which;"));
        let options = options.iter().flat_map(|&option| ["-I", option]);
        let run = folder.run(
            &["run", "main.u"]
                .into_iter()
                .chain(options)
                .collect::<Vec<_>>(),
        );
        assert_eq!(run.status, Some(found.is_none().into()), "for {path}");
        let end = format!("x= {};", found.unwrap_or("Which"));
        assert!(run.stdout.ends_with(&end), "{}", run.stdout);
    }
    assert_eq!(
        folder.run(&["run", "main.u", "-I", "a::b::c"]).status,
        Some(2)
    );
}

#[test]
fn later_inputs_see_the_macros_of_earlier_ones() {
    let library = constant("One", "1");
    let folder = Folder::with(&[
        ("lib.u", &library),
        ("main.u", "import \"lib.u\" auto x= One;"),
    ]);
    for inputs in [["lib.u", "main.u"], ["main.u", "lib.u"]] {
        let run = folder.run(&["run", inputs[0], inputs[1]]);
        assert_eq!(
            (run.status, run.stdout.as_str()),
            (Some(0), "import \"lib.u\" auto x= 1;")
        );
    }
}

#[test]
fn faults_between_files_are_reported() {
    let twin = constant("Twin", "1");
    let folder = Folder::with(&[
        (
            "main.u",
            "import \"loop.iu\"\nimport \"gone.iu\"\nimport \"/gone.iu\"\nimport \"a.iu\"\nimport \"b.iu\"\n",
        ),
        ("loop.iu", "import \"main.u\""),
        ("a.iu", &twin),
        ("b.iu", &twin),
    ]);
    let run = folder.run(&["run", "main.u", "-I", "lib"]);
    assert_eq!(run.status, Some(1));
    insta::assert_snapshot!(run.stderr);
}
