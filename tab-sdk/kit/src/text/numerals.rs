//! Reads the ways in which titles write a number: "7", "vii" and "seven".

/// The value of a folded word that is a number.
pub fn number(word: &str) -> Option<u32> {
    const NAMES: [&str; 10] =
        ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
    match word.as_bytes().first()? {
        b'0'..=b'9' => word.parse().ok(),
        b'i' | b'v' | b'x' => roman(word),
        _ => (1..).zip(NAMES).find(|(_, name)| *name == word).map(|(value, _)| value),
    }
}

/// Reads up to 39, since larger numerals are also words, such as "mix" and "civ".
fn roman(word: &str) -> Option<u32> {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    let tens = word.bytes().take(3).take_while(|letter| *letter == b'x').count();
    let units = UNITS.iter().position(|units| *units == &word[tens..])?;
    Some((tens * 10 + units) as u32)
}

/// Splits `text` after the digits that it starts with.
pub fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}
