//! Reads `?macro <? NAME:context pattern ?> -> <? result ?>`.

use foldhash::HashMap;

use super::{Macro, MacroContext, Piece};
use crate::engine::{Diagnostic, Limit, Limits};
use crate::lang::common::clip_name;
use crate::lang::u::syntax::lexer::{self, Lexer};
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::Text;

/// Why a definition could not be read.
pub enum ReadError {
    Error(Box<Diagnostic>),
    Limit(Limit),
}

impl From<Diagnostic> for ReadError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Error(Box::new(diagnostic))
    }
}

pub(super) struct Reader<'a> {
    lexer: Lexer,
    text: &'a Text,
    limits: &'a Limits,
    text_id: u32,
    tokens_read: usize,
    /// The element of each variable of the pattern, by the group that holds it and its name.
    pub variables: HashMap<(Option<usize>, &'a str), usize>,
}

/// Reads the definition that `lexer` is at. Its tokens get this `text_id`.
pub fn read(lexer: &Lexer, text_id: u32, limits: &Limits) -> Result<Macro, ReadError> {
    let (text, variables) = (lexer.text(), HashMap::default());
    let mut reader = Reader {
        lexer: lexer.clone(),
        text,
        limits,
        text_id,
        tokens_read: 0,
        variables,
    };
    let keyword = reader.take()?;
    reader.expect(Tok::LMacro)?;
    let (name, context) = reader.name_and_context()?;
    let pattern = reader.pattern()?;
    reader.expect(Tok::Arrow)?;
    let open = reader.expect(Tok::LMacro)?;
    let (result, end) = reader.result(&pattern.elements)?;
    Ok(Macro {
        name: text.text_at(name.range()),
        context,
        pattern: pattern.elements,
        slots: pattern.slots,
        unique_names: reader.unique_names(&result),
        result,
        end,
        whole: text.text_at(keyword.range().start..end.range().end),
        signature: text.text_at(name.range().start..pattern.end.range().start),
        body: text.text_at(open.range().end..end.range().start),
    })
}

/// Skips a definition that could not be read, and returns its last token.
pub fn skip(lexer: &mut Lexer) -> Token {
    let mut last = lexer.take();
    let mut open = 0_usize;
    loop {
        let next = lexer.peek();
        let is_whole =
            open == 0 && last.kind == Tok::RMacro && !matches!(next.kind, Tok::Arrow | Tok::LMacro);
        if is_whole
            || next.kind == Tok::End
            || (next.opens_line && lexer.spelling(&next) == "?macro")
        {
            return last;
        }
        last = lexer.take();
        match last.kind {
            Tok::LMacro => open += 1,
            Tok::RMacro => open = open.saturating_sub(1),
            _ => {}
        }
    }
}

impl<'a> Reader<'a> {
    /// The next token, unless it is invalid or the end.
    pub fn take(&mut self) -> Result<Token, ReadError> {
        self.tokens_read += 1;
        if self.tokens_read > self.limits.memory / size_of::<Piece>() {
            return Err(ReadError::Limit(Limit::Memory));
        }
        let token = Token {
            text_id: self.text_id,
            ..self.lexer.take()
        };
        match token.kind {
            Tok::Bad => Err(self
                .error(&token, lexer::describe_bad_token(self.spelling(&token)))
                .into()),
            Tok::End => Err(self
                .error(&token, "the file ends inside a macro definition")
                .into()),
            _ => Ok(token),
        }
    }

    pub fn take_if(&mut self, kind: Tok) -> Result<Option<Token>, ReadError> {
        (self.lexer.peek().kind == kind)
            .then(|| self.take())
            .transpose()
    }

    pub fn expect(&mut self, kind: Tok) -> Result<Token, ReadError> {
        let token = self.take()?;
        if token.kind == kind {
            return Ok(token);
        }
        let message = format!(
            "expected `{}` in a macro definition, found `{}`",
            kind.spelling(),
            self.clipped(&token)
        );
        Err(self.error(&token, message).into())
    }

    /// Reads `<? token ?>`, if it is next.
    pub fn separator(&mut self) -> Result<Option<Token>, ReadError> {
        if self.take_if(Tok::LMacro)?.is_none() {
            return Ok(None);
        }
        let token = self.take()?;
        let is_plain = !matches!(
            token.kind,
            Tok::Variable | Tok::UniqueVariable | Tok::LMacro | Tok::RMacro
        );
        if is_plain && self.take_if(Tok::RMacro)?.is_some() {
            Ok(Some(token))
        } else {
            Err(self
                .error(&token, "a separator must be one plain token")
                .into())
        }
    }

    pub fn check_nesting(&self, open: usize) -> Result<(), ReadError> {
        if open > self.limits.nesting {
            Err(ReadError::Limit(Limit::Nesting))
        } else {
            Ok(())
        }
    }

    pub fn spelling(&self, token: &Token) -> &'a str {
        self.text.span_at(token.range()).as_str()
    }

    pub fn clipped(&self, token: &Token) -> String {
        clip_name(self.spelling(token))
    }

    pub fn error(&self, token: &Token, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message, self.text.span_at(token.range()))
    }

    fn name_and_context(&mut self) -> Result<(Token, MacroContext), ReadError> {
        let name = self.take()?;
        if name.kind != Tok::Identifier {
            let what = if name.kind.is_word() {
                "a keyword"
            } else {
                "not an identifier"
            };
            return Err(self
                .error(
                    &name,
                    format!(
                        "`{}` cannot name a macro: it is {what}",
                        self.clipped(&name)
                    ),
                )
                .into());
        }
        self.expect(Tok::Colon)?;
        let word = self.take()?;
        let context = MacroContext::ALL
            .into_iter()
            .find(|context| context.word() == self.spelling(&word));
        let unknown = || {
            self.error(
                &word,
                format!("unknown macro context `{}`", self.clipped(&word)),
            )
            .help("the contexts are namespace, class, block and expr")
        };
        Ok((name, context.ok_or_else(unknown)?))
    }
}
