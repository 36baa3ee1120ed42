//! The rows of an import's preview, in sections that can be ticked and collapsed.

use std::collections::HashMap;

use crate::import::{Doubt, Entry, SectionId};

/// With more rows than this, the sections start collapsed, so that all of them can be seen.
const MAX_EXPANDED_ROWS: usize = 60;

/// The rows of one section.
pub struct Group {
    pub section: SectionId,
    /// Indices into the import's entries.
    pub entries: Vec<usize>,
    pub ticked: usize,
    /// The doubt that all of its rows share.
    pub doubt: Option<Doubt>,
    pub is_collapsed: bool,
}

/// One line of the list on screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Section { group: usize },
    Row { group: usize, entry: usize },
}

impl Line {
    pub fn group(self) -> usize {
        let (Self::Section { group } | Self::Row { group, .. }) = self;
        group
    }
}

/// The rows that have one kind of outcome.
#[derive(Default)]
pub struct GroupedRows {
    pub groups: Vec<Group>,
    pub lines: Vec<Line>,
    pub total: usize,
    pub ticked: usize,
}

impl GroupedRows {
    pub fn new(entries: &[Entry], indices: impl Iterator<Item = usize>) -> Self {
        let mut rows = Self::default();
        let mut by_section = HashMap::new();
        for index in indices {
            let Entry { section, doubt, is_ticked, .. } = entries[index];
            let at = *by_section.entry(section).or_insert(rows.groups.len());
            if at == rows.groups.len() {
                rows.groups.push(Group {
                    section,
                    entries: Vec::new(),
                    ticked: 0,
                    doubt,
                    is_collapsed: false,
                });
            }
            let group = &mut rows.groups[at];
            group.entries.push(index);
            group.doubt.take_if(|shared| Some(*shared) != doubt);
            group.ticked += usize::from(is_ticked);
            rows.ticked += usize::from(is_ticked);
            rows.total += 1;
        }
        let is_long = rows.groups.len() > 1 && rows.total > MAX_EXPANDED_ROWS;
        for group in &mut rows.groups {
            group.is_collapsed = is_long;
        }
        rows.list_lines();
        rows
    }

    /// Whether the sections have lines of their own, which a file without sections does not need.
    pub fn has_sections(&self) -> bool {
        self.groups.iter().any(|group| group.section != SectionId::default())
    }

    fn list_lines(&mut self) {
        let has_sections = self.has_sections();
        self.lines.clear();
        for (group, Group { entries, is_collapsed, .. }) in self.groups.iter().enumerate() {
            self.lines.extend(has_sections.then_some(Line::Section { group }));
            if !is_collapsed {
                self.lines.extend(entries.iter().map(|entry| Line::Row { group, entry: *entry }));
            }
        }
    }

    /// Collapses or expands a section. Returns the index of its line, if it has one.
    pub fn set_collapsed(&mut self, group: usize, is_collapsed: bool) -> Option<usize> {
        let index = self.lines.iter().position(|line| *line == Line::Section { group })?;
        self.groups[group].is_collapsed = is_collapsed;
        self.list_lines();
        Some(index)
    }

    /// A section counts as ticked while any of its rows is, so that one click leaves it out.
    pub fn is_ticked(&self, line: Line, entries: &[Entry]) -> bool {
        match line {
            Line::Section { group } => self.groups[group].ticked > 0,
            Line::Row { entry, .. } => entries[entry].is_ticked,
        }
    }

    pub fn set_ticked(&mut self, line: Line, is_ticked: bool, entries: &mut [Entry]) {
        let group = &mut self.groups[line.group()];
        let indices = match &line {
            Line::Section { .. } => &group.entries,
            Line::Row { entry, .. } => std::slice::from_ref(entry),
        };
        for index in indices {
            let was_ticked = std::mem::replace(&mut entries[*index].is_ticked, is_ticked);
            for count in [&mut group.ticked, &mut self.ticked] {
                *count = *count + usize::from(is_ticked) - usize::from(was_ticked);
            }
        }
    }

    pub fn set_all_ticked(&mut self, is_ticked: bool, entries: &mut [Entry]) {
        for group in 0..self.groups.len() {
            self.set_ticked(Line::Section { group }, is_ticked, entries);
        }
    }
}
