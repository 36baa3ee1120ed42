//! Wraps a service as a part that the container can hold.

use crate::composition::{Caller, ShellPart};
use std::{sync::Arc, time::Instant};
use tab_compose::ContractId;
use tab_core::{Error, rpc::Service};
use tab_protocol::message::Call;

/// A service together with the context of one call. Each contract's trait is implemented for this
/// type, so that its methods know their caller.
pub(super) struct ServiceCall<S> {
    pub service: Arc<S>,
    pub caller: Arc<Caller>,
    pub deadline: Instant,
}

/// Creates the part `shell/NAME`. Pass the identity closure as `cast`: it coerces the call to the
/// contract's trait object, which generic code cannot do.
pub(super) fn part<S: Send + Sync + 'static, T: Service + ?Sized>(
    name: &'static str,
    service: Arc<S>,
    cast: fn(&ServiceCall<S>) -> &T,
) -> ShellPart {
    let serve = move |caller: &Arc<Caller>, call: &Call, deadline| {
        let service_call =
            ServiceCall { service: service.clone(), caller: caller.clone(), deadline };
        cast(&service_call).__dispatch(&call.method, &call.args).map_err(Error::into_fault)
    };
    ShellPart {
        name: name.into(),
        contract: ContractId::of::<T>(),
        needs: None,
        serve: Arc::new(serve),
    }
}
