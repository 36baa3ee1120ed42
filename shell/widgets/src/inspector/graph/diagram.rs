//! What the graph shows: a card for each plugin, a named port for each import, and the links from
//! ports to providers. `place` and `route` give them their positions.

use super::{
    path::Path,
    ports::{self, Port, Want},
};
use egui::{Pos2, Rect, pos2, vec2};
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    ops::Range,
};
use tab_host::snapshot::{PartState, Snapshot};
use tab_protocol::manifest::SHELL_ID;

pub const CARD_WIDTH: f32 = 180.0;
/// The room to the right of a card, which holds its ports' names and nothing else.
pub const STRIP: f32 = 148.0;
pub const HEADER: f32 = 28.0;
pub const PORT_HEIGHT: f32 = 30.0;
pub const PART_HEIGHT: f32 = 22.0;
pub const MARK: f32 = 16.0;
pub const INSET: f32 = 6.0;
const CLOSED_HEIGHT: f32 = 48.0;
/// The most room that links within a plugin take, to the left of its parts.
const GUTTER: f32 = 30.0;
/// The shell imports the tabs and serves them too. As one card it would put a loop in every graph.
const SHELL_IMPORTS: &str = "shell: imports";

/// How much the user has asked to see.
#[derive(Default)]
pub struct Detail {
    /// The cards that show their parts, by name.
    pub open: BTreeSet<String>,
    pub shows_shell: bool,
}

/// Parts are given by their positions in the snapshot, here and throughout.
pub struct Card {
    pub name: String,
    pub parts: Vec<usize>,
    /// That of the part that most needs attention.
    pub state: PartState,
    /// One for each part if the card is open, and else none.
    pub rows: Vec<Row>,
    /// The shell's services that it imports, if it is closed.
    pub marks: Vec<usize>,
    pub ports: Range<usize>,
    pub column: i32,
    pub rect: Rect,
}

pub struct Row {
    pub part: usize,
    pub marks: Vec<usize>,
    /// From the card's corner.
    pub rect: Rect,
}

pub struct Link {
    pub port: usize,
    pub card: usize,
    pub row: Option<usize>,
    /// The providers, or for an unfilled port, the parts that almost provide it.
    pub parts: Vec<usize>,
    pub path: Path,
}

#[derive(Default)]
pub struct Diagram {
    pub cards: Vec<Card>,
    pub ports: Vec<Port>,
    pub links: Vec<Link>,
    /// For each part that is shown, its card and its position there.
    pub homes: Vec<Option<(usize, usize)>>,
}

pub fn card_name(snapshot: &Snapshot, part: usize) -> &str {
    let part = &snapshot.parts[part];
    if part.plugin == SHELL_ID && part.exports.is_empty() { SHELL_IMPORTS } else { &part.plugin }
}

impl Card {
    pub fn is_open(&self) -> bool {
        !self.rows.is_empty()
    }

    pub fn row_rect(&self, row: usize) -> Rect {
        self.rows[row].rect.translate(self.rect.min.to_vec2())
    }

    /// What opens and closes it.
    pub fn handle(&self) -> Rect {
        if self.is_open() { self.rect.with_max_y(self.rect.top() + HEADER) } else { self.rect }
    }

    /// With the names of its ports.
    pub fn footprint(&self) -> Rect {
        self.rect.with_max_x(self.rect.right() + if self.ports.is_empty() { 0.0 } else { STRIP })
    }
}

impl Diagram {
    pub fn new(snapshot: &Snapshot, detail: &Detail) -> Self {
        let mut diagram = Self { homes: vec![None; snapshot.parts.len()], ..Self::default() };
        let mut by_name = HashMap::new();
        for (at, part) in snapshot.parts.iter().enumerate() {
            if part.plugin == SHELL_ID && !detail.shows_shell {
                continue;
            }
            let name = card_name(snapshot, at);
            let index = *by_name.entry(name).or_insert(diagram.cards.len());
            if index == diagram.cards.len() {
                diagram.cards.push(Card {
                    name: name.into(),
                    parts: Vec::new(),
                    state: part.state,
                    rows: Vec::new(),
                    marks: Vec::new(),
                    ports: 0..0,
                    column: 0,
                    rect: Rect::NOTHING,
                });
            }
            let card = &mut diagram.cards[index];
            diagram.homes[at] = Some((index, card.parts.len()));
            card.parts.push(at);
            card.state = std::cmp::max_by_key(card.state, part.state, |state| urgency(*state));
        }
        for at in 0..diagram.cards.len() {
            let first_port = diagram.ports.len();
            let height = match detail.open.contains(&diagram.cards[at].name) {
                true => diagram.fill_open(snapshot, at),
                false => diagram.fill_closed(snapshot, at),
            };
            let card = &mut diagram.cards[at];
            card.rect = Rect::from_min_size(Pos2::ZERO, vec2(CARD_WIDTH, height));
            card.ports = first_port..diagram.ports.len();
        }
        diagram.link();
        diagram
    }

