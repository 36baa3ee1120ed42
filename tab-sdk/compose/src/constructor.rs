use crate::{BoxError, ImportDef, Importable, Imports};

/// A function whose parameters are imports and which returns `Result<P, _>`.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "this is no constructor of `{P}`",
    note = "write `fn new(log: Import<dyn Logger>, ...) -> Result<Self>`, with the `#[import]` \
            fields first and in order"
)]
pub trait Constructor<P, Parameters> {
    fn definitions(&self) -> Vec<Option<ImportDef>>;
    fn run(&self, imports: &mut Imports<'_>) -> Result<P, BoxError>;
}

macro_rules! constructors {
    () => { constructors!(@one); };
    ($first:ident $($rest:ident)*) => {
        constructors!(@one $first $($rest)*);
        constructors!($($rest)*);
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
constructors!(A B C D E F G H I J K L);
