//! One serialised value as it is read. Its references are still ids.
//!
//! Names, digits and spellings go into exchange files as they are, so each is checked here.

use std::fmt;

use express_schema_storage::Logical;
use express_schema_storage::store::{Cell, NESTING, Tag};
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Debug, Clone)]
pub enum StoredValue {
    /// One that needs no arena.
    Plain(Cell),
    Integer(i64),
    Text(Tag, String),
    Ref(u64),
    List(Vec<StoredValue>),
    Typed(String, Box<StoredValue>),
    Spelled(Box<StoredValue>, Vec<u8>),
}

impl StoredValue {
    /// Whether it is text of a file that was not understood.
    pub fn is_verbatim(&self) -> bool {
        match self {
            Self::Spelled(meaning, _) => meaning.is_verbatim(),
            other => matches!(other, Self::Text(Tag::Verbatim | Tag::Rest, _)),
        }
    }

    /// Whether it holds NaN or an infinity with no spelling, which no file can have given.
    pub fn has_unwritable_real(&self) -> bool {
        match self {
            Self::Plain(cell) => cell.is(Tag::Real) && !cell.as_real().is_finite(),
            Self::List(members) => members.iter().any(Self::has_unwritable_real),
            Self::Typed(_, value) => value.has_unwritable_real(),
            _ => false,
        }
    }

    /// Whether the reader could have made `value` out of it. A value that is not given is empty.
    pub fn stands_for(&self, value: Option<&Self>) -> bool {
        let value = value.unwrap_or(&Self::Plain(Cell::UNSET));
        match (self, value) {
            (Self::List(own), Self::List(members)) => {
                let stands_for = |(own, member): (&Self, &Self)| own.stands_for(Some(member));
                own.len() == members.len() && own.iter().zip(members).all(stands_for)
            }
            (Self::Typed(name, own), Self::Typed(other, inner)) if name == other => {
                own.stands_for(Some(inner))
            }
            (Self::Typed(_, own), _) if own.stands_for(Some(value)) => true,
            (_, Self::List(members)) => members.len() == 1 && self.stands_for(members.first()),
            (Self::Typed(..), _) => false,
            (_, Self::Typed(_, inner)) => self.stands_for(Some(inner)),
            _ => self.meaning().is_some_and(|own| value.meaning() == Some(own)),
        }
    }

    /// What a simple value has in common with all the ways to write it.
    fn meaning(&self) -> Option<Meaning<'_>> {
        let number = |value: f64| Meaning::Cell(Cell::real(value + 0.0));
        Some(match self {
            Self::Plain(Cell::DERIVED) => Meaning::Cell(Cell::UNSET),
            Self::Plain(cell) if cell.is(Tag::Real) => number(cell.as_real()),
            Self::Plain(cell) if cell.is(Tag::Logical) => Meaning::Text(cell.as_logical().letter()),
            Self::Plain(cell) => Meaning::Cell(*cell),
            Self::Integer(value) => number(*value as f64),
            Self::Ref(id) => Meaning::Ref(*id),
            Self::Text(Tag::Enumeration, item)
                if ["TRUE", "FALSE", "UNKNOWN"].contains(&&**item) =>
            {
                Meaning::Text(&item[..1])
            }
            Self::Text(_, text) => match express_schema_exchange::quoted_number(text) {
                Some(cell) if cell.is(Tag::Real) => number(cell.as_real()),
                Some(cell) => number(cell.as_integer() as f64),
                None => Meaning::Text(text),
            },
            Self::Spelled(meaning, _) => return meaning.meaning(),
            Self::List(_) | Self::Typed(..) => return None,
        })
    }
}

#[derive(PartialEq)]
enum Meaning<'a> {
    Cell(Cell),
    Text(&'a str),
    Ref(u64),
}

impl<'de> Deserialize<'de> for StoredValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // An unknown part has its name and its list around values that nest to the limit.
        ValueVisitor { levels_left: NESTING + 4 }.deserialize(deserializer)
    }
}

