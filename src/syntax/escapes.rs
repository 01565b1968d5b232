//! The quick way through strings as exporters write them: printable ASCII, `\X\E9` and `\X2\00E9\X0\`, without a flaw.
//! Whatever else a string holds is left to [`super::strings`] and the lexer.

use super::scan::plain_end;

/// Where the usual text from `at` ends.
#[inline]
pub fn usual_end(bytes: &[u8], at: usize) -> usize {
    let mut end = plain_end(bytes, at);
    while bytes.get(end) == Some(&b'\\')
        && let Some(length) = escape(&bytes[end..], |_| {})
    {
        end = plain_end(bytes, end + length);
    }
    end
}

/// The usual text from `at`, decoded, and where it ends.
pub fn decode_usual(text: &str, mut at: usize) -> (String, usize) {
    /// Most names fit, and glibc has such pieces at hand.
    const USUAL_LENGTH: usize = 64;
    let mut decoded = String::with_capacity(USUAL_LENGTH);
    loop {
        let end = plain_end(text.as_bytes(), at);
        decoded.push_str(&text[at..end]);
        let length_before = decoded.len();
        let Some(length) = escape(&text.as_bytes()[end..], |character| decoded.push(character)) else {
            decoded.truncate(length_before);
            return (decoded, end);
        };
        at = end + length;
    }
}

/// The length of the escape that `bytes` start with. `take` gets its characters, even if it then proves unusual.
#[inline]
fn escape(bytes: &[u8], mut take: impl FnMut(char)) -> Option<usize> {
    if let [b'\\', b'X', b'\\', high, low, ..] = *bytes {
        take(character([high, low])?);
        return Some(5);
    }
    let mut rest = bytes.strip_prefix(br"\X2\")?;
    loop {
        let (&digits, after) = rest.split_first_chunk::<4>()?;
        take(character(digits)?);
        if let Some(after) = after.strip_prefix(br"\X0\") {
            return Some(bytes.len() - after.len());
        }
        rest = after;
    }
}

/// `None` for digits in lower case, and for half of a surrogate pair.
#[inline]
fn character<const N: usize>(digits: [u8; N]) -> Option<char> {
    let mut code = 0;
    for digit in digits {
        let value = match digit {
            b'0'..=b'9' => digit - b'0',
            b'A'..=b'F' => digit - b'A' + 10,
            _ => return None,
        };
        code = code << 4 | u32::from(value);
    }
    char::from_u32(code)
}
