//! GlobalIds: 128 bits as 22 digits of IFC's own base 64.

use uuid::Uuid;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

pub fn is_digit(c: char) -> bool {
    c.is_ascii_alphanumeric() | (c == '_') | (c == '$')
}

pub fn is_valid(text: &str) -> bool {
    text.len() == 22
        && text.starts_with(['0', '1', '2', '3'])
        && text.bytes().fold(true, |all, byte| all & is_digit(byte.into()))
}

pub fn fresh() -> String {
    compress(Uuid::new_v4())
}

pub fn from_random_bytes(bytes: [u8; 16]) -> String {
    compress(uuid::Builder::from_random_bytes(bytes).into_uuid())
}

/// The GlobalId for a UUID in any of its usual spellings.
pub fn from_uuid(text: &str) -> Option<String> {
    Uuid::try_parse(text.trim()).ok().map(compress)
}

fn compress(uuid: Uuid) -> String {
    (0..22).rev().map(|digit| char::from(DIGITS[(uuid.as_u128() >> (6 * digit) & 63) as usize])).collect()
}

#[test]
fn uuids_compress() {
    assert_eq!(from_uuid("ffffffff-ffff-ffff-ffff-ffffffffffff").unwrap(), format!("3{}", "$".repeat(21)));
    assert_eq!(from_uuid("{00000000-0000-0000-0000-000000000041}").unwrap(), format!("{}11", "0".repeat(20)));
    assert!(is_valid(&fresh()));
}
