//! Finds the end of a Prolog goal or clause among our commands, without reading it.

use super::ending::after_command_word;
use super::token::{Kind, tokens};

/// No goal starts with one of these, so an indented line that does goes on with the one before.
const JOINING: [&str; 8] = [":-", "-->", "->", "*->", "=>", ",", "|", ";"];

/// The operators of standard Prolog that are spelled like names.
const INFIX_WORDS: [&str; 7] = ["is", "mod", "rem", "div", "rdiv", "xor", "as"];

/// What has been seen of one so far.
#[derive(Default)]
pub struct Sentence {
    depth: usize,
    /// The last character that was neither a space nor in a comment.
    last: char,
    is_at_line_start: bool,
}

impl Sentence {
    /// Reads on in whole lines. Returns the bytes that belong to it, and whether that is all.
    ///
    /// It ends at a full stop. So that a forgotten one swallows nothing, it also ends where any command would.
    /// If more text `is_on_its_way`, the last line end is left until that has come.
    pub fn read(&mut self, text: &str, is_on_its_way: bool) -> (usize, bool) {
        let mut chars = text.char_indices().peekable();
        while let Some((at, c)) = chars.next() {
            if self.is_at_line_start && starts_command(&text[at..]) {
                return (at, true);
            }
            self.is_at_line_start = c == '\n';
            match c {
                '\n' if self.depth > 0 || ",;->".contains(self.last) => {}
                '\n' if at + 1 == text.len() && is_on_its_way => return (at, false),
                '\n' if !is_joining(&text[at + 1..]) => return (at, true),
                '%' => while chars.next_if(|&(_, c)| c != '\n').is_some() {},
                '\'' if self.last == '0' => _ = chars.next_if(|&(_, c)| c != '\n'),
                '\'' | '"' | '`' => {
                    while let Some((_, inner)) = chars.next_if(|&(_, c)| c != '\n')
                        && inner != c
                    {
                        chars.next_if(|&(_, c)| inner == '\\' && c != '\n');
                    }
                }
                '(' | '[' | '{' => self.depth += 1,
                ')' | ']' | '}' => self.depth = self.depth.saturating_sub(1),
                '.' if self.last != '.'
                    && chars.peek().is_none_or(|(_, next)| next.is_whitespace()) =>
                {
                    return (at + 1, true);
                }
                _ => {}
            }
            if !c.is_whitespace() && c != '%' {
                self.last = c;
            }
        }
        (text.len(), false)
    }
}

fn is_joining(line: &str) -> bool {
    let rest = line.trim_start_matches([' ', '\t']);
    let separates_commands = rest.strip_prefix(';').is_some_and(|after| {
        after.trim_start_matches(' ').starts_with('\n') || starts_command(after.trim_start())
    });
    rest.len() < line.len()
        && JOINING.iter().any(|sign| rest.starts_with(sign))
        && !separates_commands
}

/// Two names in a row are no Prolog, unless one is an operator.
fn starts_command(line: &str) -> bool {
    !line.starts_with([' ', '\t'])
        && after_command_word(line) == Some(Kind::Name)
        && tokens(line).nth(1).is_some_and(|next| !INFIX_WORDS.contains(&&line[next.span.range()]))
}
