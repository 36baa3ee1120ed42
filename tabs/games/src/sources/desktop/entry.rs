//! A `.desktop` file, as the Desktop Entry specification has it and as leniently as GLib reads it.

use crate::ini;
use std::collections::HashMap;
use std::path::Path;

/// The values of the main group, still escaped.
pub struct Entry<'a>(HashMap<&'a str, &'a str>);

impl<'a> Entry<'a> {
    /// `None` without a main group. Of two lines with one key, the later counts.
    pub fn parse(text: &'a str) -> Option<Self> {
        let lines = ini::lines(text).filter(|line| line.group == "Desktop Entry");
        let values: HashMap<_, _> = lines.map(|line| (line.key, line.value)).collect();
        (!values.is_empty()).then_some(Self(values))
    }

    /// `None` if empty.
    pub fn text(&self, key: &str) -> Option<String> {
        unescape(self.0.get(key)?, false).pop()
    }

    pub fn list(&self, key: &str) -> Option<Vec<String>> {
        let items = unescape(self.0.get(key)?, true);
        Some(items.iter().map(|item| item.trim().into()).collect())
    }

    pub fn flag(&self, key: &str) -> bool {
        matches!(self.0.get(key), Some(&("true" | "1")))
    }

    pub fn localised(&self, key: &str, languages: &[String]) -> Option<String> {
        let mut locales = languages.iter().flat_map(|language| locale_variants(language));
        locales.find_map(|locale| self.text(&format!("{key}[{locale}]"))).or_else(|| self.text(key))
    }

    /// The first of the `desktops` that either list names decides.
    pub fn is_shown_in(&self, desktops: &[String]) -> bool {
        let only = self.list("OnlyShowIn");
        let not = self.list("NotShowIn").unwrap_or_default();
        for desktop in desktops {
            if only.as_ref().is_some_and(|only| only.contains(desktop)) {
                return true;
            }
            if not.contains(desktop) {
                return false;
            }
        }
        only.is_none()
    }

    /// The words of `Exec`, for a launch without files. `name` and `path` are the entry's own.
    pub fn command(&self, name: &str, path: &Path) -> Result<Vec<String>, &'static str> {
        let line = self.text("Exec").ok_or("it has no Exec")?;
        // GLib takes a shell's quoting, of which the specification's is a part.
        let words = shell_words::split(&line).map_err(|_| "a quote in Exec is never closed")?;
        let mut command = Vec::new();
        for word in words {
            if word == "%i" {
                command
                    .extend(self.text("Icon").into_iter().flat_map(|icon| ["--icon".into(), icon]));
                continue;
            }
            let expanded = expand_codes(&word, name, path);
            if !expanded.is_empty() || word.is_empty() {
                command.push(expanded);
            }
        }
        if command.is_empty() { Err("its Exec is empty") } else { Ok(command) }
    }
}

