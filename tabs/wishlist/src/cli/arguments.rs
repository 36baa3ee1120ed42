//! What `tabshell wishlist` accepts.

use clap::{Args, Parser};
use encoding_rs::Encoding;
use std::path::PathBuf;

use crate::export::Format;
use crate::import::{Assignment, DateOrder, DecimalMark};
use crate::model::{Currency, Priority, money::parse_currency};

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
    /// Import a CSV, TSV, JSON, Markdown or plain text file, all or nothing
    Import(Import),
    /// Write the wishlist to a .csv or .json file
    Export {
        /// The file to write or replace, or - for standard output
        file: PathBuf,
        /// The format, where the name does not give it; JSON for standard output
        #[arg(long)]
        format: Option<Format>,
    },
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

#[derive(Args)]
pub struct Add {
    /// The title, or a link to the game's Steam page
    pub title: String,
    /// The price at which to buy, such as 19.99 or "19,99 €"
    #[arg(long, visible_alias = "target-price", allow_negative_numbers = true)]
    pub target: Option<String>,
    /// The target's currency, such as EUR
    #[arg(long, value_parser = parse_currency)]
    pub currency: Option<Currency>,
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

#[derive(Args)]
pub struct Import {
    /// The file, whose format is recognised by its content, or - for standard input
    pub file: PathBuf,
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
    #[arg(long, value_parser = parse_currency)]
    pub currency: Option<Currency>,
    /// What a column holds, such as "My price=target" or 3=skip; may be repeated
    #[arg(long = "column", value_name = "COLUMN=FIELD")]
    pub columns: Vec<Assignment>,
    /// The code page of a file that is not Unicode, such as windows-1250
    #[arg(long, value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("Write a name such as utf-8, windows-1250, shift_jis or macintosh.")
}
