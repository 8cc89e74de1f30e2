//! The listing that the options SPA and SPB ask for.

use jiff::civil::DateTime;

use crate::engine::{Name, NameKind};
use crate::lang::mp::Listing;

/// The width of a name with its dots. The longest name still gets some.
const LEADER: usize = 34;
const BODY_INDENT: &str = "        ";

pub fn render(names: &[Name], listing: Listing, now: DateTime) -> String {
    let mut lines = vec![
        concat!("macrodbg ", env!("CARGO_PKG_VERSION"), " Symbol List").to_owned(),
        format!("Date : {}", now.strftime("%Y-%m-%d (%a) %H:%M:%S")),
        String::new(),
        format!("{:LEADER$} String", "Symbol"),
        String::new(),
    ];
    for name in names {
        let is_macro = name.kind == NameKind::Macro;
        let string = if is_macro {
            "===== USER MACRO ====="
        } else {
            name.body.as_str()
        };
        lines.push(format!("{:.<LEADER$} {string}", name.name));
        if is_macro && listing == Listing::Whole {
            lines.push(format!("    Format : {}", name.form));
            lines.extend(
                name.note
                    .strip_prefix("LOCAL ")
                    .map(|labels| format!("    Label  : {labels}")),
            );
            lines.push("    Body   :".into());
            let body = name.body.as_str();
            lines.extend(
                body.strip_prefix('\n')
                    .unwrap_or(body)
                    .lines()
                    .map(|line| format!("{BODY_INDENT}{line}")),
            );
        }
    }
    lines.join("\n") + "\n"
}
