//! The profile as a table with bars.

use std::cmp::Reverse;

use crate::debugger::analysis::{CallReport, ProfileRow};
use crate::repl::command::ProfileOrder;
use crate::source::clip;

const BAR_WIDTH: usize = 16;

impl ProfileOrder {
    /// The figure by which a row is sorted, and which its bar shows.
    pub fn figure(self, row: &ProfileRow) -> u64 {
        match self {
            Self::Total | Self::Name => row.total,
            Self::Own => row.own,
            Self::Calls => row.calls,
            Self::Output => row.output,
        }
    }

    pub fn sort(self, rows: &mut [ProfileRow]) {
        match self {
            Self::Name => rows.sort_by(|a, b| a.name.cmp(&b.name)),
            _ => rows.sort_by_key(|row| Reverse(self.figure(row))),
        }
    }
}

/// A heading, and a line for each row, whose bar comes apart.
pub fn lines(rows: &[ProfileRow], order: ProfileOrder) -> (String, Vec<(String, String)>) {
    let figures = |row: &ProfileRow| {
        [row.calls, row.own, row.total, row.output].map(|figure| figure.to_string())
    };
    let name_width = rows
        .iter()
        .map(|row| row.name.chars().count())
        .max()
        .unwrap_or(0)
        .clamp(5, 24);
    let width = rows
        .iter()
        .flat_map(figures)
        .map(|figure| figure.len())
        .max()
        .unwrap_or(0)
        .max(6)
        + 1;
    let line = |name: &str, [calls, own, total, output]: [String; 4]| {
        format!(
            "{:name_width$} {calls:>width$} {own:>width$} {total:>width$} {output:>width$}  ",
            clip(name, name_width)
        )
    };
    let greatest = rows.iter().map(|row| order.figure(row)).max().unwrap_or(0);
    let heading = line(
        "macro",
        ["calls", "own", "total", "output"].map(String::from),
    );
    (
        heading,
        rows.iter()
            .map(|row| {
                (
                    line(&row.name, figures(row)),
                    bar(order.figure(row), greatest),
                )
            })
            .collect(),
    )
}

pub fn summary(report: &CallReport) -> String {
    match report.cut_at {
        Some(step) => format!("The first {step} steps; the run goes on after them"),
        None => format!("The whole run, {} steps", report.profile.steps),
    }
}

pub fn table(mut report: CallReport, order: ProfileOrder) -> String {
    if report.profile.rows.is_empty() {
        return format!("{}: no macro is called.", summary(&report));
    }
    order.sort(&mut report.profile.rows);
    let (heading, rows) = lines(&report.profile.rows, order);
    let rows: String = rows
        .iter()
        .map(|(figures, bar)| format!("{}\n", format!("{figures}{bar}").trim_end()))
        .collect();
    format!(
        "{}\n{rows}{}. Own and total are steps; output is bytes.",
        heading.trim_end(),
        summary(&report)
    )
}

fn bar(figure: u64, greatest: u64) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths =
        (u128::from(figure) * BAR_WIDTH as u128 * 8).div_ceil(u128::from(greatest.max(1))) as usize;
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}
