//! Tokens. A token is a range of a text, so each one in an expansion knows where it was written.

/// Declares [`Tok`] with the spelling of each sign and keyword.
macro_rules! vocabulary {
    (signs { $($sign:ident $sign_text:literal)* } keywords { $($keyword:ident $keyword_text:literal)* }) => {
        /// The kind of a token. The order matters: markers come first and words last.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Tok {
            /// Marks where an expansion got a fragment from a variable. The parser passes over
            /// markers.
            Inserted,
            /// Marks where the block of an `opt` or `rep` variable begins for one item.
            Entered,
            /// Marks where such a block was left out, because there are no items.
            Omitted,
            /// The end of a file or of an expansion.
            End,
            /// Characters that make no token.
            Bad,
            Number,
            Str,
            Char,
            /// `?name`.
            Variable,
            /// `??name`, as it stands in a result.
            UniqueVariable,
            $($sign,)*
            Identifier,
            /// The identifier that an expansion made of `??name`.
            Unique,
            /// A keyword that the grammar reads as a name.
            Reserved,
            $($keyword,)*
        }

        impl Tok {
            /// How a sign or a keyword is written; empty for the other kinds.
            #[inline]
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$sign => $sign_text,)*
                    $(Self::$keyword => $keyword_text,)*
                    _ => "",
                }
            }

            #[inline]
            pub fn of_word(word: &str) -> Self {
                match word {
                    $($keyword_text => Self::$keyword,)*
                    "void" | "bool" | "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64" | "i128" | "u128"
                    | "f32" | "f64" | "char8" | "char16" | "char32" | "byte8" | "byte16" | "byte32" | "byte64"
                    | "byte128" | "size_type" | "ssize_type" | "zero_init" | "uninitialized" | "base" | "await"
                    | "constructor" | "destructor" | "conversion_constructor" => Self::Reserved,
                    _ => Self::Identifier,
                }
            }
        }
    };
}

vocabulary! {
    signs {
        LParen "(" RParen ")" LSquare "[" RSquare "]" LBrace "{" RBrace "}" LAngle "</" RAngle "/>"
        LMacro "<?" RMacro "?>" Comma "," Dot "." Ellipsis "..." Colon ":" Scope "::" Semicolon ";" Question "?"
        Arrow "->" At "@" Dollar "$" ToPointer "$<" FromPointer "$>" Tilde "~" Not "!" Increment "++" Decrement "--"

        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" And "&" Or "|" Xor "^" AndAnd "&&" OrOr "||"
        ShiftLeft "<<" ShiftRight ">>" Equal "==" NotEqual "!=" Less "<" LessEqual "<=" Greater ">"
        GreaterEqual ">=" Order "<=>"

        Assign "=" PlusAssign "+=" MinusAssign "-=" StarAssign "*=" SlashAssign "/=" PercentAssign "%="
        AndAssign "&=" OrAssign "|=" XorAssign "^=" ShiftLeftAssign "<<=" ShiftRightAssign ">>="
    }
    keywords {
        Abstract "abstract" Alloca "alloca" Async "async" Auto "auto" Break "break" Byval "byval"
        CallConv "call_conv" CastImut "cast_imut" CastMut "cast_mut" CastRef "cast_ref"
        CastRefUnsafe "cast_ref_unsafe" Class "class" Constexpr "constexpr" Continue "continue" Default "default"
        Delete "delete" Else "else" Embed "embed" EnableIf "enable_if" Enum "enum" False "false" Final "final" Fn "fn"
        For "for" Generator "generator" Halt "halt" If "if" IfCoroAdvance "if_coro_advance" Import "import"
        Imut "imut" Interface "interface" Label "label" Lambda "lambda" Loop "loop" Mixin "mixin" Move "move"
        Mut "mut" Namespace "namespace" Nodiscard "nodiscard" Nomangle "nomangle" NonSync "non_sync" Op "op"
        Ordered "ordered" Override "override" Polymorph "polymorph" Private "private" Protected "protected"
        Public "public" Pure "pure" Return "return" Safe "safe" SameType "same_type" StaticAssert "static_assert"
        StaticIf "static_if" Struct "struct" Switch "switch" Take "take" Template "template" This "this"
        ThreadLocal "thread_local" True "true" Tup "tup" Type "type" Typeinfo "typeinfo" Typeof "typeof"
        Unsafe "unsafe" Var "var" Virtual "virtual" While "while" With "with" Yield "yield"
    }
}

