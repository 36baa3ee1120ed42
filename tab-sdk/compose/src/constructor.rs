//! Lets `#[part(constructor = ...)]` name any function of up to twelve imports.

use crate::{core_types::Imports, definition::ImportDef, error::BoxError, imports::Importable};

/// A function whose parameters are imports and which returns `Result<P, _>`.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "this function is not a valid constructor for `{P}`",
    note = "write `fn new(log: Import<dyn Logger>, ...) -> Result<Self>`, with the `#[import]` \
            fields first and in order"
)]
pub trait Constructor<P, Parameters> {
    /// The import for each parameter, or `None` for a `ContainerHandle`.
    fn definitions(&self) -> Vec<Option<ImportDef>>;

    /// Takes an import for each parameter, and calls the function.
    fn run(&self, imports: &mut Imports<'_>) -> Result<P, BoxError>;
}

/// Implements [`Constructor`] for each number of parameters, from the given number down to zero.
macro_rules! impl_constructor {
    () => { impl_constructor!(@one); };
    ($first:ident $($rest:ident)*) => {
        impl_constructor!(@one $first $($rest)*);
        impl_constructor!($($rest)*);
    };
    (@one $($import:ident)*) => {
        impl<P, Function, Failure, $($import),*> Constructor<P, ($($import,)*)> for Function
        where
            Function: Fn($($import),*) -> Result<P, Failure>,
            Failure: Into<BoxError>,
            $($import: Importable,)*
        {
            fn definitions(&self) -> Vec<Option<ImportDef>> {
                vec![$($import::definition()),*]
            }

            fn run(&self, _imports: &mut Imports<'_>) -> Result<P, BoxError> {
                self($(_imports.take::<$import>()?),*).map_err(Into::into)
            }
        }
    };
}
impl_constructor!(A B C D E F G H I J K L);
