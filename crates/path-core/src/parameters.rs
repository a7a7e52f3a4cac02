//! One declaration gives a parameter its name, default, range and serde form.

use crate::Error;

/// A group of parameters that can check itself.
pub trait Validate {
    /// Fails on the first field that is out of its range.
    ///
    /// # Errors
    /// With the name and the range of that field.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }

    /// As [`Validate::check`], with the field at fault named as a part of `group`.
    ///
    /// # Errors
    /// As [`Validate::check`].
    fn check_as(&self, group: &str) -> Result<(), Error> {
        self.check().map_err(|mut error| {
            if let Error::OutOfRange { field, .. } = &mut error {
                *field = format!("{group}.{field}");
            }
            error
        })
    }
}

impl Validate for bool {}

impl<T: Validate> Validate for Option<T> {
    fn check(&self) -> Result<(), Error> {
        self.as_ref().map_or(Ok(()), T::check)
    }
}

/// Declares parameter structs. A field is `name: type = default`, then a range for a number, or
/// `unchecked` for a type whose every value is valid.
#[doc(hidden)]
#[macro_export]
macro_rules! parameters {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$field_meta:meta])* $field:ident: $type:ty = $default:expr $(, $rule:tt)?;)*
        }
    )*) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
        #[non_exhaustive]
        pub struct $name {$(
            $(#[$field_meta])*
            #[doc = concat!("\n\nDefault: `", stringify!($default), "`.")]
            pub $field: $type,
        )*}

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $crate::check::Validate for $name {
            fn check(&self) -> Result<(), $crate::Error> {
                $($crate::parameters!(@check self, $field $(, $rule)?);)*
                Ok(())
            }
        }
    )*};
    (@check $this:ident, $field:ident, unchecked) => {};
    (@check $this:ident, $field:ident, ($range:expr)) => {
        $crate::check::check_range(stringify!($field), $this.$field as f64, $range)?
    };
    (@check $this:ident, $field:ident) => {
        let name = stringify!($field).trim_start_matches("r#");
        $crate::check::Validate::check_as(&$this.$field, name)?
    };
}

/// Reads one of an enum's names, whatever its case and the spaces around it.
///
/// # Errors
/// If the text is none of the names.
#[cfg(feature = "serde")]
pub fn word<'de, D: serde::Deserializer<'de>, T: serde::de::DeserializeOwned>(
    deserializer: D,
) -> Result<T, D::Error> {
    let name: String = serde::Deserialize::deserialize(deserializer)?;
    T::deserialize(serde::de::IntoDeserializer::into_deserializer(name.trim().to_lowercase()))
}
