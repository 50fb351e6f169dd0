//! The settings that say which question a file asks: its goal, strategy and start terms.

use surely_kernel::{Property, StartTerms, Strategy};

use super::draft::Draft;
use super::fault::Fault;
use super::scanner::Word;

#[derive(Clone, Copy)]
pub(super) enum Setting {
    Goal,
    Strategy,
    Start,
}

impl Setting {
    pub fn named(keyword: Word) -> Option<Self> {
        [("GOAL", Self::Goal), ("STRATEGY", Self::Strategy), ("STARTTERM", Self::Start)]
            .into_iter()
            .find_map(|(name, setting)| keyword.is(name).then_some(setting))
    }

    pub fn apply(self, value: Word, draft: &mut Draft) -> Result<(), Fault> {
        match self {
            Self::Goal => set_once(&mut draft.property, goal(value)?, value),
            Self::Strategy => set_once(&mut draft.strategy, strategy(value)?, value),
            Self::Start => set_once(&mut draft.start, start(value)?, value),
        }
    }
}

pub(super) fn goal(value: Word) -> Result<Property, Fault> {
    match value.text.to_ascii_uppercase().as_str() {
        "AST" => Ok(Property::Ast),
        "TERMINATION" => Ok(Property::Termination),
        // Our YES bounds the runtime of all schedulers at once, and our NO exhibits one. So each settles both goals.
        "SAST" | "PAST" => Ok(Property::Sast),
        "COMPLEXITY" => Ok(Property::Complexity),
        _ => Err(Fault::new(value.span, format!("the goal {value} is not supported"))
            .hint("write AST, SAST, PAST, COMPLEXITY or TERMINATION")),
    }
}

/// The start terms of a question that names none.
pub(crate) fn default_start(property: Property) -> StartTerms {
    if property == Property::Complexity { StartTerms::Basic } else { StartTerms::All }
}

fn strategy(value: Word) -> Result<Strategy, Fault> {
    match value.text.to_ascii_uppercase().as_str() {
        "FULL" => Ok(Strategy::Full),
        "INNERMOST" => Ok(Strategy::Innermost),
        "OUTERMOST" => Err(Fault::unsupported(value.span, "outermost strategies")),
        "CONTEXTSENSITIVE" => Err(Fault::unsupported(value.span, "context-sensitive strategies")),
        _ => {
            Err(Fault::new(value.span, format!("the strategy {value} is not supported"))
                .hint("write FULL or INNERMOST"))
        }
    }
}

fn start(value: Word) -> Result<StartTerms, Fault> {
    match value.text.to_ascii_uppercase().as_str() {
        "ALL" | "FULL" | "UNRESTRICTED" => Ok(StartTerms::All),
        "BASIC" | "CONSTRUCTOR-BASED" => Ok(StartTerms::Basic),
        _ => {
            Err(Fault::new(value.span, format!("the start terms {value} are not supported")).hint("write ALL or BASIC"))
        }
    }
}

fn set_once<T: PartialEq + Copy>(slot: &mut Option<T>, new: T, value: Word) -> Result<(), Fault> {
    if slot.replace(new).is_some_and(|old| old != new) {
        return Err(Fault::new(value.span, format!("{value} contradicts an earlier line")).hint("keep one of the two"));
    }
    Ok(())
}