/// Not every format limits its own depth.
#[derive(Clone, Copy)]
struct ValueVisitor {
    levels_left: usize,
}

/// The keys of a value that is a map.
#[derive(Deserialize, PartialEq)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Key {
    Ref,
    Enum,
    Binary,
    Real,
    Unknown,
    Derived,
    Lost,
    Verbatim,
    Rest,
    Type,
    Spelling,
    Value,
    /// How serde_json hands over a number once any crate turns on its `arbitrary_precision`.
    #[serde(rename = "$serde_json::private::Number")]
    Number,
}

/// What the key of a map other than `value` says.
enum Mark {
    Whole(StoredValue),
    Type(String),
    Spelling(String),
}

impl<'de> DeserializeSeed<'de> for ValueVisitor {
    type Value = StoredValue;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<StoredValue, D::Error> {
        let Some(levels_left) = self.levels_left.checked_sub(1) else {
            return Err(D::Error::custom(format!("a value is nested more than {NESTING} deep")));
        };
        deserializer.deserialize_any(Self { levels_left })
    }
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = StoredValue;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the value of an attribute")
    }

    fn visit_unit<E: Error>(self) -> Result<StoredValue, E> {
        Ok(StoredValue::Plain(Cell::UNSET))
    }

    fn visit_none<E: Error>(self) -> Result<StoredValue, E> {
        self.visit_unit()
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<StoredValue, E> {
        Ok(StoredValue::Plain(Cell::logical(value.into())))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<StoredValue, E> {
        Ok(StoredValue::Integer(value))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<StoredValue, E> {
        self.visit_i128(value.into())
    }

    /// JavaScript writes a real below 1e21 with neither a point nor an exponent.
    fn visit_i128<E: Error>(self, value: i128) -> Result<StoredValue, E> {
        match i64::try_from(value) {
            Ok(integer) => self.visit_i64(integer),
            Err(_) => self.visit_f64(value as f64),
        }
    }

    fn visit_u128<E: Error>(self, value: u128) -> Result<StoredValue, E> {
        match i128::try_from(value) {
            Ok(signed) => self.visit_i128(signed),
            Err(_) => self.visit_f64(value as f64),
        }
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<StoredValue, E> {
        Ok(StoredValue::Plain(Cell::real(value)))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<StoredValue, E> {
        Ok(StoredValue::Text(Tag::String, text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<StoredValue, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = list.next_element_seed(self)? {
            members.push(member);
        }
        Ok(StoredValue::List(members))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<StoredValue, A::Error> {
        let malformed =
            || A::Error::custom("a value has one key, or has `value` beside `type` or `spelling`");

        let mut mark = None;
        let mut value = None;
        while let Some(key) = map.next_key()? {
            let is_repeated = match key {
                Key::Value => value.replace(map.next_value_seed(self)?).is_some(),
                _ => mark.replace(read_mark(key, &mut map)?).is_some(),
            };
            if is_repeated {
                return Err(malformed());
            }
        }

        match (mark, value) {
            (Some(Mark::Whole(given)), None) => Ok(given),
            (Some(Mark::Type(name)), Some(value)) => Ok(StoredValue::Typed(name, Box::new(value))),
            (Some(Mark::Spelling(spelling)), Some(value)) => spelled(value, &spelling),
            _ => Err(malformed()),
        }
    }
}

fn read_mark<'de, A: MapAccess<'de>>(key: Key, map: &mut A) -> Result<Mark, A::Error> {
    let flag = |is_set: bool, cell: Cell| match is_set {
        true => Ok(StoredValue::Plain(cell)),
        false => Err(A::Error::custom("`unknown`, `derived` and `lost` can only be true")),
    };

    Ok(Mark::Whole(match key {
        Key::Type => return Ok(Mark::Type(keyword(map.next_value()?)?)),
        Key::Spelling => return Ok(Mark::Spelling(map.next_value()?)),
        Key::Value => unreachable!("the caller reads the value"),
        Key::Ref => StoredValue::Ref(map.next_value()?),
        Key::Enum => StoredValue::Text(Tag::Enumeration, keyword(map.next_value()?)?),
        Key::Binary => StoredValue::Text(Tag::Binary, binary(map.next_value()?)?),
        Key::Real => StoredValue::Plain(Cell::real(real(map.next_value()?)?)),
        Key::Number => number(map.next_value()?)?,
        Key::Unknown => flag(map.next_value()?, Cell::logical(Logical::Unknown))?,
        Key::Derived => flag(map.next_value()?, Cell::DERIVED)?,
        Key::Lost => flag(map.next_value()?, Cell::LOST)?,
        Key::Verbatim => StoredValue::Text(Tag::Verbatim, map.next_value()?),
        Key::Rest => StoredValue::Text(Tag::Rest, map.next_value()?),
    }))
}

/// A name as a file may have it, which is more than EXPRESS allows.
fn keyword<E: Error>(name: String) -> Result<String, E> {
    let bare = name.strip_prefix('!').unwrap_or(&name);
    let is_keyword = bare.starts_with(|first: char| !first.is_ascii_digit())
        && bare.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');

    if !is_keyword {
        return Err(E::custom(format!("{name:?} is not a name")));
    }
    Ok(name.to_ascii_uppercase())
}

fn binary<E: Error>(digits: String) -> Result<String, E> {
    let has_padding_count = matches!(digits.as_bytes(), [b'0', ..] | [b'1'..=b'3', _, ..]);
    if !has_padding_count || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(E::custom(format!("{digits:?} is not a binary")));
    }
    Ok(digits.to_ascii_uppercase())
}

fn real<E: Error>(text: String) -> Result<f64, E> {
    text.parse().map_err(|_| E::custom(format!("{text:?} is not a real")))
}

/// The value that serde_json gives for `text` without `arbitrary_precision`.
fn number<E: Error>(text: String) -> Result<StoredValue, E> {
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(integer), _) if text != "-0" => Ok(StoredValue::Integer(integer)),
        (_, Ok(real)) if real.is_finite() => Ok(StoredValue::Plain(Cell::real(real))),
        _ => Err(E::custom(format!("the number {text:.80} is out of range"))),
    }
}

/// `meaning` with the bytes that a file had for it, which must be one value of its kind.
fn spelled<E: Error>(meaning: StoredValue, spelling: &str) -> Result<StoredValue, E> {
    let is_one_value = match &meaning {
        StoredValue::Text(Tag::String, _) => is_one_string(spelling),
        StoredValue::Text(Tag::Verbatim | Tag::Rest, _) => true,
        StoredValue::Plain(cell) if cell.is(Tag::Real) => is_one_word(spelling),
        _ => false,
    };

    let bytes: Option<Vec<u8>> = spelling.chars().map(|it| u8::try_from(it).ok()).collect();
    match bytes {
        Some(bytes) if is_one_value => Ok(StoredValue::Spelled(Box::new(meaning), bytes)),
        _ => Err(E::custom(format!("{spelling:?} is not a spelling of its value"))),
    }
}

fn is_one_string(spelling: &str) -> bool {
    let content = spelling.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    content.is_some_and(|content| !content.replace("''", "").replace(r"\S\'", "").contains('\''))
}

/// Such as `-1.#IND` or `nan(ind)`.
fn is_one_word(spelling: &str) -> bool {
    let is_word = |text: &str| {
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"+-.#_".contains(&byte);
        text.bytes().all(is_allowed)
    };

    match spelling.strip_suffix(')').and_then(|open| open.split_once('(')) {
        Some((word, payload)) => is_word(word) && is_word(payload),
        None => !spelling.is_empty() && is_word(spelling),
    }
}
