//! `macrodbg man`: one page for the command and all its subcommands.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

pub fn render(mut command: Command, page: &mut Vec<u8>) -> io::Result<()> {
    command = command.disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let about = subcommand
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default();
        writeln!(
            page,
            ".SH \"MACRODBG {}\"\n{about}.",
            subcommand.get_name().to_uppercase()
        )?;
        page.write_all(
            String::from_utf8_lossy(&options)
                .replace(".SH ", ".SS ")
                .as_bytes(),
        )?;
    }
    writeln!(
        page,
        ".SH EXAMPLES\n.nf\n{}\n.fi",
        super::EXAMPLES
            .trim_start_matches("Examples:\n")
            .replace('-', "\\-")
    )?;
    man.render_version_section(page)
}
