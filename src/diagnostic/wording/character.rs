//! Characters that are no part of the language, above all those that word processors and PDFs put
//! in place of the real ones.

use super::Place;
use crate::diagnostic::{Code, Diagnostic};

/// The name of a look-alike, and what to type instead. An empty string means "nothing".
fn look_alike(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '“' => ("left curly quote", "\""),
        '”' => ("right curly quote", "\""),
        '„' | '‟' => ("low or reversed curly quote", "\""),
        '«' | '»' => ("angle quote", "\""),
        '″' => ("double prime", "\""),
        '‘' => ("left curly single quote", "'"),
        '’' => ("right curly single quote", "'"),
        '′' => ("prime", "'"),
        '´' => ("acute accent", "'"),
        '–' => ("en dash", "-"),
        '—' => ("em dash", "--"),
        '−' => ("minus sign", "-"),
        '‐' | '‑' | '‒' => ("typographic hyphen", "-"),
        '∸' => ("dot minus", "-"),
        '⇒' | '⟹' => ("double arrow", "->"),
        '⟶' | '➔' | '➝' | '⭢' => ("long or decorative arrow", "->"),
        '↦' => ("maps-to arrow", "->"),
        '←' | '⟵' => ("left arrow", "<-"),
        '×' => ("multiplication sign", "*"),
        '∗' | '·' | '⋅' => ("multiplication dot or asterisk", "*"),
        '÷' => ("division sign", "/"),
        '∕' | '⁄' => ("division slash", "/"),
        '≤' | '⩽' => ("less-than-or-equal sign", "<="),
        '≥' | '⩾' => ("greater-than-or-equal sign", ">="),
        '≠' => ("not-equal sign", "!="),
        '≡' => ("identical-to sign", "=="),
        '∧' => ("logical and sign", "&&"),
        '∨' => ("logical or sign", "||"),
        '¬' => ("not sign", "not "),
        '∣' | '│' => ("vertical line", "|"),
        '∷' => ("proportion sign", "::"),
        '∶' => ("ratio sign", ":"),
        '\u{37E}' => ("Greek question mark", ";"),
        '；' => ("full-width semicolon", ";"),
        '，' => ("full-width comma", ","),
        '：' => ("full-width colon", ":"),
        '＝' => ("full-width equals sign", "="),
        '（' => ("full-width bracket", "("),
        '）' => ("full-width bracket", ")"),
        '。' | '．' => ("full-width full stop", "."),
        '…' => ("ellipsis", ""),
        '\u{200B}' => ("zero-width space", ""),
        '\u{200C}' => ("zero-width non-joiner", ""),
        '\u{200D}' => ("zero-width joiner", ""),
        '\u{2060}' => ("word joiner", ""),
        '\u{FEFF}' => ("zero-width no-break space, or byte-order mark", ""),
        '\u{AD}' => ("soft hyphen", ""),
        '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => ("text direction mark", ""),
        c if c.is_control() => ("control character", ""),
        _ => return None,
    })
}

pub(super) fn word(place: Place, c: char) -> Diagnostic {
    let point = format!("U+{:04X}", c as u32);
    let Some((name, instead)) = look_alike(c) else {
        let shown = if c.is_ascii() { format!("`{c}`") } else { format!("`{c}` ({point})") };
        return place.says(Code::BadCharacter, format!("the character {shown} has no meaning here"));
    };
    let article = if name.starts_with(['a', 'e', 'i']) { "an" } else { "a" };
    let diagnostic = |advice: &str| {
        place
            .says(Code::BadCharacter, format!("found {article} {name} ({point}){advice}"))
            .here(format!("this is {article} {name}"))
            .note("Text copied from a PDF, a web page or a word processor often has such characters.")
    };
    let before = place.file.text[..place.span.start as usize].trim_end_matches([' ', '\t']);
    match c {
        '…' => return diagnostic("").help("write out what it stands for"),
        '—' if !before.is_empty() && !before.ends_with(['\n', ';']) => {
            return diagnostic("").help("type `-` to subtract, or `--` to start a comment");
        }
        _ => {}
    }
    let repair = if instead.is_empty() { "delete it".to_owned() } else { format!("type `{}` instead", instead.trim()) };
    diagnostic(&format!("; {repair}")).fix(repair, place.span, instead)
}
