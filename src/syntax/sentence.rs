//! Finds the end of a Prolog goal or clause among our commands, without reading it.

/// What has been seen of one so far.
#[derive(Default)]
pub struct Sentence {
    depth: usize,
    /// The last character that was neither a space nor in a comment.
    last: char,
}

impl Sentence {
    /// Reads on in whole lines. Returns the bytes that belong to it, and whether that is all.
    ///
    /// It ends at a full stop. So that a forgotten one swallows nothing, it also ends with a line
    /// after which no bracket is open and no operator waits.
    pub fn read(&mut self, text: &str) -> (usize, bool) {
        let mut chars = text.char_indices().peekable();
        while let Some((at, c)) = chars.next() {
            match c {
                '\n' if self.depth == 0 && !",;->".contains(self.last) => return (at, true),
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
