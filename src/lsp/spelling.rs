//! URIs as the client spells them. Some editors leave characters such as `[` and `|` raw, which
//! `lsp_types` refuses. So they are escaped on the way in, and put back on the way out.

use lsp_types::Uri;
use percent_encoding::percent_encode_byte;
use rustc_hash::FxHashMap;
use serde_json::Value;

/// The client's spelling of each document's URI that had to be escaped, by the escaped form.
#[derive(Default)]
pub struct Spellings(FxHashMap<String, String>);

impl Spellings {
    pub fn escape(&mut self, message: &mut Value) {
        if let Some(uri) = message["params"]["textDocument"]["uri"].as_str() {
            match escaped(uri) {
                Some(strict) => self.0.insert(strict, uri.to_owned()),
                None => self.0.remove(uri),
            };
        }
        respell(message, &escaped);
    }

    pub fn restore(&self, message: &mut Value) {
        if !self.0.is_empty() {
            respell(message, &|uri| self.0.get(uri).cloned());
        }
    }
}

/// `None` if `uri` is well-formed as it is.
fn escaped(uri: &str) -> Option<String> {
    uri.parse::<Uri>().err()?;
    let starts_escape =
        |at: usize| uri.as_bytes().get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
    let mut strict = String::new();
    for (at, byte) in uri.bytes().enumerate() {
        if byte.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/".contains(&byte) || (byte == b'%' && starts_escape(at))
        {
            strict.push(byte.into());
        } else {
            strict.push_str(percent_encode_byte(byte));
        }
    }
    Some(strict)
}

/// URIs are the values of `uri`, and the keys of an edit's `changes`.
fn respell(json: &mut Value, spelling: &dyn Fn(&str) -> Option<String>) {
    let respelled = |uri: String| spelling(&uri).unwrap_or(uri);
    match json {
        Value::Array(elements) => elements.iter_mut().for_each(|element| respell(element, spelling)),
        Value::Object(fields) => {
            for (key, value) in fields {
                match (key.as_str(), value) {
                    ("uri", Value::String(uri)) => *uri = respelled(std::mem::take(uri)),
                    ("changes", Value::Object(files)) => {
                        *files =
                            std::mem::take(files).into_iter().map(|(uri, edits)| (respelled(uri), edits)).collect();
                    }
                    (_, other) => respell(other, spelling),
                }
            }
        }
        _ => {}
    }
}
