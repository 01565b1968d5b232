//! Looks at eight bytes at a time. Most strings and lists are too short for a vectorised search to pay.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const LOW_BITS: u64 = 0x7F * ONES;
const HIGH_BITS: u64 = 0x80 * ONES;

/// The eight bytes from `at`, with zeros for those beyond the end.
#[inline]
fn word(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    match rest.first_chunk() {
        Some(&chunk) => u64::from_le_bytes(chunk),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The high bit of each byte that equals `byte`.
#[inline]
fn equal(word: u64, byte: u8) -> u64 {
    let difference = word ^ (u64::from(byte) * ONES);
    !(((difference & LOW_BITS) + LOW_BITS) | difference) & HIGH_BITS
}

/// The high bit of each byte that is no printable ASCII.
#[inline]
fn unprintable(word: u64) -> u64 {
    let low = word & LOW_BITS;
    let (from_space, delete) = (low + u64::from(0x80 - b' ') * ONES, low + ONES);
    (!from_space | delete | word) & HIGH_BITS
}

/// How many bytes at the start stand for themselves in a string.
#[inline]
pub fn plain_length(bytes: &[u8]) -> usize {
    let mut at = 0;
    loop {
        let word = word(bytes, at);
        let special = equal(word, b'\'') | equal(word, b'\\') | unprintable(word);
        if special != 0 {
            return at + special.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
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
    #![proptest_config(crate::testing::seeded(2000))]

    #[test]
    fn words_say_what_single_bytes_say(text in r"[0-9,.]{0,40}[ -~\x00\x1f\x7fé]{0,3}[),.1]{0,12}") {
        let bytes = text.as_bytes();
        let is_plain = |byte: &&u8| (b' '..=b'~').contains(byte) && !b"'\\".contains(byte);
        assert_eq!(plain_length(bytes), bytes.iter().take_while(is_plain).count());
        let inside = text.split_once(')').map(|(inside, _)| inside).filter(|inside| !inside.contains(['(', '\'', '/']));
        let counted = |inside: &str| {
            FlatList { length: inside.len(), commas: inside.matches(',').count(), points: inside.matches('.').count() }
        };
        assert_eq!(flat_list(bytes), inside.map(counted));
    }
}