    /// Returns the card's height.
    fn fill_closed(&mut self, snapshot: &Snapshot, card: usize) -> f32 {
        let wants = Want::all(snapshot, &self.cards[card].parts, &self.homes);
        self.cards[card].marks = wants.marks;
        let mut y = CLOSED_HEIGHT / 2.0;
        for group in ports::gather(snapshot, wants.outer) {
            self.ports.push(Port::new(snapshot, card, y, &group));
            y += PORT_HEIGHT;
        }
        (y - PORT_HEIGHT + CLOSED_HEIGHT / 2.0).max(CLOSED_HEIGHT)
    }

    /// Returns the card's height.
    fn fill_open(&mut self, snapshot: &Snapshot, card: usize) -> f32 {
        let (mut rows, mut top, mut lanes) = (Vec::new(), HEADER, Vec::new());
        let mut inner_ports = Vec::new();
        for &part in &self.cards[card].parts {
            let wants = Want::all(snapshot, &[part], &self.homes);
            let own_height = PART_HEIGHT + if wants.marks.is_empty() { 0.0 } else { MARK };
            let ports_height = wants.outer.len() as f32 * PORT_HEIGHT;
            let height = own_height.max(ports_height);
            let mut y = top + (height - ports_height + PORT_HEIGHT) / 2.0;
            for want in wants.outer {
                self.ports.push(Port::new(snapshot, card, y, &[want]));
                y += PORT_HEIGHT;
            }
            for want in wants.inner {
                // Links of one contract share a lane.
                let contract = &want.info(snapshot).definition.contract;
                let lane = lanes.iter().position(|known| *known == contract).unwrap_or_else(|| {
                    lanes.push(contract);
                    lanes.len() - 1
                });
                inner_ports.push((self.ports.len(), lane));
                self.ports.push(Port::new(snapshot, card, top + height - 4.0, &[want]));
            }
            let rect = Rect::from_min_max(pos2(INSET, top), pos2(CARD_WIDTH - INSET, top + height));
            rows.push(Row { part, marks: wants.marks, rect });
            top += height + 4.0;
        }
        let step = ((GUTTER - INSET) / lanes.len() as f32).min(6.0);
        for (port, lane) in inner_ports {
            self.ports[port].lane = Some(INSET + lane as f32 * step);
        }
        if !lanes.is_empty() {
            for row in &mut rows {
                row.rect.min.x += lanes.len() as f32 * step + INSET;
            }
        }
        self.cards[card].rows = rows;
        top + INSET - 4.0
    }

    /// A link from each port to each closed card, or row of an open one, that serves it.
    fn link(&mut self) {
        for (at, port) in self.ports.iter().enumerate() {
            let mut ends = BTreeMap::<_, Vec<usize>>::new();
            for &part in &port.leads_to {
                if let Some((card, row)) = self.homes[part] {
                    let row = self.cards[card].is_open().then_some(row);
                    ends.entry((card, row)).or_default().push(part);
                }
            }
            for ((card, row), parts) in ends {
                self.links.push(Link { port: at, card, row, parts, path: Path::new(Vec::new()) });
            }
        }
    }

    /// Where the port's name and note are. One within a plugin has neither.
    pub fn label_rect(&self, port: &Port) -> Option<Rect> {
        let corner = self.cards[port.card].rect.right_top() + vec2(0.0, port.y - PORT_HEIGHT / 2.0);
        port.lane.is_none().then(|| Rect::from_min_size(corner, vec2(STRIP, PORT_HEIGHT)))
    }

    pub fn bounds(&self) -> Option<Rect> {
        let paths = self.links.iter().map(|link| link.path.bounds);
        self.cards.iter().map(Card::footprint).chain(paths).reduce(Rect::union)
    }
}

fn urgency(state: PartState) -> u8 {
    match state {
        PartState::NotCreated => 0,
        PartState::Live => 1,
        PartState::Disabled => 2,
        PartState::Rejected => 3,
        PartState::Crashed => 4,
    }
}
