//! The listing that the options SPA and SPB ask for.

use jiff::civil::DateTime;

use crate::lang::mp::{Listing, SymbolEntry};

/// The width of a name with its dots. The longest name still gets some.
const LEADER: usize = 34;
const BODY_INDENT: &str = "        ";

pub fn render(entries: &[SymbolEntry], listing: Listing, now: DateTime) -> String {
    let mut lines = vec![
        concat!("macrodbg ", env!("CARGO_PKG_VERSION"), " Symbol List").to_owned(),
        format!("Date : {}", now.strftime("%Y-%m-%d (%a) %H:%M:%S")),
        String::new(),
        format!("{:LEADER$} String", "Symbol"),
        String::new(),
    ];
    for entry in entries {
        match entry {
            SymbolEntry::Symbol { name, value } => lines.push(format!("{name:.<LEADER$} {value}")),
            SymbolEntry::Macro {
                name,
                signature,
                labels,
                body,
            } => {
                lines.push(format!("{name:.<LEADER$} ===== USER MACRO ====="));
                if listing == Listing::Whole {
                    lines.push(format!("    Format : {signature}"));
                    if !labels.is_empty() {
                        lines.push(format!("    Label  : {}", labels.join(" ")));
                    }
                    lines.push("    Body   :".into());
                    let body = body.strip_prefix('\n').unwrap_or(body);
                    lines.extend(body.lines().map(|line| format!("{BODY_INDENT}{line}")));
                }
            }
        }
    }
    lines.join("\n") + "\n"
}
