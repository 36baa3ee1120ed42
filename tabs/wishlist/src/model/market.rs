//! The currencies of the user's country, and whether a target can be compared with its prices.

use iso_currency::Country;
use std::fmt;

use super::Currency::{self, *};
use super::Wish;
use crate::text::format_count;

const STEAM_CURRENCIES: [Currency; 36] = [
    AED, AUD, BRL, CAD, CHF, CLP, CNY, COP, CRC, EUR, GBP, HKD, IDR, ILS, INR, JPY, KRW, KWD, KZT,
    MXN, MYR, NOK, NZD, PEN, PHP, PLN, QAR, RUB, SAR, SGD, THB, TWD, UAH, UYU, VND, ZAR,
];
/// The countries in which Steam charges euros, although they have their own currency.
const STEAM_EURO_COUNTRIES: [&str; 9] = ["AL", "BA", "CZ", "DK", "HU", "MK", "RO", "RS", "SE"];
const GOG_CURRENCIES: [Currency; 16] =
    [AUD, BRL, CAD, CHF, CNY, CZK, DKK, EUR, GBP, HUF, NOK, PLN, RON, SEK, TRY, ZAR];

/// The currencies that matter in the user's country. All are `None` until a country is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Market {
    /// The currency that a shared sign such as `$` stands for.
    pub local: Option<Currency>,
    pub steam: Option<Currency>,
    /// `None` while GOG is not asked.
    pub gog: Option<Currency>,
}

impl Market {
    /// `country` is an ISO 3166 code such as `DE`.
    pub fn in_country(country: &str) -> Self {
        let own = country.parse::<Country>().map(Currency::from_country).unwrap_or_default();
        let accepted = |list: &[Currency]| own.iter().copied().find(|it| list.contains(it));
        let steam_default = if STEAM_EURO_COUNTRIES.contains(&country) { EUR } else { USD };
        let steam = accepted(&STEAM_CURRENCIES);
        Self {
            // Argentina writes its peso as `$`, but games are sold there in US dollars.
            local: steam.or(own.first().copied()).filter(|it| *it != ARS),
            steam: Some(steam.unwrap_or(steam_default)),
            gog: Some(accepted(&GOG_CURRENCIES).unwrap_or(USD)),
        }
    }

    /// Why the wish's target will not be compared with the prices that are expected here.
    pub fn target_problem(self, wish: &Wish) -> Option<TargetProblem> {
        wish.target?;
        let Some(target) = wish.currency else {
            return Some(TargetProblem::NoCurrency);
        };
        if [self.steam, self.gog].contains(&Some(target)) {
            return None;
        }
        Some(TargetProblem::OtherCurrency { target, price: self.steam? })
    }

    /// A sentence that counts the targets in a currency that no store here charges, if any.
    pub fn other_currency_notice<'a>(
        self,
        wishes: impl Iterator<Item = &'a Wish>,
    ) -> Option<String> {
        let code = self.steam?.code();
        let problems = wishes.filter_map(|wish| self.target_problem(wish));
        let count = problems.filter(|it| *it != TargetProblem::NoCurrency).count();
        if count == 0 {
            return None;
        }
        let targets = format_count(count, "target price");
        Some(format!(
            "Prices in your country are in {code}, so {targets} in another currency will never be compared."
        ))
    }
}

/// Why a target is never compared with a price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetProblem {
    NoCurrency,
    OtherCurrency { target: Currency, price: Currency },
}

impl fmt::Display for TargetProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCurrency => f.write_str(
                "The target has no currency, so it is never compared with a price. Give it one.",
            ),
            Self::OtherCurrency { target, price } => write!(
                f,
                "The target is in {0} and prices are in {1}, so they are never compared. \
                 Give the target in {1}.",
                target.code(),
                price.code()
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::money::parse_currency;

    #[test]
    fn a_shared_sign_is_the_countrys_own_currency() {
        for (country, sign, expected) in [
            ("CA", "$", CAD),
            ("AU", "dollars", AUD),
            ("MX", "＄", MXN),
            ("CL", "$", CLP),
            ("US", "$", USD),
            ("AR", "$", USD),
            ("DE", "$", USD),
            ("CA", "US$", USD),
            ("CN", "￥", CNY),
            ("JP", "¥", JPY),
            ("TW", "元", TWD),
            ("NO", "kr", NOK),
            ("DK", "kr.", DKK),
            ("SE", "Kr", SEK),
        ] {
            let local = Market::in_country(country).local;
            assert_eq!(parse_currency(sign, &[local]), Ok(expected), "{sign} in {country}");
        }
        assert!(parse_currency("kr", &[Some(EUR)]).unwrap_err().contains("ambiguous"));
    }

    #[test]
    fn each_store_has_its_own_currency_for_a_country() {
        for (country, steam, gog) in [
            ("CZ", EUR, CZK),
            ("HU", EUR, HUF),
            ("RO", EUR, RON),
            ("TR", USD, TRY),
            ("ZA", ZAR, ZAR),
            ("CH", CHF, CHF),
            ("JP", JPY, USD),
            ("EG", USD, USD),
        ] {
            let market = Market::in_country(country);
            assert_eq!((market.steam, market.gog), (Some(steam), Some(gog)), "{country}");
        }
    }
}
