//! Looks at eight bytes at a time. Most strings and lists are too short for a vectorised search to pay.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const LOW_BITS: u64 = 0x7F * ONES;
const HIGH_BITS: u64 = 0x80 * ONES;

/// The eight bytes from `at`, with zeros for those beyond the end.
#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    match bytes.get(at..).and_then(<[u8]>::first_chunk) {
        Some(&chunk) => u64::from_le_bytes(chunk),
        None => last_word(bytes, at),
    }
}

#[inline]
fn last_word(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    match bytes.last_chunk() {
        Some(&chunk) if !rest.is_empty() => u64::from_le_bytes(chunk) >> (64 - 8 * rest.len()),
        _ => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The high bit of each byte that equals `byte`.
#[inline]
fn equal(word: u64, byte: u8) -> u64 {
    let difference = word ^ (u64::from(byte) * ONES);
    !(((difference & LOW_BITS) + LOW_BITS) | difference) & HIGH_BITS
}

/// Where the bytes from `at` that stand for themselves in a string end.
#[inline]
pub fn plain_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        let word = word(bytes, at);
        // Each term sets the high bit of such a byte. A borrow or carry spoils only bytes after the first of them.
        let is = |byte: u8| (word ^ (u64::from(byte) * ONES)).wrapping_sub(ONES);
        let (control, delete) = (word.wrapping_sub(u64::from(b' ') * ONES), word.wrapping_add(ONES));
        let special = (is(b'\'') | is(b'\\') | control | delete | word) & HIGH_BITS;
        if special != 0 {
            return at + special.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
}

/// Where the letters, digits and underscores from `at` end.
#[inline]
pub fn word_end(bytes: &[u8], mut at: usize) -> usize {
    static IN_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 128 {
            table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
            byte += 1;
        }
        table
    };
    while bytes.get(at).is_some_and(|&byte| IN_WORD[usize::from(byte)]) {
        at += 1;
    }
    at
}

/// The first `(` from `start`, if it is no further off than an entity's name is long.
#[inline]
pub fn near_parenthesis(bytes: &[u8], start: usize) -> Option<usize> {
    const LONGEST_NAME: usize = 64;
    let mut at = start;
    while at < start + LONGEST_NAME {
        let found = equal(word(bytes, at), b'(');
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    None
}

/// How many bytes at the start of a word are digits.
#[inline(always)]
fn digit_count(word: u64) -> usize {
    let values = word ^ (u64::from(b'0') * ONES);
    let above_nine = (values.wrapping_add(0x76 * ONES) | values) & HIGH_BITS;
    above_nine.trailing_zeros() as usize / 8
}

/// Where the digits from `at` end.
#[inline(always)]
pub fn digits_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        let count = digit_count(word(bytes, at));
        at += count;
        if count < 8 {
            return at;
        }
    }
}

/// The value of the first `count` digits of a word, from 1 to 8. Each step joins neighbouring groups of digits.
#[inline(always)]
fn digits_value(word: u64, count: usize) -> u64 {
    let singles = (word & (0x0F * ONES)) << (64 - 8 * count);
    let pairs = (singles * 10 + (singles >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xFFFF_FFFF
}

/// The id that stands at `at` with its `#`, and where it ends.
#[inline(always)]
pub fn id_at(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    if bytes.get(at) != Some(&b'#') {
        return None;
    }
    let start = at + 1;
    let digits = word(bytes, start);
    match digit_count(digits) {
        0 => None,
        8 => long_id(bytes, start),
        count => Some((digits_value(digits, count), start + count)),
    }
}

fn long_id(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let end = digits_end(bytes, start);
    let id = str::from_utf8(&bytes[start..end]).ok()?.parse().ok()?;
    Some((id, end))
}

/// What a short list without lists, strings or comments in it has before its `)`.
#[derive(Debug, PartialEq)]
pub struct FlatList {
    pub length: usize,
    pub commas: usize,
    pub points: usize,
}

/// `bytes` follow the opening parenthesis.
#[inline]
pub fn flat_list(bytes: &[u8]) -> Option<FlatList> {
    /// A count then fits in one byte.
    const MAX_LENGTH: usize = 248;
    let sum = |counts: u64| (counts.wrapping_mul(ONES) >> 56) as usize;
    let (mut commas, mut points) = (0, 0);
    for at in (0..bytes.len().min(MAX_LENGTH)).step_by(8) {
        let word = word(bytes, at);
        let closing = equal(word, b')');
        let inside = closing.wrapping_sub(1) & !closing;
        if (equal(word, b'(') | equal(word, b'\'') | equal(word, b'/')) & inside != 0 {
            return None;
        }
        commas += (equal(word, b',') & inside) >> 7;
        points += (equal(word, b'.') & inside) >> 7;
        if closing != 0 {
            let length = at + closing.trailing_zeros() as usize / 8;
            return Some(FlatList { length, commas: sum(commas), points: sum(points) });
        }
    }
    None
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::text::testing::seeded(2000))]

    #[test]
    fn words_say_what_single_bytes_say(text in r"[0-9,.]{0,40}[ -~\x00\x1f\x7fé]{0,3}[),.1]{0,12}") {
        let bytes = text.as_bytes();
        let is_plain = |byte: &&u8| (b' '..=b'~').contains(byte) && !b"'\\".contains(byte);
        assert_eq!(plain_end(bytes, 0), bytes.iter().take_while(is_plain).count());
        let inside = text.split_once(')').map(|(inside, _)| inside).filter(|inside| !inside.contains(['(', '\'', '/']));
        let counted = |inside: &str| {
            FlatList { length: inside.len(), commas: inside.matches(',').count(), points: inside.matches('.').count() }
        };
        assert_eq!(flat_list(bytes), inside.map(counted));
    }

    #[test]
    fn ids_are_read_as_numbers_are(before in "[ -~]{0,9}", digits in "[0-9]{0,21}", after in "([,)/:é].{0,9})?") {
        let text = format!("{before}#{digits}{after}");
        let expected = digits.parse().ok().map(|id| (id, text.len() - after.len()));
        assert_eq!(id_at(text.as_bytes(), before.len()), expected);
        assert_eq!(id_at(text.as_bytes(), text.len()), None);
    }
}
