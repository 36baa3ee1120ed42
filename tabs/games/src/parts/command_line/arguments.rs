//! The arguments of `tabshell games`. clap prints the doc comments here as the command's help.

use crate::store::Completion;

/// Lists, edits and launches the games of your library
#[derive(clap::Parser)]
#[command(name = "games", bin_name = "tabshell games", no_binary_name = true)]
pub enum Request {
    /// Scan, then print the games that are not hidden
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        /// Print the hidden games too
        #[arg(long)]
        all: bool,
    },
    /// Add a game by hand
    Add(NewGame),
    /// Start a game. If no launcher is involved, wait for it and count the time
    Launch {
        /// A title, a part of one that only one game has, or an id from `list`
        game: String,
        /// Which of the game's sources to start it through, such as "steam" or "gog"
        #[arg(long)]
        source: Option<String>,
        /// Agree to run what a confined plugin gives. A launch without it prints that, and the code
        #[arg(long, value_name = "CODE")]
        allow: Option<String>,
    },
    /// Change a game. What you leave out stays as it is, and an empty value clears
    Edit(Changes),
    /// Forget a game that no launcher lists. Its files are not touched
    Remove(GameArgument),
    /// Hide a game from the tab and from `list`
    Hide(GameArgument),
    /// Show a hidden game again
    Unhide(GameArgument),
    /// Make two entries one game
    Merge {
        /// The game that keeps its title
        game: String,
        /// The game whose sources, tags and notes move there
        other: String,
    },
    /// Make one of a game's sources a game of its own
    Split {
        /// A title, a part of one that only one game has, or an id from `list`
        game: String,
        /// The source to split off, such as "steam" or "gog"
        #[arg(long)]
        source: String,
    },
}

// The arguments of `add`. A doc comment on these structs could end up in the help.
#[derive(clap::Args)]
pub struct NewGame {
    /// The game's title
    pub title: String,
    /// The program and its arguments, or a link. Put `--` first if an argument starts with a dash
    pub program: Vec<String>,
    /// The program and its arguments as one line, with quotes around words that hold spaces
    #[arg(long, conflicts_with = "program")]
    pub command: Option<String>,
    /// The working folder [default: the program's]
    #[arg(long, value_name = "DIR")]
    pub folder: Option<String>,
    /// A PNG, JPEG, WebP or SVG image
    #[arg(long, value_name = "FILE")]
    pub cover: Option<String>,
    /// A tag; may be repeated
    #[arg(long)]
    pub tag: Vec<String>,
    /// plan_to_play, playing, on_hold, played, beaten, completed or abandoned
    #[arg(long, value_name = "STATUS", alias = "status", value_parser = parse_completion)]
    pub completion: Option<Completion>,
    /// A genre; may be repeated
    #[arg(long)]
    pub genre: Vec<String>,
    /// The year of its release
    #[arg(long)]
    pub year: Option<String>,
}

// The argument of a subcommand that takes only a game.
#[derive(clap::Args)]
pub struct GameArgument {
    /// A title, a part of one that only one game has, or an id from `list`
    pub game: String,
}

// The arguments of `edit`.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("changes").required(true).multiple(true))]
pub struct Changes {
    /// A title, a part of one that only one game has, or an id from `list`
    pub game: String,
    /// A new title
    #[arg(long, group = "changes")]
    pub title: Option<String>,
    /// A program and its arguments as one line, or a link
    #[arg(long, group = "changes")]
    pub command: Option<String>,
    /// The command's working folder
    #[arg(long, value_name = "DIR", group = "changes")]
    pub folder: Option<String>,
    /// A PNG, JPEG, WebP or SVG image
    #[arg(long, value_name = "FILE", group = "changes")]
    pub cover: Option<String>,
    /// Add a tag; may be repeated
    #[arg(long, group = "changes")]
    pub tag: Vec<String>,
    /// Take a tag away; may be repeated
    #[arg(long, value_name = "TAG", group = "changes")]
    pub untag: Vec<String>,
    /// Your notes
    #[arg(long, value_name = "TEXT", group = "changes", allow_hyphen_values = true)]
    pub notes: Option<String>,
    /// Star it
    #[arg(long, group = "changes", alias = "favorite")]
    pub favourite: bool,
    /// Take its star away
    #[arg(long, group = "changes", alias = "no-favorite", conflicts_with = "favourite")]
    pub no_favourite: bool,
    /// plan_to_play, playing, on_hold, played, beaten, completed, abandoned or none
    #[arg(long, value_name = "STATUS", group = "changes", alias = "status", value_parser = parse_completion)]
    pub completion: Option<Completion>,
    /// A genre, in place of those it has; may be repeated. An empty value returns to the launcher's
    #[arg(long, group = "changes")]
    pub genre: Vec<String>,
    /// The year of its release. An empty value returns to the launcher's
    #[arg(long, group = "changes")]
    pub year: Option<String>,
}

/// Also takes the names that the tab shows, such as "On hold".
fn parse_completion(typed: &str) -> Result<Completion, String> {
    let key = typed.trim().to_lowercase().replace([' ', '-'], "_");
    if matches!(&*key, "" | "none" | "not_set") {
        return Ok(Completion::NotSet);
    }
    Completion::from_key(Some(&key)).ok_or_else(|| {
        let keys: Vec<_> = Completion::ALL.into_iter().filter_map(Completion::key).collect();
        format!("choose from {} and none", keys.join(", "))
    })
}