impl Tok {
    #[inline]
    pub fn is_marker(self) -> bool {
        self < Self::End
    }

    /// Whether it is an identifier. Keywords are.
    #[inline]
    pub fn is_word(self) -> bool {
        self >= Self::Identifier
    }

    #[inline]
    pub fn is_binary(self) -> bool {
        (Self::Plus..=Self::Order).contains(&self)
    }

    #[inline]
    pub fn is_prefix(self) -> bool {
        matches!(self, Self::Minus | Self::Not | Self::Tilde)
    }

    #[inline]
    pub fn is_assignment(self) -> bool {
        (Self::Assign..=Self::ShiftRightAssign).contains(&self)
    }

    /// The precedence of a binary operator, from 1. A higher one binds tighter.
    pub fn precedence(self) -> Option<u8> {
        Some(match self {
            Self::OrOr => 1,
            Self::AndAnd => 2,
            Self::Or => 3,
            Self::Xor => 4,
            Self::And => 5,
            Self::Equal | Self::NotEqual => 6,
            Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual => 7,
            Self::Order => 8,
            Self::ShiftLeft | Self::ShiftRight => 9,
            Self::Plus | Self::Minus => 10,
            Self::Star | Self::Slash | Self::Percent => 11,
            _ => return None,
        })
    }

    /// 1 for a bracket that opens, -1 for one that closes, and otherwise 0.
    #[inline]
    pub fn nesting(self) -> isize {
        match self {
            Self::LParen | Self::LSquare | Self::LBrace | Self::LAngle => 1,
            Self::RParen | Self::RSquare | Self::RBrace | Self::RAngle => -1,
            _ => 0,
        }
    }
}

/// The layout before a token.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    #[default]
    None,
    Space,
    Line,
}

/// All tokens were written by somebody, but for the parentheses around an `expr` fragment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenOrigin {
    Written,
    AddedToOperand,
    AddedToOperation,
    /// Added, and then found to be needless.
    Dropped,
    /// A dropped `(` that starts a statement, and is printed after all if `mixin` follows.
    DroppedAtStatement,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: Tok,
    pub gap: Gap,
    pub origin: TokenOrigin,
    /// Whether a breakpoint on its line fires when it is reached.
    pub opens_line: bool,
    /// The file or definition in which it was written, as the environment numbers them.
    pub text_id: u32,
    pub start: u32,
    pub end: u32,
    /// For `Inserted` and `Omitted`, the capture; for `Entered`, the item; for `Unique`, the number
    /// in its name; for an added `(`, the distance to its `)`.
    pub link: u32,
}

impl Token {
    #[inline]
    pub fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether it is printed as the text that it points at.
    #[inline]
    pub fn is_verbatim(&self) -> bool {
        self.origin == TokenOrigin::Written && self.kind != Tok::Unique && !self.kind.is_marker()
    }

    /// A token of another kind that stands for this one's text.
    #[inline]
    pub fn with_kind(self, kind: Tok, link: usize) -> Self {
        Self {
            kind,
            link: link as u32,
            ..self
        }
    }
}

/// The kind of the first token that is no marker.
#[inline]
pub fn first_kind(tokens: &[Token]) -> Tok {
    tokens
        .iter()
        .map(|token| token.kind)
        .find(|kind| !kind.is_marker())
        .unwrap_or(Tok::End)
}
