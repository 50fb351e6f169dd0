//! Terms as slices in prefix order. The loop search keeps some hundred thousand terms and copies each once,
//! so one allocation per term matters more than sharing.

/// One symbol or variable of a flat term, with the size of the subterm that starts there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cell {
    head: u16,
    size: u16,
}

/// Heads from here on are variables. It also bounds the number of symbols and the size of a term.
pub(super) const CAPACITY: usize = 1 << 15;

impl Cell {
    pub(super) fn variable(index: usize) -> Self {
        Self { head: (CAPACITY + index) as u16, size: 1 }
    }

    pub(super) fn symbol(index: usize, size: usize) -> Self {
        Self { head: index as u16, size: size as u16 }
    }

    pub(super) fn as_variable(self) -> Option<usize> {
        usize::from(self.head).checked_sub(CAPACITY)
    }

    pub(super) fn as_symbol(self) -> Option<usize> {
        Some(usize::from(self.head)).filter(|&head| head < CAPACITY)
    }

    pub(super) fn same_head(self, other: Self) -> bool {
        self.head == other.head
    }

    pub(super) fn size(self) -> usize {
        usize::from(self.size)
    }
}

pub(super) fn subterm(term: &[Cell], at: usize) -> &[Cell] {
    &term[at..at + term[at].size()]
}

/// Where the arguments of the subterm at `at` start.
pub(super) fn arguments(term: &[Cell], at: usize) -> impl Iterator<Item = usize> {
    let end = at + term[at].size();
    let within = move |start: usize| Some(start).filter(|&start| start < end);
    std::iter::successors(within(at + 1), move |&start| within(start + term[start].size()))
}

/// The argument indices on the way from the root to the cell `at`.
pub(super) fn path(term: &[Cell], at: usize) -> Vec<usize> {
    let mut path = Vec::new();
    let mut here = 0;
    while let Some((index, start)) =
        arguments(term, here).enumerate().find(|&(_, start)| (start..start + term[start].size()).contains(&at))
    {
        path.push(index);
        here = start;
    }
    path
}

/// One more than the largest variable.
pub(super) fn variable_count(cells: &[Cell]) -> usize {
    cells.iter().filter_map(|cell| cell.as_variable()).max().map_or(0, |largest| largest + 1)
}

/// The first cell of `term` whose symbol differs from the symbol of `pattern` at the same position. Cells
/// for which `open` holds count as variables.
pub(super) fn first_clash(term: &[Cell], pattern: &[Cell], open: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut at, mut in_pattern) = (0, 0);
    while in_pattern < pattern.len() {
        let (cell, wanted) = (term[at], pattern[in_pattern]);
        if cell.as_variable().is_some() || wanted.as_variable().is_some() || open(at) {
            at += cell.size();
            in_pattern += wanted.size();
        } else if cell.same_head(wanted) {
            at += 1;
            in_pattern += 1;
        } else {
            return Some(at);
        }
    }
    None
}

/// Whether `term` is an instance of `pattern`.
pub(super) fn matches(pattern: &[Cell], term: &[Cell]) -> bool {
    let mut bound: Vec<(Cell, &[Cell])> = Vec::new();
    let mut at = 0;
    for &wanted in pattern {
        if wanted.as_variable().is_none() {
            if !wanted.same_head(term[at]) {
                return false;
            }
            at += 1;
            continue;
        }
        let value = subterm(term, at);
        at += value.len();
        match bound.iter().find(|(variable, _)| *variable == wanted) {
            Some((_, earlier)) if *earlier != value => return false,
            Some(_) => {}
            None => bound.push((wanted, value)),
        }
    }
    true
}
