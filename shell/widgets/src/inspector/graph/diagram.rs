//! The graph's model: a card for each plugin, a port for each import, and links from ports to
//! providers. `layout` and `routing` fill in the positions.
//!
//! Throughout the graph's code, a part is identified by its index in the snapshot, and a card, port
//! or link by its index in the [`Diagram`].

use super::{
    path::Path,
    ports::{self, ImportRef, Port},
};
use egui::{Pos2, Rect, pos2, vec2};
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    ops::Range,
};
use tab_host::snapshot::{PartState, Snapshot};
use tab_protocol::manifest::SHELL_ID;

pub const CARD_WIDTH: f32 = 180.0;
/// The width of the area to the right of a card that is reserved for its ports' labels.
pub const PORT_LABEL_WIDTH: f32 = 148.0;
pub const HEADER_HEIGHT: f32 = 28.0;
pub const PORT_HEIGHT: f32 = 30.0;
pub const PART_HEIGHT: f32 = 22.0;
pub const SERVICE_ICON_SIZE: f32 = 16.0;
pub const INSET: f32 = 6.0;
const CLOSED_HEIGHT: f32 = 48.0;
/// The greatest width that the links within a plugin may take, to the left of its parts.
const MAX_GUTTER_WIDTH: f32 = 30.0;
/// The name of the shell's second card. The shell both imports tabs and serves them, so a single
/// card would put a cycle in every graph.
const SHELL_IMPORTS: &str = "shell: imports";

/// The user's choices of how much the graph shows.
#[derive(Clone, Default)]
pub struct DisplayOptions {
    /// The names of the cards that are open, and so show their parts.
    pub open: BTreeSet<String>,
    pub shows_shell: bool,
}

/// The box that represents one plugin.
pub struct Card {
    pub name: String,
    pub parts: Vec<usize>,
    /// The most severe state among the card's parts.
    pub state: PartState,
    /// One row for each part if the card is open. It is empty if the card is closed.
    pub rows: Vec<Row>,
    /// The shell's services that the card imports, if it is closed.
    pub shell_services: Vec<usize>,
    pub ports: Range<usize>,
    pub column: i32,
    pub rect: Rect,
}

/// One part in an open card.
pub struct Row {
    pub part: usize,
    pub shell_services: Vec<usize>,
    /// The row's rectangle, relative to the card's corner.
    pub rect: Rect,
}

/// An edge from a port to a provider's card, or to a row of that card if it is open.
pub struct Link {
    pub port: usize,
    pub card: usize,
    pub row: Option<usize>,
    /// The providers, or for an unfilled port, the parts that almost provide it.
    pub parts: Vec<usize>,
    pub path: Path,
}

/// All of the cards, ports and links of the graph.
#[derive(Default)]
pub struct Diagram {
    pub cards: Vec<Card>,
    pub ports: Vec<Port>,
    pub links: Vec<Link>,
    /// For each part that is shown, the index of its card and its index within that card.
    pub part_locations: Vec<Option<(usize, usize)>>,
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

    /// The area that opens or closes the card when it is clicked.
    pub fn toggle_rect(&self) -> Rect {
        if self.is_open() {
            self.rect.with_max_y(self.rect.top() + HEADER_HEIGHT)
        } else {
            self.rect
        }
    }

    /// The card's rectangle, extended to include the labels of its ports.
    pub fn rect_with_labels(&self) -> Rect {
        self.rect.with_max_x(
            self.rect.right() + if self.ports.is_empty() { 0.0 } else { PORT_LABEL_WIDTH },
        )
    }
}

impl Diagram {
    pub fn new(snapshot: &Snapshot, options: &DisplayOptions) -> Self {
        let mut diagram =
            Self { part_locations: vec![None; snapshot.parts.len()], ..Self::default() };
        let mut by_name = HashMap::new();
        for (index, part) in snapshot.parts.iter().enumerate() {
            if part.plugin == SHELL_ID && !options.shows_shell {
                continue;
            }
            let name = card_name(snapshot, index);
            let card_index = *by_name.entry(name).or_insert(diagram.cards.len());
            if card_index == diagram.cards.len() {
                diagram.cards.push(Card {
                    name: name.into(),
                    parts: Vec::new(),
                    state: part.state,
                    rows: Vec::new(),
                    shell_services: Vec::new(),
                    ports: 0..0,
                    column: 0,
                    rect: Rect::NOTHING,
                });
            }
            let card = &mut diagram.cards[card_index];
            diagram.part_locations[index] = Some((card_index, card.parts.len()));
            card.parts.push(index);
            card.state = std::cmp::max_by_key(card.state, part.state, |state| severity(*state));
        }
        for index in 0..diagram.cards.len() {
            let first_port = diagram.ports.len();
            let height = if options.open.contains(&diagram.cards[index].name) {
                diagram.fill_open(snapshot, index)
            } else {
                diagram.fill_closed(snapshot, index)
            };
            let card = &mut diagram.cards[index];
            card.rect = Rect::from_min_size(Pos2::ZERO, vec2(CARD_WIDTH, height));
            card.ports = first_port..diagram.ports.len();
        }
        diagram.add_links();
        diagram
    }

