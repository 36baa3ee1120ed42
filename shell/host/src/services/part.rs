use crate::composition::{Caller, ShellPart};
use std::{sync::Arc, time::Instant};
use tab_compose::ContractId;
use tab_core::{Error, rpc::Service};
use tab_protocol::message::Call;

/// A service as one call sees it. The contract's trait is implemented for this.
pub(super) struct Calling<S> {
    pub service: Arc<S>,
    pub caller: Arc<Caller>,
    pub due: Instant,
}

/// The part `shell/NAME`. `cast` is `|calling| calling`.
pub(super) fn part<S: Send + Sync + 'static, T: Service + ?Sized>(
    name: &'static str,
    service: Arc<S>,
    cast: fn(&Calling<S>) -> &T,
) -> ShellPart {
    let serve = move |caller: &Arc<Caller>, call: &Call, due| {
        let calling = Calling { service: service.clone(), caller: caller.clone(), due };
        cast(&calling).__dispatch(&call.method, &call.args).map_err(Error::into_fault)
    };
    ShellPart { name, contract: ContractId::of::<T>(), serve: Arc::new(serve) }
}
