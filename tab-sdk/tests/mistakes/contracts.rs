use tab_sdk::prelude::*;

#[contract]
trait NoId {}

#[contract(id = "a", version = "1.0")]
trait TextVersion {}

#[contract(id = "b")]
trait Mutable {
    fn add(&mut self) -> Result<()>;
}

#[contract(id = "c")]
trait Infallible {
    fn count(&self) -> u32;
}

#[contract(id = "d")]
trait Slow {
    #[deadline(60)]
    fn wait(&self) -> Result<()>;
}

fn main() {}
