//! The arguments of `tabshell wishlist`. The doc comments on variants and fields are its help text.

use clap::{Args, Parser};
use encoding_rs::Encoding;
use isocountry::CountryCode;
use std::path::PathBuf;

use crate::export::Format;
use crate::import::{ColumnMapping, DateOrder, DecimalMark};
use crate::model::{CurrencySign, Priority};

/// Lists, edits, imports and exports the wishlist
#[derive(Parser)]
#[command(bin_name = "tabshell wishlist", no_binary_name = true)]
pub enum Command {
    /// Print the wishlist, in your order
    List {
        /// Print an array of objects
        #[arg(long)]
        json: bool,
    },
    /// Add a game
    Add(Add),
    /// Remove a game
    Remove {
        /// Its title, Steam link or Steam app id
        game: String,
    },
    /// Import a Steam wishlist, or a CSV, TSV, JSON, Markdown or text file, all or nothing
    Import(Import),
    /// Write the wishlist to a .csv or .json file
    Export {
        /// The file to write or replace, or - for standard output
        file: PathBuf,
        /// The format, where the name does not give it; JSON for standard output
        #[arg(long)]
        format: Option<Format>,
    },
    /// Ask the stores for prices now, and print the deals
    Check(Check),
    /// Find the Steam pages of games that have only a title, which is sent to Steam
    Match {
        /// One game, instead of all
        game: Option<String>,
    },
    /// Print or change the settings for prices and alerts
    Settings(Settings),
    /// Bring back the games of a backup; nothing is erased
    Restore {
        /// Which backup, counted from the latest
        #[arg(default_value_t = 1)]
        number: usize,
        /// Print the backups, and restore none
        #[arg(long)]
        list: bool,
    },
}

/// The arguments of `add`.
#[derive(Args)]
pub struct Add {
    /// The title, or a link to the game's Steam page
    pub title: String,
    /// The price at which to buy, such as 19.99 or "19,99 €"
    #[arg(long, visible_alias = "target-price", allow_negative_numbers = true)]
    pub target: Option<String>,
    /// The target's currency, such as EUR
    #[arg(long, value_parser = CurrencySign::parse)]
    pub currency: Option<CurrencySign>,
    /// highest, high, normal, low or lowest
    #[arg(long, default_value = "normal")]
    pub priority: Priority,
    /// The game's page; a Steam link lets its price be checked
    #[arg(long)]
    pub link: Option<String>,
    /// The number in the address of the game's Steam page
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    pub steam_appid: Option<u32>,
    /// Any text
    #[arg(long)]
    pub notes: Option<String>,
    /// A tag; may be repeated
    #[arg(long = "tag", value_name = "TAG")]
    pub tags: Vec<String>,
}

/// The arguments of `import`.
#[derive(Args)]
pub struct Import {
    /// A file, whose format is recognised by its content; - for standard input; or the address
    /// of a Steam profile or wishlist, or a Steam id
    pub file: PathBuf,
    /// From now on, keep in step with that Steam wishlist
    #[arg(long, visible_alias = "keep-in-step")]
    pub follow: bool,
    /// Show what would happen to each row, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Import the rest when some rows cannot be read
    #[arg(long)]
    pub skip_invalid: bool,
    /// How to read 01/02/2024, where the file does not show it
    #[arg(long)]
    pub dates: Option<DateOrder>,
    /// The decimal mark in 1,299, where the file does not show it
    #[arg(long)]
    pub decimal: Option<DecimalMark>,
    /// The currency of target prices that have none
    #[arg(long, value_parser = CurrencySign::parse)]
    pub currency: Option<CurrencySign>,
    /// What a column holds, such as "My price=target" or 3=skip; may be repeated
    #[arg(long = "column", value_name = "COLUMN=FIELD")]
    pub columns: Vec<ColumnMapping>,
    /// The code page of a file that is not Unicode, such as windows-1250
    #[arg(long, value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
}

/// The arguments of `check`.
#[derive(Args)]
pub struct Check {
    /// Ask about this game only, and print each store's price
    pub game: Option<String>,
    /// Print an array of objects
    #[arg(long)]
    pub json: bool,
    /// The country, such as DE, instead of the one in the settings
    #[arg(long, value_parser = parse_country)]
    pub country: Option<CountryCode>,
    /// Also ask this store, this once: GOG, or for one game CheapShark; may be repeated
    #[arg(long = "store", value_name = "STORE")]
    pub stores: Vec<String>,
}

/// The value of an on/off option.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Switch {
    On,
    Off,
}

/// The arguments of `settings`.
#[derive(Args)]
pub struct Settings {
    /// Check prices every six hours while the window is open
    #[arg(long)]
    pub prices: Option<Switch>,
    /// The country whose prices count, such as DE
    #[arg(long, value_parser = parse_country)]
    pub country: Option<CountryCode>,
    /// Include a store in price checks, such as GOG
    #[arg(long, value_name = "STORE")]
    pub enable: Vec<String>,
    /// Leave a store out of price checks
    #[arg(long, value_name = "STORE")]
    pub disable: Vec<String>,
    /// Send a title to Steam as it is typed, for suggestions
    #[arg(long)]
    pub suggestions: Option<Switch>,
    /// Download covers from Steam
    #[arg(long)]
    pub covers: Option<Switch>,
    /// Count any game as a deal from this discount on; 0 for never
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(..=100))]
    pub alert_discount: Option<u8>,
    /// Tell of a new lowest price
    #[arg(long)]
    pub alert_lowest: Option<Switch>,
    /// Tell when a game comes out
    #[arg(long)]
    pub alert_release: Option<Switch>,
    /// Stop keeping in step with a Steam wishlist
    #[arg(long)]
    pub unfollow: bool,
}

fn parse_country(code: &str) -> Result<CountryCode, &'static str> {
    CountryCode::for_alpha2_caseless(code)
        .map_err(|_| "Write a two-letter code such as DE, GB or US.")
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("Write a name such as utf-8, windows-1250, shift_jis or macintosh.")
}
