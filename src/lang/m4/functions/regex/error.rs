//! What can be wrong with a pattern, in GNU's words.

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum PatternError {
    #[error("Invalid regular expression")]
    Invalid,
    #[error("Invalid collation character")]
    Collation,
    #[error("Trailing backslash")]
    TrailingBackslash,
    #[error("Invalid back reference")]
    BackReference,
    #[error("Unmatched [, [^, [:, [., or [=")]
    UnclosedBracket,
    #[error("Unmatched ( or \\(")]
    UnclosedGroup,
    #[error("Unmatched ) or \\)")]
    UnopenedGroup,
    #[error("Invalid range end")]
    RangeEnd,
}
