//! Reads JavaScript arguments into any serde type, and names the field that is at fault.
//!
//! `serde-wasm-bindgen` reads them too, but its errors name no field, and the code that prints
//! them adds a sixth to the engine.

use js_sys::{Array, Object, Reflect};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, IntoDeserializer, Visitor};
use std::fmt::Display;
use wasm_bindgen::prelude::*;

/// Reads the argument that messages call `name`.
pub fn read<T: DeserializeOwned>(name: &str, value: JsValue) -> Result<T> {
    T::deserialize(Argument::new(name, value))
}

type Result<T> = std::result::Result<T, ArgumentError>;

/// Why an argument was refused.
#[derive(Debug, thiserror::Error)]
pub enum ArgumentError {
    #[error("{name} must be {expected}")]
    WrongType { name: String, expected: String },
    #[error("{0} is missing")]
    MissingField(&'static str),
    #[error("an argument has a form that the engine does not take")]
    Unreadable,
}

impl de::Error for ArgumentError {
    fn custom<T: Display>(_: T) -> Self {
        Self::Unreadable
    }

    fn missing_field(field: &'static str) -> Self {
        Self::MissingField(field)
    }
}

/// A value, or a field or an item of one.
struct Argument {
    name: String,
    value: JsValue,
}

impl Argument {
    fn new(name: &str, value: JsValue) -> Self {
        let name = name.to_owned();
        Self { name, value }
    }

    fn must_be(&self, expected: &str) -> ArgumentError {
        ArgumentError::WrongType {
            name: self.name.clone(),
            expected: expected.to_owned(),
        }
    }

    fn number(&self) -> Result<f64> {
        self.value.as_f64().ok_or_else(|| self.must_be("a number"))
    }

    fn object(&self) -> Result<&Object> {
        if self.value.is_object() && !Array::is_array(&self.value) {
            Ok(self.value.unchecked_ref())
        } else {
            Err(self.must_be("an object"))
        }
    }

    fn property(object: &Object, name: &str) -> Self {
        let value = Reflect::get(object, &name.into()).unwrap_or_default();
        Self::new(name, value)
    }
}

impl IntoDeserializer<'_, ArgumentError> for Argument {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> de::Deserializer<'de> for Argument {
    type Error = ArgumentError;

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let flag = self.value.as_bool();
        visitor.visit_bool(flag.ok_or_else(|| self.must_be("true or false"))?)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_f64() {
            Some(number) if f64::from(number as u32) == number => visitor.visit_u32(number as u32),
            _ => Err(self.must_be("a whole number from 0 to 4294967295")),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(self.number()? as f32)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.value.as_string();
        visitor.visit_string(text.ok_or_else(|| self.must_be("a string"))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_null_or_undefined() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _type_name: &str,
        variants: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.value.as_string() {
            Some(text) if variants.contains(&text.as_str()) => {
                visitor.visit_enum(text.as_str().into_deserializer())
            }
            _ => Err(self.must_be(&format!("one of {}", variants.join(", ")))),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Some(array) = self.value.dyn_ref::<Array>() else {
            return Err(self.must_be("an array"));
        };
        let name = format!("each of {}", self.name);
        let items = array.iter().map(|item| Self::new(&name, item));
        visitor.visit_seq(SeqDeserializer::new(items))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _type_name: &str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        let object = self.object()?;
        let given = fields
            .iter()
            .map(|&field| (field, Self::property(object, field)))
            .filter(|(_, property)| !property.value.is_null_or_undefined());
        visitor.visit_map(MapDeserializer::new(given))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let object = self.object()?;
        let names = Object::keys(object);
        let entries = names
            .iter()
            .filter_map(|name| name.as_string())
            .map(|name| {
                let property = Self::property(object, &name);
                (name, property)
            });
        visitor.visit_map(MapDeserializer::new(entries))
    }

    /// The engine's arguments hold none of the remaining types.
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(ArgumentError::Unreadable)
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u64 char str bytes byte_buf unit unit_struct newtype_struct
        tuple tuple_struct identifier ignored_any
    }
}
