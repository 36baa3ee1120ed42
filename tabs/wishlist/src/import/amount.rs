//! Parses prices as people write them: `19,99 €`, `$1,299.50`, `1 299,5 zł`.

use rust_decimal::Decimal;

use super::cells::{Ambiguity, ValueError};
use crate::model::{Currency, CurrencySign};
use crate::text::{normalize_nfkc, quoted};

/// The character that separates the whole amount from the cents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    /// 1,299.50
    Point,
    /// 1.299,50
    Comma,
}

impl DecimalMark {
    fn from_char(mark: char) -> Self {
        if mark == '.' { Self::Point } else { Self::Comma }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// Information for parsing a price that comes from outside its text.
#[derive(Clone, Copy, Default)]
pub struct PriceContext {
    /// The currency given for this price, which its sign must not contradict.
    pub stated: Option<Currency>,
    /// The currency of prices that have none.
    pub fallback: Option<Currency>,
    /// The currency of the user's country, which a shared sign such as `$` may stand for.
    pub local: Option<Currency>,
    /// The decimal mark for an ambiguous number such as `1,299`.
    pub mark: Option<DecimalMark>,
}

/// A price split into its number and the text on either side.
struct PriceText {
    number: String,
    signs: [String; 2],
}

impl PriceText {
    fn split(text: &str) -> Option<Self> {
        let text = normalize_nfkc(text);
        let mut start = text.find(|c: char| c.is_ascii_digit())?;
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        // The point belongs to the number in `.99`, but not in `kr.99`.
        let before = text[..start].strip_suffix(['.', ',']);
        if before.is_some_and(|before| !before.ends_with(char::is_alphabetic)) {
            start -= 1;
        }
        // `20,-` is a whole amount.
        let after = text[end..]
            .strip_prefix([',', '.'])
            .map_or(&text[end..], |rest| rest.trim_start_matches(['-', '–']));
        Some(Self {
            number: text[start..end].to_owned(),
            signs: [&text[..start], after].map(|sign| sign.trim().to_owned()),
        })
    }

    /// The decimal mark, if the number itself determines it.
    fn mark(&self) -> Option<DecimalMark> {
        let at = self.number.rfind(['.', ','])?;
        let whole = &self.number[..at];
        let fraction = &self.number[at + 1..];
        let last = char::from(self.number.as_bytes()[at]);
        let could_group = fraction.len() == 3
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.bytes().all(|it| it.is_ascii_digit());
        if whole.contains(last) {
            Some(DecimalMark::from_char(last).other())
        } else if could_group {
            None
        } else {
            Some(DecimalMark::from_char(last))
        }
    }

    /// The decimal mark, if the currency's conventions determine it.
    fn customary_mark(&self, currency: Option<Currency>) -> Option<DecimalMark> {
        let last = self.number.chars().rfind(|c| matches!(c, '.' | ','));
        match last {
            None => Some(DecimalMark::Point),
            Some(last) if currency.and_then(Currency::exponent) == Some(0) => {
                Some(DecimalMark::from_char(last).other())
            }
            Some(',') if self.signs[0].ends_with(['$', '£']) && currency != Some(Currency::BRL) => {
                Some(DecimalMark::Point)
            }
            Some(_) => None,
        }
    }

    fn value(&self, mark: DecimalMark) -> Option<Decimal> {
        let (mark, group) = match mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        if self.number.contains(['e', 'E']) {
            return Decimal::from_scientific(&self.number.replace(mark, ".")).ok();
        }
        let (whole, fraction) = self.number.split_once(mark).unwrap_or((&self.number, ""));
        let groups: Vec<_> = whole.split([group, ' ', '\'', '’']).collect();
        // Indian numbering has groups of two before the last group.
        let well_grouped = match groups.as_slice() {
            [_, middle @ .., last] => {
                last.len() == 3 && middle.iter().all(|it| (2..=3).contains(&it.len()))
            }
            _ => true,
        };
        let digits = format!("0{}.{fraction}0", groups.concat());
        let plain = digits.chars().all(|c| c.is_ascii_digit() || c == '.');
        if !well_grouped || !plain {
            return None;
        }
        Decimal::from_str_exact(&digits).ok()
    }

    fn currency(&self, text: &str, context: PriceContext) -> Result<Option<Currency>, ValueError> {
        let mut currency = context.stated;
        // In `$5 CAD` the code is more specific than the sign, so it is read first.
        let signs = self.signs.iter().filter(|it| !it.is_empty());
        let signs: Option<Vec<_>> = signs.map(|sign| CurrencySign::find(sign)).collect();
        let mut signs = signs.ok_or_else(|| not_a_price(text))?;
        signs.sort_by_key(|sign| sign.currencies().len());
        for sign in signs {
            currency = match currency {
                Some(currency) if !sign.currencies().contains(&currency) => {
                    let text = quoted(text);
                    let code = currency.code();
                    let message = format!(
                        "{text} is not in {code}, the currency given for it. Change one of them."
                    );
                    return Err(message.into());
                }
                Some(currency) => Some(currency),
                None => {
                    Some(sign.resolve(&[context.fallback, context.local]).map_err(|message| {
                        ValueError { message, ambiguity: Some(Ambiguity::Currency) }
                    })?)
                }
            };
        }
        Ok(currency.or(context.fallback))
    }
}

fn not_a_price(text: &str) -> ValueError {
    let text = quoted(text);
    format!("{text} is not a price. Write an amount such as 19.99 or 19,99 €.").into()
}

/// The decimal mark that a price's own text determines, if any.
pub fn unambiguous_mark(text: &str) -> Option<DecimalMark> {
    PriceText::split(text)?.mark()
}

pub fn parse(text: &str, context: PriceContext) -> Result<(Decimal, Option<Currency>), ValueError> {
    if text.eq_ignore_ascii_case("free") {
        return Ok((Decimal::ZERO, context.stated.or(context.fallback)));
    }
    let price_text = PriceText::split(text).ok_or_else(|| not_a_price(text))?;
    let currency = price_text.currency(text, context)?;
    let mark = price_text.mark().or(price_text.customary_mark(currency)).or(context.mark);
    let value = |mark| price_text.value(mark).ok_or_else(|| not_a_price(text));
    match mark {
        Some(mark) => Ok((value(mark)?, currency)),
        None => Err(ValueError {
            message: format!(
                "{} is ambiguous: it may mean {} or {}. Write it with two decimals.",
                quoted(text),
                value(DecimalMark::Point)?.normalize(),
                value(DecimalMark::Comma)?.normalize(),
            ),
            ambiguity: Some(Ambiguity::DecimalMark),
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, context: PriceContext) -> String {
        match parse(text, context) {
            Ok((amount, currency)) => {
                let code = currency.map_or("-", |currency| currency.code());
                format!("{} {code}", amount.normalize())
            }
            Err(error) => error.message,
        }
    }

    #[test]
    fn the_usual_spellings_are_read() {
        for (text, expected) in [
            ("19,99 €", "19.99 EUR"),
            ("$1,299.50", "1299.5 USD"),
            ("1.299,50\u{a0}EUR", "1299.5 EUR"),
            ("1\u{202f}299,5 zł", "1299.5 PLN"),
            ("CHF 1'299.50", "1299.5 CHF"),
            ("₹1,29,999", "129999 INR"),
            ("¥1,980", "1980 JPY"),
            ("£1,299", "1299 GBP"),
            ("$5 CAD", "5 CAD"),
            ("20,- €", "20 EUR"),
            ("$.99", "0.99 USD"),
            ("0.125", "0.125 -"),
            ("１２．５", "12.5 -"),
            ("4.99E+00", "4.99 -"),
            ("Free", "0 -"),
        ] {
            assert_eq!(read(text, PriceContext::default()), expected, "{text}");
        }
    }

    #[test]
    fn text_that_is_not_a_price_is_quoted_in_the_error() {
        for text in ["cheap", "-5", "about 5", "5-10", "1,2,3", "5 10", "50%", "1_0", "1e999"] {
            let message = read(text, PriceContext::default());
            assert!(message.contains(&format!("“{text}” is not a price")), "{message}");
        }
    }

    #[test]
    fn context_resolves_ambiguous_prices() {
        let mut context = PriceContext::default();
        assert!(read("1,299", context).contains("1299 or 1.299"));
        assert!(read("99 kr", context).contains("SEK, NOK"));
        context.mark = Some(DecimalMark::Point);
        assert_eq!(read("1,299", context), "1299 -");
        context.stated = Some(Currency::NOK);
        assert_eq!(read("99 kr", context), "99 NOK");
        assert!(read("5 €", context).contains("not in NOK"));
    }
}
