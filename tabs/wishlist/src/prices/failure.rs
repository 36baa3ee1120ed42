//! The errors of a check, worded so that each is reported once.

/// Why a check failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The service that failed, unless the error is Wishlist's own.
    pub service: Option<String>,
    pub reason: String,
}

impl Failure {
    pub fn of_service(service: &str, reason: &str) -> Self {
        Self { service: Some(service.to_owned()), reason: reason.to_owned() }
    }

    pub fn general(reason: String) -> Self {
        Self { service: None, reason }
    }
}

/// One message for each reason, after the services that it affects. Only a service's first failure
/// counts, because a retry repeats it with another waiting time.
pub fn failure_messages<'a>(failures: impl IntoIterator<Item = &'a Failure>) -> Vec<String> {
    let mut reasons: Vec<(&str, Vec<&str>)> = Vec::new();
    for failure in failures {
        let service = failure.service.as_deref();
        if service.is_some_and(|it| reasons.iter().any(|(_, services)| services.contains(&it))) {
            continue;
        }
        match reasons.iter_mut().find(|(reason, _)| *reason == failure.reason) {
            Some((_, services)) => services.extend(service),
            None => reasons.push((&failure.reason, Vec::from_iter(service))),
        }
    }
    let message = |(reason, services): (&str, Vec<&str>)| match services.as_slice() {
        [] => reason.to_owned(),
        services => format!("{}: {reason}", services.join(", ")),
    };
    reasons.into_iter().map(message).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reason_and_each_service_is_named_once() {
        let failures = [
            Failure::of_service("Steam", "No connection."),
            Failure::of_service("GOG", "No connection."),
            Failure::of_service("Shop", "Wait 2 minutes."),
            Failure::of_service("Shop", "Wait 1 minute."),
            Failure::general("The disk is full.".into()),
        ];
        assert_eq!(
            failure_messages(&failures),
            ["Steam, GOG: No connection.", "Shop: Wait 2 minutes.", "The disk is full."]
        );
    }
}
