//! A decoder that accepts each type only in the form in which it is encoded.
//!
//! rmp-serde's decoder offers every type each form that MessagePack has, which compiles to several
//! kilobytes of code for each. Here a struct is read only from a map, a list only from an array, and so on.

use std::fmt::Display;

use rmp::{Marker, decode};
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::tuning::DEEPEST_NESTING;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct DecodeError(Box<str>);

impl de::Error for DecodeError {
    #[cold]
    #[inline(never)]
    fn custom<T: Display>(message: T) -> Self {
        DecodeError(message.to_string().into())
    }
}

type Decoded<T> = Result<T, DecodeError>;

fn fault(cause: impl Display) -> DecodeError {
    de::Error::custom(cause)
}

pub struct Decoder<'de> {
    rest: &'de [u8],
    depth: usize,
}

impl<'de> Decoder<'de> {
    pub fn new(bytes: &'de [u8]) -> Self {
        Decoder { rest: bytes, depth: 0 }
    }

    fn peek(&self) -> Option<Marker> {
        self.rest.first().copied().map(Marker::from_u8)
    }

    /// Consumes the next byte if it is this marker.
    fn take(&mut self, marker: Marker) -> bool {
        let is_next = self.peek() == Some(marker);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn text(&mut self) -> Decoded<&'de str> {
        let length = decode::read_str_len(&mut self.rest).map_err(fault)?;
        let bytes = self.rest.split_off(..length as usize);
        str::from_utf8(bytes.ok_or_else(|| fault("a string is cut short"))?).map_err(fault)
    }

    fn array(&mut self) -> Decoded<Items<'_, 'de>> {
        let count = decode::read_array_len(&mut self.rest).map_err(fault)?;
        self.descend(count)
    }

    fn map(&mut self) -> Decoded<Items<'_, 'de>> {
        let count = decode::read_map_len(&mut self.rest).map_err(fault)?;
        self.descend(count)
    }

    fn descend(&mut self, count: u32) -> Decoded<Items<'_, 'de>> {
        if self.depth == DEEPEST_NESTING {
            return Err(fault("depth limit exceeded"));
        }
        self.depth += 1;
        Ok(Items { decoder: self, left: count })
    }
}

/// Methods that read one scalar with a function of rmp's.
macro_rules! scalars {
    ($($method:ident: $read:ident => $visit:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
            visitor.$visit(decode::$read(&mut self.rest).map_err(fault)?)
        }
    )*};
}

/// Methods that hand their visitor to another method, and ignore their other arguments.
macro_rules! same_as {
    ($target:ident: $($method:ident($($ignored:ty),*)),*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Decoded<V::Value> {
            self.$target(visitor)
        }
    )*};
}

/// Methods that few types call, which are left to rmp-serde.
macro_rules! by_rmp_serde {
    ($($method:ident($($argument:ident: $kind:ty),*)),*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $kind,)* visitor: V) -> Decoded<V::Value> {
            let mut general = rmp_serde::Deserializer::new(&mut self.rest);
            general.set_max_depth(DEEPEST_NESTING);
            general.$method($($argument,)* visitor).map_err(fault)
        }
    )*};
}

type Name = &'static str;
type Names = &'static [Name];

impl<'de> Deserializer<'de> for &mut Decoder<'de> {
    type Error = DecodeError;

    scalars! {
        deserialize_bool: read_bool => visit_bool,
        deserialize_u64: read_int => visit_u64,
        deserialize_i64: read_int => visit_i64,
        deserialize_f32: read_f32 => visit_f32,
        deserialize_f64: read_f64 => visit_f64,
    }
    same_as!(deserialize_u64: deserialize_u8(), deserialize_u16(), deserialize_u32());
    same_as!(deserialize_i64: deserialize_i8(), deserialize_i16(), deserialize_i32());
    same_as!(deserialize_str: deserialize_char(), deserialize_string(), deserialize_identifier());
    same_as!(deserialize_seq: deserialize_tuple(usize), deserialize_tuple_struct(Name, usize));
    same_as!(deserialize_map: deserialize_struct(Name, Names));
    by_rmp_serde!(deserialize_any(), deserialize_ignored_any());
    by_rmp_serde!(deserialize_u128(), deserialize_i128());
    by_rmp_serde!(deserialize_bytes(), deserialize_byte_buf());
    by_rmp_serde!(deserialize_unit(), deserialize_unit_struct(name: Name));

    fn is_human_readable(&self) -> bool {
        false
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        visitor.visit_borrowed_str(self.text()?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        if self.take(Marker::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Decoded<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let mut items = self.array()?;
        let value = visitor.visit_seq(&mut items)?;
        items.finish().map(|()| value)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let mut items = self.map()?;
        let value = visitor.visit_map(&mut items)?;
        items.finish().map(|()| value)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: Name, _: Names, visitor: V) -> Decoded<V::Value> {
        // A variant is its bare name, or a map from its name to its content.
        let has_content = self.take(Marker::FixMap(1));
        let mut items = self.descend(has_content.into())?;
        let value = visitor.visit_enum(&mut items)?;
        items.finish().map(|()| value)
    }
}

/// The elements of an array, the entries of a map, or a variant's content.
struct Items<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    left: u32,
}

impl<'de> Items<'_, 'de> {
    fn advance(&mut self) -> Option<&mut Decoder<'de>> {
        self.left = self.left.checked_sub(1)?;
        Some(self.decoder)
    }

    fn content(&mut self) -> Decoded<&mut Decoder<'de>> {
        self.advance().ok_or_else(|| fault("a variant lacks its content"))
    }

    fn finish(self) -> Decoded<()> {
        self.decoder.depth -= 1;
        if self.left == 0 { Ok(()) } else { Err(fault("a value has too many parts")) }
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_, 'de> {
    type Error = DecodeError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<Option<S::Value>> {
        let Some(decoder) = self.advance() else { return Ok(None) };
        Ok(Some(seed.deserialize(decoder)?))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left as usize)
    }
}

impl<'de> de::MapAccess<'de> for Items<'_, 'de> {
    type Error = DecodeError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<Option<S::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<S::Value> {
        seed.deserialize(&mut *self.decoder)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Items<'_, 'de> {
    type Error = DecodeError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Decoded<(S::Value, Self)> {
        Ok((seed.deserialize(&mut *self.decoder)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Items<'_, 'de> {
    type Error = DecodeError;

    fn unit_variant(self) -> Decoded<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Decoded<S::Value> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Decoded<V::Value> {
        self.content()?.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: Names, visitor: V) -> Decoded<V::Value> {
        self.content()?.deserialize_map(visitor)
    }
}
