//! Tokens, the gaps between them with their comments, and the shapes that many constructs share.
//!
//! Every method that gives a document also moves on through the file, so documents must be made
//! in the order of the source.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::WIDTH;
use super::stream::{Piece, Stream, Word};
use crate::source::Span;
use crate::syntax::{Pattern, Symbol, Token, Tree, multiline};

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

const INDENT: isize = 2;

/// Indentation stops here, or the output of deep nesting would grow with the square of its depth.
const DEEPEST_INDENT: usize = 80;

/// What stands between two tokens, unless a comment there ends the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Tight,
    Space,
    /// Nothing, or a line break if the group around it does not fit on one line.
    Soft,
    /// A space, or a line break if the group around it does not fit on one line.
    Line,
    /// A space, or a line break if what comes next does not fit.
    Fill,
    Break,
}

/// A place in the output, from which to measure.
#[derive(Clone, Copy)]
pub struct Mark {
    width: usize,
    breaks: usize,
}

pub struct Writer<'a> {
    pub arena: &'a Arena<'a>,
    pub tree: &'a Tree,
    /// The names that mean the library's modules `option` and `result` throughout the file.
    pub attempting: Vec<Symbol>,
    stream: &'a Stream<'a>,
    next: usize,
    /// How many of the next word's comments have been written.
    comments_written: usize,
    gap_written: bool,
    /// The width of everything so far, as if on one line. A forced break counts as a full line.
    width: usize,
    /// That width at each place where a line may break.
    breaks: Vec<usize>,
}

/// A program's own `result.try` is an application like any other.
fn attempting_modules(tree: &Tree) -> Vec<Symbol> {
    let is_bound = |name| {
        tree.imports().any(|import| import.name.symbol == name)
            || tree.patterns.iter().any(|(_, (pattern, _))| matches!(pattern, Pattern::Bind(own) if *own == name))
    };
    let names = ["option", "result"].into_iter().filter_map(|name| tree.names.get(name));
    names.filter(|&name| !is_bound(name)).collect()
}

impl<'a> Writer<'a> {
    pub fn new(arena: &'a Arena<'a>, tree: &'a Tree, stream: &'a Stream<'a>) -> Self {
        Self {
            arena,
            tree,
            attempting: attempting_modules(tree),
            stream,
            next: 0,
            comments_written: 0,
            gap_written: false,
            width: 0,
            breaks: Vec::new(),
        }
    }

    fn word(&self) -> &'a Word<'a> {
        self.stream.word(self.next)
    }

    /// Whether the text at `span` is a string over several lines.
    pub fn is_multiline(&self, span: Span) -> bool {
        multiline::opens(&self.stream.source[span.range()])
    }

    pub fn at(&self, token: Token) -> bool {
        self.word().token == Some(token)
    }

