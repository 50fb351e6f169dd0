//! Analyses of one goal that the methods of a round share.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

/// At most one value of each type. The driver drops them when it leaves the goal.
#[derive(Default)]
pub(crate) struct Notes(RefCell<Vec<Rc<dyn Any>>>);

impl Notes {
    pub(super) fn get_or_compute<T: 'static>(&self, compute: impl FnOnce() -> T) -> Rc<T> {
        let known = self.0.borrow().iter().find_map(|note| note.clone().downcast::<T>().ok());
        known.unwrap_or_else(|| {
            let note = Rc::new(compute());
            self.0.borrow_mut().push(note.clone());
            note
        })
    }
}
