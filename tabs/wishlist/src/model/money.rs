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

/// A currency's code or sign, as the user wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurrencySign {
    Certain(Currency),
    /// A sign that several currencies share. The first is the default.
    Shared(&'static [Currency]),
    /// "kr", which several currencies share, with no obvious default.
    Crown,
}

impl CurrencySign {
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::find(text).ok_or_else(|| {
            let text = quoted(text);
            format!("{text} is not a currency. Write a three-letter code such as EUR or USD.")
        })
    }

    pub fn find(text: &str) -> Option<Self> {
        use Currency::*;
        let sign: String = text.nfkc().flat_map(char::to_uppercase).collect();
        Some(match sign.trim().trim_end_matches('.') {
            "$" | "DOLLAR" | "DOLLARS" => {
                Self::Shared(&[USD, CAD, AUD, NZD, MXN, SGD, HKD, TWD, ARS, CLP, COP, UYU])
            }
            "¥" => Self::Shared(&[JPY, CNY]),
            "元" => Self::Shared(&[CNY, TWD, HKD]),
            "£" | "POUND" | "POUNDS" => Self::Shared(&[GBP, EGP]),
            "KR" => Self::Crown,
            "€" | "EURO" | "EUROS" => Self::Certain(EUR),
            "US$" | "$US" => Self::Certain(USD),
            "C$" | "CA$" | "CDN$" => Self::Certain(CAD),
            "A$" | "AU$" => Self::Certain(AUD),
            "NZ$" => Self::Certain(NZD),
            "MEX$" | "MX$" => Self::Certain(MXN),
            "S$" => Self::Certain(SGD),
            "HK$" => Self::Certain(HKD),
            "NT$" => Self::Certain(TWD),
            "R$" => Self::Certain(BRL),
            "円" | "YEN" => Self::Certain(JPY),
            "RMB" => Self::Certain(CNY),
            "₩" | "원" => Self::Certain(KRW),
            "₽" | "РУБ" => Self::Certain(RUB),
            "₴" | "ГРН" => Self::Certain(UAH),
            "₹" => Self::Certain(INR),
            "₺" | "TL" => Self::Certain(TRY),
            "₪" => Self::Certain(ILS),
            "₫" => Self::Certain(VND),
            "₱" => Self::Certain(PHP),
            "₸" => Self::Certain(KZT),
            "฿" => Self::Certain(THB),
            "ZŁ" => Self::Certain(PLN),
            "KČ" => Self::Certain(CZK),
            "FT" => Self::Certain(HUF),
            "LEI" => Self::Certain(RON),
            "RP" => Self::Certain(IDR),
            "RM" => Self::Certain(MYR),
            code => Self::Certain(Currency::from_code(code)?),
        })
    }

    /// The currencies that the sign may stand for.
    pub fn currencies(&self) -> &[Currency] {
        match self {
            Self::Certain(currency) => std::slice::from_ref(currency),
            Self::Shared(currencies) => currencies,
            Self::Crown => &[Currency::SEK, Currency::NOK, Currency::DKK, Currency::ISK],
        }
    }

    /// The first of the `preferred` currencies that has this sign, or else the sign's default.
    pub fn resolve(self, preferred: &[Option<Currency>]) -> Result<Currency, String> {
        let currencies = self.currencies();
        match preferred.iter().flatten().find(|it| currencies.contains(it)) {
            Some(currency) => Ok(*currency),
            None if self == Self::Crown => {
                Err("“kr” is ambiguous. Write SEK, NOK, DKK or ISK.".to_owned())
            }
            None => Ok(currencies[0]),
        }
    }
}

/// Reads a currency's code or sign. See [`CurrencySign::resolve`] for `preferred`.
pub fn parse_currency(text: &str, preferred: &[Option<Currency>]) -> Result<Currency, String> {
    CurrencySign::parse(text)?.resolve(preferred)
}