/// The value, or the items of a list, without the empty ones. An unknown escape stays as it is.
fn unescape(value: &str, is_list: bool) -> Vec<String> {
    let (mut items, mut item) = (Vec::new(), String::new());
    let mut letters = value.chars();
    while let Some(letter) = letters.next() {
        match letter {
            ';' if is_list => items.push(std::mem::take(&mut item)),
            '\\' => match letters.next() {
                Some('s') => item.push(' '),
                Some('n') => item.push('\n'),
                Some('t') => item.push('\t'),
                Some('r') => item.push('\r'),
                Some('\\') => item.push('\\'),
                Some(';') if is_list => item.push(';'),
                other => item.extend(['\\'].into_iter().chain(other)),
            },
            _ => item.push(letter),
        }
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}

fn expand_codes(word: &str, name: &str, path: &Path) -> String {
    let (mut expanded, mut rest) = (String::new(), word);
    while let Some((before, after)) = rest.split_once('%') {
        expanded += before;
        let mut letters = after.chars();
        match letters.next() {
            Some('%') | None => expanded.push('%'),
            Some('c') => expanded += name,
            Some('k') => expanded += &path.to_string_lossy(),
            // No code is a digit, and links such as `a%20b` are often written unescaped.
            Some(digit @ '0'..='9') => expanded.extend(['%', digit]),
            // Files, links, and the codes that are deprecated or unknown.
            Some(_) => {}
        }
        rest = letters.as_str();
    }
    expanded + rest
}

/// For `sr_RS.UTF-8@latin`: `sr_RS@latin`, `sr_RS`, `sr@latin`, `sr`.
fn locale_variants(locale: &str) -> Vec<String> {
    let (base, modifier) = locale.split_once('@').map_or((locale, None), |(a, b)| (a, Some(b)));
    let country = base.split('.').next().unwrap_or(base);
    let language = country.split('_').next().unwrap_or(country);
    let with_modifier = |name: &str| modifier.map(|modifier| format!("{name}@{modifier}"));
    let variants = [
        with_modifier(country),
        Some(country.into()),
        with_modifier(language),
        Some(language.into()),
    ];
    variants.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_lines<T>(lines: &str, read: impl FnOnce(Entry<'_>) -> T) -> T {
        read(
            Entry::parse(&format!(
                "# A\r\n[Desktop Entry]\r\n{lines}\n[Desktop Action a]\nExec=no"
            ))
            .unwrap(),
        )
    }

    fn names(text: &str) -> Vec<String> {
        text.split_terminator(':').map(String::from).collect()
    }

    #[test]
    fn exec_is_unescaped_then_split_then_expanded() {
        for (exec, expected) in [
            (r#""a b" 'c "d"' e\\ f"#, r#"a b|c "d"|e f"#),
            (r#"a "\\$HOME \\\\ \\"x\\"" "\$y""#, r#"a|$HOME \ "x"|$y"#),
            (r"a\sb\tc", "a|b|c"),
            (r#"a %f "%U" --file=%u %d %m "" 5%%f"#, "a|--file=||5%f"),
            (r#"a %c "--title=%c" %k %i"#, "a|It's %f|--title=It's %f|/k.desktop|--icon|pick"),
            ("a link:b%20c 100%", "a|link:b%20c|100%"),
        ] {
            let command = with_lines(&format!("Exec=old\n  Exec = {exec} \nIcon=pick"), |entry| {
                entry.command("It's %f", "/k.desktop".as_ref())
            });
            assert_eq!(command.unwrap().join("|"), expected, "{exec}");
        }
        let command = |lines| with_lines(lines, |entry| entry.command("", "".as_ref()));
        assert_eq!(command("Exec=a %i"), Ok(vec!["a".into()]));
        assert!(command("Exec=a 'b").is_err() && command("Exec=%U").is_err());
    }

    #[test]
    fn a_list_may_hold_its_separator() {
        let items = with_lines(r"K=a\;b;c\\; d", |entry| entry.list("K"));
        assert_eq!(items.unwrap(), ["a;b", r"c\", "d"]);
    }

    #[test]
    fn the_closest_locale_wins() {
        let lines = "N=plain\nN[sr]=sr\nN[sr@latin]=latin\nN[sr_RS]=RS\nN[de]=de";
        for (languages, expected) in [
            ("sr_RS.UTF-8@latin", "RS"),
            ("sr_ME@latin", "latin"),
            ("sr_ME.UTF-8", "sr"),
            ("fi:de_AT:sr", "de"),
            ("C", "plain"),
        ] {
            let name = with_lines(lines, |entry| entry.localised("N", &names(languages)));
            assert_eq!(name.unwrap(), expected);
        }
    }

    #[test]
    fn the_first_named_desktop_decides() {
        for (lines, desktops, expected) in [
            ("OnlyShowIn=GNOME;", "ubuntu:GNOME", true),
            ("OnlyShowIn=GNOME;", "", false),
            ("NotShowIn=KDE;", "", true),
            ("OnlyShowIn=GNOME;\nNotShowIn=Budgie", "Budgie:GNOME", false),
        ] {
            assert_eq!(with_lines(lines, |entry| entry.is_shown_in(&names(desktops))), expected);
        }
    }
}
