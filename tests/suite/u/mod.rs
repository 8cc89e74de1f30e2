//! Ü: its grammar, its patterns and results, its errors and its imports.

mod debugging;
mod errors;
mod expansion;
mod imports;
mod warnings;

use crate::support::expand;

/// Each piece of code must give its output after these definitions, with no error. Layout is not
/// compared.
#[track_caller]
fn check(definitions: &str, cases: &[(&str, &str)]) {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    for (code, output) in cases {
        let expansion = expand("u", &format!("{definitions}\n{code}"));
        assert_eq!(
            expansion.problems.first().map(ToString::to_string),
            None,
            "in {code:?}"
        );
        assert_eq!(squeezed(&expansion.output), squeezed(output), "of {code:?}");
    }
}

/// As [`check`], for statements.
#[track_caller]
fn check_statements(definitions: &str, cases: &[(&str, &str)]) {
    for (code, output) in cases {
        check(
            definitions,
            &[(
                &format!("fn F() {{ {code} }}"),
                &format!("fn F() {{ {output} }}"),
            )],
        );
    }
}
