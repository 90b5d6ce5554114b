//! Cuts a text into tokens and comments, from any offset.

use std::sync::Arc;

use super::token::is_special;
use super::{Diagnostic, Source, Span, Token};

pub(super) enum Lexeme {
    Token(Token),
    /// A comment that starts with `***>` or `--->`, which the interpreter prints.
    Echo(Span),
    /// Text that is no token. It has been skipped.
    Bad(Diagnostic),
    /// A parenthesised comment that lasts to the end of the text.
    OpenComment(Diagnostic),
}

pub(super) struct Lexer {
    source: Arc<Source>,
    offset: usize,
}

/// Word processors and web pages put the non-ASCII ones into text that is then pasted.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn is_ordinary(c: char) -> bool {
    !(is_blank(c) || c.is_ascii_control() || is_special(c) || c == '`')
}

/// Whether nothing but blanks or a comment comes before the first line break of `text`.
pub(super) fn ends_line(text: &str) -> bool {
    let rest = text.trim_start_matches(|c| c != '\n' && is_blank(c));
    rest.is_empty() || ["\n", "***", "---"].iter().any(|end| rest.starts_with(end))
}

impl Lexer {
    pub fn new(source: Arc<Source>) -> Self {
        Self { source, offset: 0 }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn seek(&mut self, offset: usize) {
        self.offset = offset;
    }

    pub fn at_line_end(&self) -> bool {
        ends_line(self.rest())
    }

    fn rest(&self) -> &str {
        &self.source.text[self.offset..]
    }

    /// Consumes `length` bytes.
    fn take(&mut self, length: usize) -> Span {
        let start = self.offset;
        self.offset += length;
        Span { source: self.source.clone(), start: start as u32, end: self.offset as u32 }
    }

    /// Consumes the text up to the end of the line.
    pub fn take_line(&mut self) -> Span {
        let rest = self.rest();
        self.take(rest.find(['\n', '\r']).unwrap_or(rest.len()))
    }

    /// Just after a `(`: consumes LaTeX code up to the matching `)`, and returns it with both.
    pub fn take_balanced(&mut self) -> Option<Span> {
        let length = balanced_length(&self.source.text[self.offset - 1..], b'\\')?;
        self.offset -= 1;
        Some(self.take(length))
    }

    pub fn next_lexeme(&mut self) -> Option<Lexeme> {
        loop {
            self.offset = self.source.text.len() - self.rest().trim_ascii_start().trim_start_matches(is_blank).len();
            let rest = self.rest();
            let first = rest.chars().next()?;
            if let Some(comment) = rest.strip_prefix("***").or_else(|| rest.strip_prefix("---")) {
                if comment.starts_with('>') {
                    return Some(Lexeme::Echo(self.take_line()));
                }
                if !comment.trim_start_matches([' ', '\t']).starts_with('(') {
                    self.take_line();
                } else if let Err(error) = self.skip_parenthesised_comment() {
                    return Some(Lexeme::OpenComment(error));
                }
                continue;
            }
            return Some(match if is_special(first) { 1 } else { identifier_length(rest) } {
                0 => Lexeme::Bad(self.skip_bad(first)),
                length => {
                    let span = self.take(length);
                    // In a string, a backslash at the end of a line continues it, and a tab is read as a space.
                    let text = span.text();
                    let plain = first != '"' || !text.contains(['\n', '\t']);
                    let text = if plain { text.into() } else { text.replace("\\\n", "").replace('\t', " ").into() };
                    Lexeme::Token(Token { text, span })
                }
            });
        }
    }

    fn skip_parenthesised_comment(&mut self) -> Result<(), Diagnostic> {
        if let Some(length) = balanced_length(self.rest(), b'`') {
            self.offset += length;
            return Ok(());
        }
        let start = self.take_line();
        self.offset = self.source.text.len();
        Err(Diagnostic::error("this comment is never closed")
            .at(&start)
            .note("a comment that starts with `(` lasts until the matching `)`, over any number of lines"))
    }

    fn skip_bad(&mut self, first: char) -> Diagnostic {
        let span = self.take(first.len_utf8());
        match first {
            '"' => Diagnostic::error("this string is not closed on its line")
                .note("write `\\n` for a line break, `\\t` for a tab and `\\\"` for a quotation mark"),
            '`' => Diagnostic::warning("stray backquote")
                .note("a backquote stands before one of `( ) [ ] { } ,` or between two words of a name"),
            _ => Diagnostic::warning(format!("stray control character U+{:04X}", first as u32)),
        }
        .at(&span)
    }
}

/// The length in bytes of the identifier that starts `text`. It may contain strings.
fn identifier_length(text: &str) -> usize {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() && !is_special(char::from(*byte)) && !b"\"`".contains(byte);
    let mut length = text.bytes().take_while(is_plain).count();
    let mut after_word = length > 0 && !text[..length].ends_with('_');
    loop {
        let rest = &text[length..];
        let mut chars = rest.chars();
        let Some(c) = chars.next() else { return length };
        length += match (c, chars.next()) {
            ('"', _) => match string_length(rest) {
                Some(string) => string,
                None => return length,
            },
            ('`', Some(next)) if is_special(next) => 2,
            ('`', Some(next)) if after_word && is_ordinary(next) && next != '_' => 1,
            _ if is_ordinary(c) => c.len_utf8(),
            _ => return length,
        };
        after_word = c != '_' && c != '`';
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(index + 1),
            b'\\' => drop(bytes.next()),
            b'\n' => break,
            _ => {}
        }
    }
    None
}

/// The length of `text` up to the partner of its first `(`. A parenthesis after `escape` does not count.
fn balanced_length(text: &str, escape: u8) -> Option<usize> {
    let mut depth = 0usize;
    let mut escaped = false;
    let close = text.bytes().position(|byte| {
        match byte {
            b'(' if !escaped => depth += 1,
            b')' if !escaped => depth -= 1,
            _ => {}
        }
        escaped = byte == escape && !escaped;
        byte == b')' && depth == 0
    });
    close.map(|index| index + 1)
}
