//! The identifiers that `??name` gives: the prefix, the name and a number for the expansion.

/// No other identifier may begin with `_`.
pub const PREFIX: &str = "_macro_ident_";

/// The identifier for `??name` in the expansion with this number.
pub fn name(variable: &str, serial: u32) -> String {
    let mut name = String::new();
    push_name(&mut name, variable, serial);
    name
}

/// Appends that identifier.
pub fn push_name(text: &mut String, variable: &str, serial: u32) {
    text.extend([
        PREFIX,
        variable.trim_start_matches('?'),
        "_",
        itoa::Buffer::new().format(serial),
    ]);
}
