//! Exact amounts and their currencies.

pub use iso_currency::Currency;
use rust_decimal::Decimal;
use std::fmt;
use unicode_normalization::UnicodeNormalization as _;

use crate::text::quoted;

/// An amount in a currency. It has no ordering, because different currencies cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Money {
    pub amount: Decimal,
    pub currency: Currency,
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = pad_decimals(self.amount, Some(self.currency));
        write!(f, "{amount} {}", self.currency.code())
    }
}

/// Pads an amount to the currency's usual decimals, so that `12` and `12.0` are stored alike.
pub fn pad_decimals(amount: Decimal, currency: Option<Currency>) -> Decimal {
    let mut amount = amount.normalize();
    let usual = currency.and_then(Currency::exponent).unwrap_or(2);
    amount.rescale(amount.scale().max(usual.into()));
    amount
}

/// Formats an amount so that an import cannot misread it. The point in `1.250` could separate
/// thousands, so that amount is written as `1.2500`.
pub fn format_unambiguous(amount: Decimal) -> String {
    let padding = if amount.scale() == 3 { "0" } else { "" };
    format!("{amount}{padding}")
}

/// The currencies that a sign or code may stand for. The first is the default.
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
        // Several countries write "kr", and none of them is the obvious default.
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
