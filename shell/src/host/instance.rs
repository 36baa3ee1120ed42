//! A created part, as the shell's container holds it.

use super::{CallKey, Host, MomentKind, Process};
use serde_json::value::RawValue;
use std::{
    sync::{Arc, Weak, mpsc},
    time::{Duration, Instant},
};
use tab_compose::{Contract, ContractId, Export};
use tab_protocol::{
    manifest::SHELL_ID,
    message::{Call, Fault, FaultKind, Message, Outcome},
};
use tab_sdk::__private::{Foreign, Link};

/// Serves a call from a helper, or from the shell itself.
pub type ShellService = fn(&Arc<Host>, Option<Arc<Process>>, &Call) -> Outcome;

pub enum Backend {
    Helper(Arc<Process>),
    Shell(ShellService),
}

/// Dropping it drops the part in its helper.
pub struct Instance {
    pub id: u64,
    pub part: Arc<str>,
    pub(super) backend: Backend,
    host: Weak<Host>,
}

impl Instance {
    pub(super) fn new(host: &Arc<Host>, part: Arc<str>, backend: Backend) -> Self {
        Self { id: host.next_id(), part, backend, host: Arc::downgrade(host) }
    }

    /// Makes the call without waiting for it. `done` must not wait either.
    pub(super) fn call(
        self: Arc<Self>,
        host: &Arc<Host>,
        caller: Option<&Arc<Process>>,
        call: Call,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        let from = caller.map_or_else(|| SHELL_ID.into(), |caller| caller.name());
        let key = CallKey::new(from, self.part.clone(), &call.contract.id, &call.method);
        let (started, weak) = (Instant::now(), self.host.clone());
        let done = move |outcome: Outcome| {
            let fault = outcome.as_ref().err().cloned();
            let elapsed = started.elapsed();
            done(outcome);
            weak.upgrade().inspect(|host| host.journal.count_call(key, elapsed, fault));
        };
        match &self.backend {
            Backend::Helper(process) => {
                host.requests.send(
                    process,
                    call.deadline(),
                    |id| Message::Call(Call { id, ..call }),
                    done,
                );
            }
            &Backend::Shell(serve) => {
                let caller = caller.cloned();
                host.in_background(move |host| done(serve(host, caller, &call)));
            }
        }
    }

    /// A typed proxy, through which the shell calls it.
    pub fn proxy<T: Contract + ?Sized>(self: Arc<Self>) -> Arc<T> {
        T::adapt(Arc::new(Foreign(Box::new(Caller(self)))))
            .expect("a `#[contract]` trait has a proxy")
    }

    /// Makes a call as the shell, and waits for it.
    pub fn call_json(
        self: &Arc<Self>,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        deadline: Option<Duration>,
    ) -> Outcome {
        let closed = || Fault::new(FaultKind::Unavailable, "the app is closing");
        let deadline_ms = deadline.map(|deadline| deadline.as_millis() as u64);
        let call = Call {
            id: 0,
            instance: self.id,
            contract: contract.clone(),
            method: method.into(),
            args,
            deadline_ms,
        };
        let (sender, outcome) = mpsc::channel();
        self.clone().call(&self.host.upgrade().ok_or_else(closed)?, None, call, move |outcome| {
            drop(sender.send(outcome))
        });
        outcome.recv().map_err(|_| closed())?
    }
}

/// Creates the export's part, unless it is shared and live.
pub fn of_export(export: &Export) -> tab_sdk::Result<Arc<Instance>> {
    Ok(export
        .instance()?
        .downcast()
        .expect("every export of the shell's container is an `Instance`"))
}

struct Caller(Arc<Instance>);

impl Link for Caller {
    fn call(
        &self,
        contract: &ContractId,
        method: &str,
        args: Box<RawValue>,
        deadline: Option<Duration>,
    ) -> Outcome {
        self.0.call_json(contract, method, args, deadline)
    }
}

impl Host {
    /// Counts the instance as live.
    pub(super) fn enrol(&self, instance: &Instance) {
        let process = match &instance.backend {
            Backend::Helper(process) => Arc::downgrade(process),
            Backend::Shell(_) => Weak::new(),
        };
        self.instances.lock().insert(instance.id, (instance.part.clone(), process));
        self.journal.note(MomentKind::Create, &instance.part, "created");
        self.touch();
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let Backend::Helper(process) = &self.backend {
            process.screens.lock().remove(&self.id);
            process.send(&Message::Drop { instance: self.id });
        }
        if let Some(host) = self.host.upgrade() {
            host.instances.lock().remove(&self.id);
            host.touch();
        }
    }
}
