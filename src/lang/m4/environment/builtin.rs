//! The table of built-in macros.

use std::ops::RangeInclusive;

const ANY: usize = usize::MAX;

macro_rules! builtins {
    ($($variant:ident $name:literal $arguments:expr,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Builtin {
            $($variant,)*
            /// One that a frozen file asks for, and that does not exist here.
            Unsupported,
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The usual names of built-ins: their own, those under `-P`, and m4sugar's.
            pub const USUAL_NAMES: &[&str] = &[
                $($name, concat!("m4_", $name),)*
                "m4_if", "m4_bpatsubst", "m4_bregexp", "m4_exit", "_m4_defn", "_m4_popdef",
                "_m4_undefine", "_m4_divert_raw", "_m4_undivert",
            ];

            /// The original name, which `builtin` and frozen files use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::Unsupported => "placeholder",
                }
            }

            /// The numbers of arguments that it takes without a warning.
            #[inline]
            pub fn arguments(self) -> RangeInclusive<usize> {
                const RANGES: &[RangeInclusive<usize>] = &[$($arguments,)* 0..=ANY];
                RANGES[self as usize].clone()
            }
        }
    };
}

builtins! {
    File "__file__" 0..=0,
    Line "__line__" 0..=0,
    Program "__program__" 0..=0,
    Original "builtin" 1..=ANY,
    Changecom "changecom" 0..=2,
    Changequote "changequote" 0..=2,
    Debugfile "debugfile" 0..=1,
    Debugmode "debugmode" 0..=1,
    Decr "decr" 1..=1,
    Define "define" 1..=2,
    Defn "defn" 1..=ANY,
    Divert "divert" 0..=1,
    Divnum "divnum" 0..=0,
    Dnl "dnl" 0..=0,
    Dumpdef "dumpdef" 0..=ANY,
    Errprint "errprint" 1..=ANY,
    Esyscmd "esyscmd" 1..=1,
    Eval "eval" 1..=3,
    Format "format" 1..=ANY,
    Ifdef "ifdef" 2..=3,
    Ifelse "ifelse" 1..=ANY,
    Include "include" 1..=1,
    Incr "incr" 1..=1,
    Index "index" 2..=2,
    Indir "indir" 1..=ANY,
    Len "len" 1..=1,
    M4exit "m4exit" 0..=1,
    M4wrap "m4wrap" 1..=ANY,
    Maketemp "maketemp" 1..=1,
    Mkstemp "mkstemp" 1..=1,
    Patsubst "patsubst" 2..=3,
    Popdef "popdef" 1..=ANY,
    Pushdef "pushdef" 1..=2,
    Regexp "regexp" 2..=3,
    Shift "shift" 1..=ANY,
    Sinclude "sinclude" 1..=1,
    Substr "substr" 2..=3,
    Syscmd "syscmd" 1..=1,
    Sysval "sysval" 0..=ANY,
    Traceoff "traceoff" 0..=ANY,
    Traceon "traceon" 0..=ANY,
    Translit "translit" 2..=3,
    Undefine "undefine" 1..=ANY,
    Undivert "undivert" 0..=ANY,
}

impl Builtin {
    pub fn named(name: &[u8]) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|builtin| builtin.name().as_bytes() == name)
    }

    /// Whether its name is plain text unless a `(` follows.
    #[inline]
    pub fn needs_parenthesis(self) -> bool {
        *self.arguments().start() > 0
    }

    /// Whether it can use the token that `defn` makes of a built-in. To others that is empty.
    pub fn accepts_tokens(self) -> bool {
        matches!(
            self,
            Self::Define | Self::Pushdef | Self::Original | Self::Indir
        )
    }

    /// Whether `-G` leaves it out.
    pub fn is_gnu_extension(self) -> bool {
        matches!(
            self,
            Self::File
                | Self::Line
                | Self::Program
                | Self::Original
                | Self::Debugfile
                | Self::Debugmode
                | Self::Esyscmd
                | Self::Format
                | Self::Indir
                | Self::Patsubst
                | Self::Regexp
        )
    }
}
