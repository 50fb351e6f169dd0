//! Edits to certificates, as JSON, and to files, as bytes. They know no rule, so they cover every rule.

use serde_json::{Value, json};
use surely_kernel::certificate::Step;

use super::dice::Dice;

/// What to damage JSON with.
const JSON_WORDS: &[&str] =
    &["[", "]", "{", "}", ",", "\"", ":", "null", "0", "-", "1e9", "/", "\\ud800", "\u{feff}", "\n"];

/// How far an edit may go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// It most often leaves a well-formed step with a slightly different claim.
    Plausible,
    /// It may also put in extreme numbers, long lists and values of the wrong type.
    Hostile,
}

/// Each part in preorder, with the name of the nearest field.
fn parts<'a>(value: &'a Value, field: &'a str, found: &mut Vec<(&'a str, &'a Value)>) {
    found.push((field, value));
    match value {
        Value::Array(items) => items.iter().for_each(|item| parts(item, field, found)),
        Value::Object(fields) => fields.iter().for_each(|(name, item)| parts(item, name, found)),
        _ => {}
    }
}

/// The part that comes after `before` others in preorder.
fn part_mut<'a>(value: &'a mut Value, before: &mut usize) -> Option<&'a mut Value> {
    if *before == 0 {
        return Some(value);
    }
    *before -= 1;
    match value {
        Value::Array(items) => items.iter_mut().find_map(|item| part_mut(item, before)),
        Value::Object(fields) => fields.values_mut().find_map(|item| part_mut(item, before)),
        _ => None,
    }
}

/// Changes one part.
fn mutate(whole: &mut Value, reach: Reach, dice: &mut Dice) {
    let mut all = Vec::new();
    parts(whole, "", &mut all);
    // Fields are drawn evenly, or the coefficients of an interpretation would hide the short claim beside them.
    let mut fields: Vec<&str> = Vec::new();
    for (field, _) in &all {
        let is_tag = reach == Reach::Plausible && ["", "kind", "move"].contains(field) && all.len() > 2;
        if !is_tag && !fields.contains(field) {
            fields.push(field);
        }
    }
    let field = dice.pick(&fields).copied().unwrap_or_default();
    let of_field: Vec<usize> = (0..all.len()).filter(|&place| all[place].0 == field).collect();
    let mut place = of_field[dice.below(of_field.len())];
    let old = all[place].1;
    let same_type = |value: &&Value| std::mem::discriminant(*value) == std::mem::discriminant(old);
    let alike: Vec<&Value> = of_field.iter().map(|&place| all[place].1).filter(same_type).collect();
    let other = alike[dice.below(alike.len())];
    let new = if reach == Reach::Hostile && dice.one_in(3) {
        extreme(old, all[dice.below(all.len())].1.clone(), dice)
    } else if other != old && dice.one_in(3) {
        other.clone()
    } else {
        nearby(old, dice).unwrap_or_else(|| other.clone())
    };
    *part_mut(whole, &mut place).expect("the part exists") = new;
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
        // Sizes that are just allowed take as long as a thousand other inputs.
        Value::Number(_) if dice.one_in(50) => json!(dice.of([4_999, 999_999, 1 << 30, u32::MAX - 1])),
        Value::Number(_) => json!(dice.of([63, 64, 65, u32::MAX.into(), 1 << 63, u64::MAX])),
        Value::String(text) => {
            let name = text.rsplit_once('/').map_or(text.as_str(), |(name, _)| name);
            let digits = "7".repeat(dice.weighted(&[(20, 20), (300, 4), (10_001, 1)]));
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
            let (at, copies) = (dice.below(items.len()), dice.weighted(&[(3, 40), (30, 8), (300, 1)]));
            let repeated =
                items.get(at).into_iter().cycle().take(if old.to_string().len() < 2_000 { copies } else { 1 });
            items[..at].iter().chain(repeated).chain(&items[at..]).cloned().collect()
        }
        _ => anything,
    }
}

/// A step that is one or two plausible edits away from this JSON, unless they leave it malformed.
pub(super) fn bent(step: &Value, dice: &mut Dice) -> Option<Step> {
    let mut json = step.clone();
    let rule = json.as_object_mut()?.remove("rule")?;
    (0..dice.of([1, 1, 2])).for_each(|_| mutate(&mut json, Reach::Plausible, dice));
    json.as_object_mut()?.insert("rule".to_owned(), rule);
    serde_json::from_value(json).ok()
}

/// Walks down to some object, and there drops a field, makes one null, or adds an unknown one.
fn change_a_field(json: &mut Value, dice: &mut Dice) {
    fn has_object(value: &Value) -> bool {
        value.is_object() || value.as_array().is_some_and(|items| items.iter().any(has_object))
    }
    match json {
        Value::Array(items) => {
            let holders: Vec<usize> = (0..items.len()).filter(|&at| has_object(&items[at])).collect();
            if let Some(&at) = dice.pick(&holders) {
                change_a_field(&mut items[at], dice);
            }
        }
        Value::Object(fields) => {
            let names: Vec<String> = fields.keys().cloned().collect();
            let holders: Vec<&String> = names.iter().filter(|&name| has_object(&fields[name])).collect();
            match (dice.pick(&holders), dice.pick(&names), dice.below(3)) {
                (Some(&name), ..) if !dice.one_in(4) => change_a_field(&mut fields[name], dice),
                (_, Some(name), 0) => drop(fields.remove(name)),
                (_, Some(name), 1) => fields[name] = Value::Null,
                _ => drop(fields.insert("unknown".to_owned(), json!(0))),
            }
        }
        _ => {}
    }
}

/// The text of a certificate after any kind of edit.
pub(super) fn damaged_certificate(mut json: Value, dice: &mut Dice) -> Vec<u8> {
    let style = dice.below(12);
    match style {
        0 => {}
        1 => mutate(&mut json, Reach::Hostile, dice),
        2 => change_a_field(&mut json, dice),
        3..=7 => (0..dice.of([1, 1, 2])).for_each(|_| mutate(&mut json["steps"], Reach::Hostile, dice)),
        _ => (0..dice.of([1, 1, 2])).for_each(|_| mutate(&mut json["steps"], Reach::Plausible, dice)),
    }
    let mut bytes = serde_json::to_vec(&json).expect("JSON can be written");
    if style == 0 {
        damage(&mut bytes, JSON_WORDS, dice);
    }
    bytes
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
