//! Converts enum values to and from the strings that stand for them on the wire.

/// The wire's names for the values of one of egui's enums.
pub(crate) struct Names<T: 'static>(pub &'static [(T, &'static str)]);

impl<T: Copy + PartialEq> Names<T> {
    /// A value that is not in the table gets the first name.
    pub fn name(&self, value: T) -> String {
        self.0.iter().find(|(known, _)| *known == value).unwrap_or(&self.0[0]).1.into()
    }

    pub fn value(&self, name: &str) -> Option<T> {
        self.0.iter().find(|(_, known)| *known == name).map(|(value, _)| *value)
    }
}

/// The name that AccessKit gives a role or an action.
pub(crate) fn accesskit_name(value: impl serde::Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}

/// The role or action with this AccessKit name.
pub(crate) fn from_accesskit_name<T: serde::de::DeserializeOwned>(name: &str) -> Option<T> {
    T::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(name)).ok()
}
