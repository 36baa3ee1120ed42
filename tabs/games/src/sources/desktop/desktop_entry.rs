//! Parses a `.desktop` file by the Desktop Entry specification, as leniently as GLib does.

use crate::ini;
use std::collections::HashMap;
use std::path::Path;

/// The values of a file's main group, still escaped.
pub struct DesktopEntry<'a>(HashMap<&'a str, &'a str>);

impl<'a> DesktopEntry<'a> {
    /// Returns `None` if there is no main group. If a key is repeated, the last value wins.
    pub fn parse(text: &'a str) -> Option<Self> {
        let lines = ini::lines(text).filter(|line| line.group == "Desktop Entry");
        let values: HashMap<_, _> = lines.map(|line| (line.key, line.value)).collect();
        if values.is_empty() { None } else { Some(Self(values)) }
    }

    /// The unescaped value of `key`, or `None` if it is missing or empty.
    pub fn text(&self, key: &str) -> Option<String> {
        unescape(self.0.get(key)?, ValueType::Text).pop()
    }

    pub fn list(&self, key: &str) -> Option<Vec<String>> {
        let items = unescape(self.0.get(key)?, ValueType::List);
        Some(items.iter().map(|item| item.trim().into()).collect())
    }

    pub fn flag(&self, key: &str) -> bool {
        matches!(self.0.get(key), Some(&("true" | "1")))
    }

    pub fn localised(&self, key: &str, languages: &[String]) -> Option<String> {
        let mut locales = languages.iter().flat_map(|language| locale_variants(language));
        locales.find_map(|locale| self.text(&format!("{key}[{locale}]"))).or_else(|| self.text(key))
    }

    /// Applies `OnlyShowIn` and `NotShowIn`. The first of `desktops` that is in either list
    /// decides.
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

    /// The words of `Exec`, for a launch without file arguments. The entry's `name` and `path` fill
    /// in `%c` and `%k`.
    pub fn command(&self, name: &str, path: &Path) -> Result<Vec<String>, &'static str> {
        let line = self.text("Exec").ok_or("it has no Exec")?;
        // GLib accepts a shell's quoting, which is a superset of the specification's.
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

#[derive(PartialEq)]
enum ValueType {
    Text,
    List,
}

/// Unescapes a value, or the items of a list, and drops empty ones. An unknown escape is kept.
fn unescape(value: &str, value_type: ValueType) -> Vec<String> {
    let is_list = value_type == ValueType::List;
    let mut items = Vec::new();
    let mut item = String::new();
    let mut characters = value.chars();
    while let Some(character) = characters.next() {
        match character {
            ';' if is_list => items.push(std::mem::take(&mut item)),
            '\\' => match characters.next() {
                Some('s') => item.push(' '),
                Some('n') => item.push('\n'),
                Some('t') => item.push('\t'),
                Some('r') => item.push('\r'),
                Some('\\') => item.push('\\'),
                Some(';') if is_list => item.push(';'),
                other => item.extend(['\\'].into_iter().chain(other)),
            },
            _ => item.push(character),
        }
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}

fn expand_codes(word: &str, name: &str, path: &Path) -> String {
    let mut expanded = String::new();
    let mut rest = word;
    while let Some((before, after)) = rest.split_once('%') {
        expanded += before;
        let mut characters = after.chars();
        match characters.next() {
            Some('%') | None => expanded.push('%'),
            Some('c') => expanded += name,
            Some('k') => expanded += &path.to_string_lossy(),
            // No field code is a digit, and links such as `a%20b` are often written unescaped.
            Some(digit @ '0'..='9') => expanded.extend(['%', digit]),
            // Drop the codes for files and URLs, and those that are deprecated or unknown.
            Some(_) => {}
        }
        rest = characters.as_str();
    }
    expanded + rest
}

/// The locales to try, in order. For `sr_RS.UTF-8@latin` they are `sr_RS@latin`, `sr_RS`,
/// `sr@latin` and `sr`.
fn locale_variants(locale: &str) -> Vec<String> {
    let (base, modifier) = match locale.split_once('@') {
        Some((base, modifier)) => (base, Some(modifier)),
        None => (locale, None),
    };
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

    fn with_lines<T>(lines: &str, read: impl FnOnce(DesktopEntry<'_>) -> T) -> T {
        read(
            DesktopEntry::parse(&format!(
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
