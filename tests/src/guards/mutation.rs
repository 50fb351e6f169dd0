//! Edits to certificates, as JSON, and to files, as bytes. They know no rule, so they cover every rule.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::dice::Dice;

/// What to damage JSON with.
pub(super) const JSON_WORDS: &[&str] =
    &["[", "]", "{", "}", ",", "\"", ":", "null", "0", "-", "1e9", "/", "\\ud800", "\u{feff}", "\n"];

/// How far an edit may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// It most often leaves a well-formed step with a slightly different claim.
    Plausible,
    /// It may also put in extreme numbers, long lists and values of the wrong type.
    Hostile,
}

/// The JSON pointer, the name of the nearest field, and the value of each part.
fn parts(value: &Value, pointer: String, field: &str, found: &mut Vec<(String, String, Value)>) {
    match value {
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, item)| parts(item, format!("{pointer}/{at}"), field, found));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(name, item)| parts(item, format!("{pointer}/{name}"), name, found));
        }
        _ => {}
    }
    found.push((pointer, field.to_owned(), value.clone()));
}

/// Changes one part.
pub(super) fn mutate(whole: &mut Value, reach: Reach, dice: &mut Dice) {
    let mut all = Vec::new();
    parts(whole, String::new(), "", &mut all);
    // Fields are drawn evenly, or the coefficients of an interpretation would hide the short claim beside them.
    let mut fields: Vec<&String> = all.iter().map(|(_, field, _)| field).collect();
    fields.sort_unstable();
    fields.dedup();
    let field = fields[dice.below(fields.len())];
    let of_field: Vec<_> = all.iter().filter(|(_, other, _)| other == field).collect();
    let (pointer, _, old) = of_field[dice.below(of_field.len())];
    let same_type = |value: &&Value| std::mem::discriminant(*value) == std::mem::discriminant(old);
    let alike: Vec<&Value> = of_field.iter().map(|(.., value)| value).filter(same_type).collect();
    let other = alike[dice.below(alike.len())].clone();
    let new = if reach == Reach::Hostile && dice.one_in(3) {
        let anything = all[dice.below(all.len())].2.clone();
        extreme(old, anything, dice)
    } else if other != *old && dice.one_in(3) {
        other
    } else {
        nearby(old, dice).unwrap_or(other)
    };
    *whole.pointer_mut(pointer).expect("the part exists") = new;
}

fn nearby(old: &Value, dice: &mut Dice) -> Option<Value> {
    Some(match old {
        Value::Bool(truth) => json!(!truth),
        Value::Number(number) => {
            let number = number.as_u64()?;
            json!(dice.of([number.saturating_add(1), number.saturating_sub(1), 0, 2]))
        }
        Value::String(text) if text.bytes().all(|byte| b"-/0123456789".contains(&byte)) => {
            json!(dice.of(["0", "1", "2", "3", "-1", "1/2", "1/3", "2/3", "3/2", "9/10", "9"]))
        }
        Value::Array(items) => {
            let (mut items, at) = (items.clone(), dice.below(items.len()));
            match (dice.below(6), items.get(at).cloned()) {
                (_, None) => items.push(json!(dice.below(3))),
                (0..=2, _) => drop(items.remove(at)),
                (3, _) => dice.shuffle(&mut items),
                (4, Some(item)) => items.insert(at, item),
                (_, Some(mut item)) => {
                    mutate(&mut item, Reach::Plausible, dice);
                    items.push(item);
                }
            }
            Value::Array(items)
        }
        _ => return None,
    })
}

fn extreme(old: &Value, anything: Value, dice: &mut Dice) -> Value {
    match old {
        _ if dice.one_in(6) => dice.of([anything, Value::Null, json!(-1), json!(0.5), json!([]), json!({})]),
        Value::Number(_) => json!(dice.of([63, 64, 4_999, 999_999, 1 << 30, u32::MAX.into(), 1 << 63, u64::MAX])),
        Value::String(text) => {
            let name = text.rsplit_once('/').map_or(text.as_str(), |(name, _)| name);
            let digits = "7".repeat(dice.of([20, 300, 10_001]));
            let arity = format!("{name}/{}", dice.of([0, 1, 3, u32::MAX]));
            json!(dice.of([
                format!("1/{digits}"),
                format!("-{digits}"),
                digits,
                arity,
                "1/0".into(),
                "\u{0}<é/1".into()
            ]))
        }
        Value::Array(items) => {
            let (at, copies) = (dice.below(items.len()), dice.of([3, 30, 300]));
            let repeated =
                items.get(at).into_iter().cycle().take(if old.to_string().len() < 2_000 { copies } else { 1 });
            items[..at].iter().chain(repeated).chain(&items[at..]).cloned().collect()
        }
        _ => anything,
    }
}

/// A well-formed value that is one or two plausible edits away, if a few tries find one.
pub(super) fn mutated<T: Serialize + DeserializeOwned + PartialEq>(original: &T, dice: &mut Dice) -> Option<T> {
    let json = serde_json::to_value(original).expect("a step can be written");
    (0..4).find_map(|_| {
        let mut json = json.clone();
        (0..dice.of([1, 1, 2])).for_each(|_| mutate(&mut json, Reach::Plausible, dice));
        serde_json::from_value(json).ok().filter(|new| new != original)
    })
}

/// Cuts, repeats or overwrites a few stretches, with the fuzzer's bytes or with one of the `words`.
pub(super) fn damage(bytes: &mut Vec<u8>, words: &[&str], dice: &mut Dice) {
    for _ in 0..=dice.below(3) {
        let start = dice.below(bytes.len());
        let end = bytes.len().min(start + dice.of([0, 0, 1, 2, 5, 20]));
        let new = match dice.below(6) {
            0 => Vec::new(),
            1 => bytes[start..end].repeat(dice.of([2, 50])),
            2 => dice.raw(4).to_vec(),
            3 => bytes.iter().skip(dice.below(bytes.len())).take(dice.below(30)).copied().collect(),
            _ => words[dice.below(words.len())].as_bytes().to_vec(),
        };
        bytes.splice(start..end, new);
    }
}