    /// Adds the ports of a closed card, and returns the card's height.
    fn fill_closed(&mut self, snapshot: &Snapshot, card: usize) -> f32 {
        let import_refs =
            ImportRef::collect(snapshot, &self.cards[card].parts, &self.part_locations);
        self.cards[card].shell_services = import_refs.shell_services;
        let mut y = CLOSED_HEIGHT / 2.0;
        for group in ports::group_into_ports(snapshot, import_refs.external) {
            self.ports.push(Port::new(snapshot, card, y, &group));
            y += PORT_HEIGHT;
        }
        (y - PORT_HEIGHT + CLOSED_HEIGHT / 2.0).max(CLOSED_HEIGHT)
    }

    /// Adds the rows and ports of an open card, and returns the card's height.
    fn fill_open(&mut self, snapshot: &Snapshot, card: usize) -> f32 {
        let mut rows = Vec::new();
        let mut top = HEADER_HEIGHT;
        let mut lanes = Vec::new();
        let mut inner_ports = Vec::new();
        for &part in &self.cards[card].parts {
            let import_refs = ImportRef::collect(snapshot, &[part], &self.part_locations);
            let own_height = PART_HEIGHT
                + if import_refs.shell_services.is_empty() { 0.0 } else { SERVICE_ICON_SIZE };
            let ports_height = import_refs.external.len() as f32 * PORT_HEIGHT;
            let height = own_height.max(ports_height);
            let mut y = top + (height - ports_height + PORT_HEIGHT) / 2.0;
            for import_ref in import_refs.external {
                self.ports.push(Port::new(snapshot, card, y, &[import_ref]));
                y += PORT_HEIGHT;
            }
            for import_ref in import_refs.internal {
                // Links of one contract share a lane.
                let contract = &import_ref.info(snapshot).definition.contract;
                let lane = lanes.iter().position(|known| *known == contract).unwrap_or_else(|| {
                    lanes.push(contract);
                    lanes.len() - 1
                });
                inner_ports.push((self.ports.len(), lane));
                self.ports.push(Port::new(snapshot, card, top + height - 4.0, &[import_ref]));
            }
            let rect = Rect::from_min_max(pos2(INSET, top), pos2(CARD_WIDTH - INSET, top + height));
            rows.push(Row { part, shell_services: import_refs.shell_services, rect });
            top += height + 4.0;
        }
        let step = ((MAX_GUTTER_WIDTH - INSET) / lanes.len() as f32).min(6.0);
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

    /// Adds a link from each port to each of its targets, which are closed cards or rows of open
    /// cards.
    fn add_links(&mut self) {
        for (index, port) in self.ports.iter().enumerate() {
            let mut ends = BTreeMap::<_, Vec<usize>>::new();
            for &part in &port.targets {
                if let Some((card, row)) = self.part_locations[part] {
                    let row = if self.cards[card].is_open() { Some(row) } else { None };
                    ends.entry((card, row)).or_default().push(part);
                }
            }
            for ((card, row), parts) in ends {
                self.links.push(Link {
                    port: index,
                    card,
                    row,
                    parts,
                    path: Path::new(Vec::new()),
                });
            }
        }
    }

    /// The area of the port's name and note. A port for an import within one plugin has no label.
    pub fn label_rect(&self, port: &Port) -> Option<Rect> {
        if port.lane.is_some() {
            return None;
        }
        let corner = self.cards[port.card].rect.right_top() + vec2(0.0, port.y - PORT_HEIGHT / 2.0);
        Some(Rect::from_min_size(corner, vec2(PORT_LABEL_WIDTH, PORT_HEIGHT)))
    }

    pub fn bounds(&self) -> Option<Rect> {
        let paths = self.links.iter().map(|link| link.path.bounds);
        self.cards.iter().map(Card::rect_with_labels).chain(paths).reduce(Rect::union)
    }
}

fn severity(state: PartState) -> u8 {
    match state {
        PartState::NotCreated => 0,
        PartState::Live => 1,
        PartState::Disabled => 2,
        PartState::Rejected => 3,
        PartState::Crashed => 4,
    }
}
