//! Collects the blocks of one section.

use surely_kernel::rejection::Rejection;

use super::document::{Block, Row};
use super::inline::Text;
use super::notation::Notation;

/// The most rows in a table. It keeps the output linear when thousands of steps share thousands of rules.
const MAX_ROWS: usize = 60;

pub(super) struct Writer<'a> {
    pub notation: &'a Notation,
    pub blocks: Vec<Block>,
}

impl<'a> Writer<'a> {
    pub fn new(notation: &'a Notation) -> Self {
        Self { notation, blocks: Vec::new() }
    }

    pub fn say(&mut self, text: Text) {
        self.blocks.push(Block::Paragraph(text));
    }

    /// Makes a row of each item that is shown, and says how many are not.
    pub fn table<T>(&mut self, items: impl IntoIterator<Item = T>, row: impl FnMut(T) -> Row) {
        self.table_of_at_most(MAX_ROWS, items, row);
    }

    pub fn table_of_at_most<T>(&mut self, most: usize, items: impl IntoIterator<Item = T>, row: impl FnMut(T) -> Row) {
        let mut items = items.into_iter();
        let rows = items.by_ref().take(most).map(row).collect();
        self.finish_table(rows, items.count());
    }

    /// Like [`Self::table`], for rows that the kernel has to compute, and several for one item.
    pub fn computed_table<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut rows_of: impl FnMut(T) -> Result<Vec<Row>, Rejection>,
    ) -> Result<(), Rejection> {
        let (mut items, mut rows) = (items.into_iter(), Vec::new());
        while rows.len() < MAX_ROWS
            && let Some(item) = items.next()
        {
            rows.extend(rows_of(item)?);
        }
        self.finish_table(rows, items.count());
        Ok(())
    }

    fn finish_table(&mut self, rows: Vec<Row>, omitted: usize) {
        if !rows.is_empty() {
            self.blocks.push(Block::Table(rows));
        }
        if omitted > 0 {
            self.say(text!["… and ", omitted, " more, not shown."]);
        }
    }
}