    pub fn next_text(&self) -> &'a str {
        self.word().piece.text
    }

    /// Whether a comment ends the line before the next token.
    pub fn is_commented(&self) -> bool {
        self.word().comments_ending_lines() > 0
    }

    /// Whether nothing has been written yet.
    pub fn is_at_start(&self) -> bool {
        self.next == 0 && self.comments_written == 0
    }

    fn text(&mut self, text: &'a str) -> Doc<'a> {
        self.width += text.chars().count();
        self.arena.text(text)
    }

    /// Text that does not count towards the length of its line.
    fn weightless(&self, text: &'a str) -> Doc<'a> {
        DocBuilder(self.arena, pretty::Doc::RenderLen(0, self.arena.alloc(pretty::Doc::BorrowedText(text))).into())
    }

    /// The next token.
    pub fn token(&mut self) -> Doc<'a> {
        let gap = if self.gap_written { self.arena.nil() } else { self.gap(Gap::Tight) };
        let text = match multiline::inner_lines(self.next_text()) {
            Some(lines) => self.multiline(lines),
            None => self.text(self.next_text()),
        };
        (self.next, self.comments_written, self.gap_written) = (self.next + 1, 0, false);
        gap + text
    }

    /// A string over several lines. They move together with the closing quotes, so its value stays the same.
    fn multiline(&mut self, lines: Vec<&'a str>) -> Doc<'a> {
        let open = self.text(multiline::QUOTES);
        let lines = self.each(lines, |this, line| {
            if line.is_empty() { this.weightless("\n") } else { this.space(Gap::Break) + this.weightless(line) }
        });
        open + indent(lines + self.space(Gap::Break) + self.text(multiline::QUOTES))
    }

    /// The next token, after a gap.
    pub fn after(&mut self, gap: Gap) -> Doc<'a> {
        self.gap(gap) + self.token()
    }

    /// The next token, with a gap before it and a space after it.
    pub fn infix(&mut self, gap: Gap) -> Doc<'a> {
        self.after(gap) + self.gap(Gap::Space)
    }

    /// The next token if it is `token`, and a gap after it.
    pub fn optional(&mut self, token: Token, gap: Gap) -> Doc<'a> {
        if self.at(token) { self.token() + self.gap(gap) } else { self.arena.nil() }
    }

    /// The gap before the next token, with its comments.
    pub fn gap(&mut self, gap: Gap) -> Doc<'a> {
        self.lay_out_gap(gap, false)
    }

    /// Like [`Self::gap`], but a blank line that the author left there stays.
    pub fn paragraph(&mut self, gap: Gap) -> Doc<'a> {
        self.lay_out_gap(gap, true)
    }

    fn lay_out_gap(&mut self, gap: Gap, keeps_blank: bool) -> Doc<'a> {
        let word = self.word();
        let above = self.comments_above(keeps_blank);
        let beside = &word.comments[self.comments_written..];
        let closes =
            word.token.is_none_or(|token| token.is_closer() || matches!(token, Token::Comma | Token::Semicolon));
        let is_commented = self.is_commented();
        let is_blank = (keeps_blank || is_commented) && !closes && beside.first().unwrap_or(&word.piece).breaks > 1;
        self.gap_written = true;
        if closes && !is_commented {
            let comments = self.each(beside, |this, comment| this.space(Gap::Space) + this.comment(comment));
            return comments + self.space(gap);
        }
        let space = if is_commented || is_blank { self.new_line(is_blank) } else { self.space(gap) };
        above + space + self.each(beside, |this, comment| this.comment(comment) + this.space(Gap::Space))
    }

    /// The comments that end a line before the next token, unless they are written already. A
    /// closing bracket asks for them early, to indent them with what it closes.
    pub fn comments_above(&mut self, keeps_blank: bool) -> Doc<'a> {
        let word = self.word();
        self.each(&word.comments[self.comments_written..word.comments_ending_lines()], |this, comment| {
            let before = match comment.breaks {
                _ if this.is_at_start() => this.arena.nil(),
                0 => this.weightless(" "),
                breaks => this.new_line(breaks > 1 && (keeps_blank || this.comments_written > 0)),
            };
            this.comments_written += 1;
            before + this.comment(comment)
        })
    }

    /// A comment that ends its line never makes the code before it break.
    fn comment(&mut self, comment: &Piece<'a>) -> Doc<'a> {
        let is_inline = comment.text.starts_with("/*") && !comment.text.contains('\n');
        if is_inline { self.text(comment.text) } else { self.weightless(comment.text) }
    }

    fn new_line(&mut self, after_blank: bool) -> Doc<'a> {
        // A second `hardline` would leave its indentation on the blank line.
        self.weightless(if after_blank { "\n" } else { "" }) + self.space(Gap::Break)
    }

    fn space(&mut self, gap: Gap) -> Doc<'a> {
        if !matches!(gap, Gap::Tight | Gap::Space) {
            self.breaks.push(self.width);
        }
        let (doc, width) = match gap {
            Gap::Tight => (self.arena.nil(), 0),
            Gap::Space => (self.arena.space(), 1),
            Gap::Soft => (self.arena.line_(), 0),
            Gap::Line => (self.arena.line(), 1),
            Gap::Fill => (self.arena.softline(), 1),
            Gap::Break => (self.arena.hardline(), WIDTH),
        };
        self.width += width;
        doc
    }

    /// A last comma, which the stream has left out.
    pub fn comma(&mut self) -> Doc<'a> {
        self.text(",")
    }

    /// Punctuation that is only there when its group takes several lines.
    pub fn if_broken(&self, text: &'static str) -> Doc<'a> {
        self.arena.text(text).flat_alt(self.arena.nil())
    }

    pub fn mark(&self) -> Mark {
        Mark { width: self.width, breaks: self.breaks.len() }
    }

    /// The width from `start` to the first place after `last` where a line may break.
    pub fn width_to_break(&self, start: Mark, last: Mark) -> usize {
        self.breaks.get(last.breaks).unwrap_or(&self.width) - start.width
    }

    pub fn each<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        parts.into_iter().fold(self.arena.nil(), |doc, part| doc + write(self, part))
    }

    /// Each of `parts`, with what `between` writes between them.
    pub fn separated<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        between: impl Fn(&mut Self) -> Doc<'a>,
        write: impl Fn(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        self.each(parts.into_iter().enumerate(), |this, (index, part)| {
            let before = if index > 0 { between(this) } else { this.arena.nil() };
            before + write(this, part)
        })
    }

    /// `parts` with commas between them, and after the last if they take several lines.
    pub fn commas<T>(&mut self, parts: &[T], gap: Gap, write: impl Fn(&mut Self, &T) -> Doc<'a>) -> Doc<'a> {
        let doc = self.separated(parts, |this| this.token() + this.gap(gap), write);
        // The grammar has no trailing comma in a tuple.
        if parts.is_empty() || self.at(Token::CloseParen) { doc } else { doc + self.if_broken(",") }
    }

    /// An indented `inside` between two gaps, and then the token that closes it.
    pub fn enclosed(&mut self, before: Gap, after: Gap, inside: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        indent(self.gap(before) + inside(self) + self.comments_above(true)) + self.after(after)
    }

    /// Brackets around `inside`: on one line, or each on a line of its own.
    pub fn brackets(&mut self, inside: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let open = self.token();
        if self.word().token.is_some_and(Token::is_closer) {
            return open + indent(self.comments_above(false)) + self.token();
        }
        (open + self.enclosed(Gap::Soft, Gap::Soft, inside)).group()
    }

    /// Brackets around `parts` and their commas.
    pub fn sequence<T>(&mut self, parts: &[T], write: impl Fn(&mut Self, &T) -> Doc<'a>) -> Doc<'a> {
        self.brackets(|this| this.commas(parts, Gap::Line, write))
    }

    /// What follows the head of an application: on its line, or one to a line.
    pub fn arguments<T: Copy>(&mut self, arguments: &[T], write: impl Fn(&mut Self, T) -> Doc<'a>) -> Doc<'a> {
        indent(self.each(arguments, |this, &argument| this.gap(Gap::Line) + write(this, argument))).group()
    }
}

pub fn indent(doc: Doc<'_>) -> Doc<'_> {
    let arena = doc.0;
    let level = doc.into_doc();
    let deeper = DocBuilder(arena, level.into()).nest(INDENT).into_doc();
    arena.nesting(move |present| if present < DEEPEST_INDENT { deeper } else { level })
}

/// `doc` in a form that is cheap to use in two layouts.
pub fn shared(doc: Doc<'_>) -> Doc<'_> {
    DocBuilder(doc.0, doc.into_doc().into())
}

/// `roomy` if `width` more columns fit on the line, and else `cramped`.
pub fn if_room<'a>(width: usize, roomy: Doc<'a>, cramped: Doc<'a>) -> Doc<'a> {
    let arena = roomy.0;
    let (roomy, cramped) = (roomy.into_doc(), cramped.into_doc());
    arena.column(move |column| if column + width <= WIDTH { roomy } else { cramped })
}
