//! Exact amounts and their currencies.

pub use iso_currency::Currency;
use rust_decimal::Decimal;
use std::fmt;
use unicode_normalization::UnicodeNormalization as _;

use crate::text::quoted;

/// An amount in a currency. It has no ordering, because two currencies do not compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Money {
    pub amount: Decimal,
    pub currency: Currency,
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = padded(self.amount, Some(self.currency));
        write!(f, "{amount} {}", self.currency.code())
    }
}

/// The same value with the currency's usual decimals, so that `12` and `12.0` are stored alike.
pub fn padded(amount: Decimal, currency: Option<Currency>) -> Decimal {
    let mut amount = amount.normalize();
    let usual = currency.and_then(Currency::exponent).unwrap_or(2);
    amount.rescale(amount.scale().max(usual.into()));
    amount
}

/// An amount in digits that read back as itself: `1.250` could be over a thousand, `1.2500` cannot.
pub fn unambiguous(amount: Decimal) -> String {
    let padding = if amount.scale() == 3 { "0" } else { "" };
    format!("{amount}{padding}")
}

/// The currencies that a sign may stand for. The first is meant unless something says otherwise.
pub fn currencies_for(sign: &str) -> Vec<Currency> {
    use Currency::*;
    let sign: String = sign.nfkc().flat_map(char::to_uppercase).collect();
    let known: &[Currency] = match sign.trim().trim_end_matches('.') {
        "$" | "DOLLAR" | "DOLLARS" => &[USD, CAD, AUD, NZD, MXN, SGD, HKD, TWD, ARS, CLP, COP, UYU],
        "¥" => &[JPY, CNY],
        "KR" => &[SEK, NOK, DKK, ISK],
        "€" | "EURO" | "EUROS" => &[EUR],
        "£" | "POUND" | "POUNDS" => &[GBP],
        "US$" | "$US" => &[USD],
        "C$" | "CA$" | "CDN$" => &[CAD],
        "A$" | "AU$" => &[AUD],
        "NZ$" => &[NZD],
        "MEX$" | "MX$" => &[MXN],
        "S$" => &[SGD],
        "HK$" => &[HKD],
        "NT$" => &[TWD],
        "R$" => &[BRL],
        "円" | "YEN" => &[JPY],
        "元" | "RMB" => &[CNY],
        "₩" | "원" => &[KRW],
        "₽" | "РУБ" => &[RUB],
        "₴" | "ГРН" => &[UAH],
        "₹" => &[INR],
        "₺" | "TL" => &[TRY],
        "₪" => &[ILS],
        "₫" => &[VND],
        "₱" => &[PHP],
        "₸" => &[KZT],
        "฿" => &[THB],
        "ZŁ" => &[PLN],
        "KČ" => &[CZK],
        "FT" => &[HUF],
        "RP" => &[IDR],
        "RM" => &[MYR],
        code => return Currency::from_code(code).into_iter().collect(),
    };
    known.to_vec()
}

/// Reads a currency's code or sign.
pub fn parse_currency(text: &str) -> Result<Currency, String> {
    match currencies_for(text).first() {
        // No one country's crown is the usual meaning.
        Some(Currency::SEK) if !text.to_uppercase().contains("SEK") => {
            Err(format!("{} is ambiguous. Write SEK, NOK, DKK or ISK.", quoted(text)))
        }
        Some(currency) => Ok(*currency),
        None => Err(format!(
            "{} is not a currency. Write a three-letter code such as EUR or USD.",
            quoted(text)
        )),
    }
}
