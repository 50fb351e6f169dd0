//! Every method, in the order in which the search tries them.

use crate::method::Method;
use crate::{classical, disproof, loops, methods, wide};

/// By level. Within a level, the order is that of this list and of each module's table.
pub(crate) fn methods() -> Vec<Method> {
    let tables: &[&[Method]] = &[
        classical::UNCURRYING,
        methods::ENTRIES,
        methods::STRUCTURAL,
        &classical::orders::methods(),
        methods::linear_program::METHODS,
        methods::interpretation::METHODS,
        methods::single_annotations::METHODS,
        wide::METHODS,
        methods::transformation::METHODS,
        &classical::transformations(),
        disproof::METHODS,
        loops::METHODS,
    ];
    let mut methods = tables.concat();
    methods.sort_by_key(|method| method.level);
    methods
}

/// The names that can be disabled, in alphabetical order.
pub fn method_names() -> Vec<&'static str> {
    let mut names: Vec<&'static str> = methods().iter().map(|method| method.name).collect();
    names.push(methods::interpretation::FILTER);
    names.sort_unstable();
    names.dedup();
    names
}
