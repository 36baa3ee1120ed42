//! Splits and joins command lines with this system's quoting rules. Nothing is expanded.

/// The error for a quote that is never closed.
#[derive(Debug, PartialEq, Eq)]
pub struct UnclosedQuote;

/// Splits a typed command line at spaces outside quotes.
pub fn split_command(line: &str) -> Result<Vec<String>, UnclosedQuote> {
    if !cfg!(windows) {
        return shell_words::split(line).map_err(|_| UnclosedQuote);
    }
    let (words, is_closed) = split_as_windows(line);
    if is_closed { Ok(words) } else { Err(UnclosedQuote) }
}

/// The inverse of [`split_command`].
pub fn join_command(command: &[String]) -> String {
    if cfg!(windows) { join_as_windows(command) } else { shell_words::join(command) }
}

/// Splits the arguments that a Windows launcher or shortcut has stored as one string.
pub fn windows_arguments(line: &str) -> Vec<String> {
    split_as_windows(line).0
}

/// Splits by Microsoft's rules: backslashes are literal unless a quote follows them, and two quotes
/// inside quotes give one quote. Also returns whether the last quote was closed.
fn split_as_windows(line: &str) -> (Vec<String>, bool) {
    let mut words = Vec::new();
    let mut word = None::<String>;
    let mut is_quoted = false;
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        if matches!(character, ' ' | '\t') && !is_quoted {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match character {
            '\\' => {
                let run = 1 + std::iter::from_fn(|| characters.next_if_eq(&'\\')).count();
                let escapes = characters.peek() == Some(&'"');
                *word += &r"\".repeat(if escapes { run / 2 } else { run });
                if escapes && run % 2 == 1 {
                    word.extend(characters.next());
                }
            }
            '"' if is_quoted && characters.peek() == Some(&'"') => word.extend(characters.next()),
            '"' => is_quoted = !is_quoted,
            _ => word.push(character),
        }
    }
    words.extend(word);
    (words, !is_quoted)
}

fn join_as_windows(command: &[String]) -> String {
    let quote = |word: &String| {
        if !word.is_empty() && !word.contains([' ', '\t', '"']) {
            return word.clone();
        }
        let double_last_backslashes =
            |piece: &str| format!("{piece}{}", &piece[piece.trim_end_matches('\\').len()..]);
        format!("\"{}\"", Vec::from_iter(word.split('"').map(double_last_backslashes)).join("\\\""))
    };
    Vec::from_iter(command.iter().map(quote)).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{prelude::*, test_runner::RngSeed};

    /// All but the last are the cases of Microsoft's "Parsing C command-line arguments".
    #[test]
    fn lines_are_split_as_microsoft_documents() {
        for (line, words) in [
            (r#""a b c" d e"#, &["a b c", "d", "e"][..]),
            (r#""ab\"c" "\\" d"#, &["ab\"c", r"\", "d"]),
            (r#"a\\\b d"e f"g h"#, &[r"a\\\b", "de fg", "h"]),
            (r#"a\\\"b c d"#, &[r#"a\"b"#, "c", "d"]),
            (r#"a\\\\"b c" d e"#, &[r"a\\b c", "d", "e"]),
            (r#"a"b"" c d"#, &["ab\" c d"]),
            (r#"C:\Baldur's\a.exe \\nas\#1 """#, &[r"C:\Baldur's\a.exe", r"\\nas\#1", ""]),
        ] {
            assert_eq!(windows_arguments(line), words, "{line}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_words_survive_joining(words in prop::collection::vec(r#"[a\\" \t'é]{0,6}"#, 0..4)) {
            prop_assert_eq!(split_as_windows(&join_as_windows(&words)), (words, true));
        }
    }
}
