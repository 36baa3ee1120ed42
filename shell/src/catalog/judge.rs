//! Brings one library in a folder to its verdict.

use super::{Library, Loaded, Prober, Verdict, probe::Sample, verdicts::Verdicts};
use crate::{access::Policy, ids::Digest};

/// Records the verdict. Returns the helper of a usable library, if it took one to find that out.
pub(super) fn judge(
    prober: &Prober,
    verdicts: &Verdicts,
    policy: &Policy,
    library: &Library,
) -> Option<(Digest, Loaded)> {
    let sample = match prober.sample(library) {
        Ok(sample) => sample,
        Err(unreadable) => {
            verdicts.record(library, Err(unreadable));
            return None;
        }
    };
    let digest = sample.digest;
    let (verdict, loaded) = match verdicts.lasting(digest) {
        Some(known) => (known, None),
        None => probe(prober, verdicts, policy, library, sample)
            .unwrap_or_else(|refusal| (refusal, None)),
    };
    verdicts.record(library, Ok((digest, verdict)));
    loaded.map(|loaded| (digest, loaded))
}

/// Putting a file in a folder is a yes to what it declares, less what the user has taken away.
fn probe(
    prober: &Prober,
    verdicts: &Verdicts,
    policy: &Policy,
    library: &Library,
    sample: Sample,
) -> Result<(Verdict, Option<Loaded>), Verdict> {
    let findings = prober.inspect(library, &sample).map_err(Verdict::passing_refusal)?;
    let record = policy
        .ledger
        .as_deref()
        .zip(library.file())
        .and_then(|(ledger, file)| ledger.of_file(file));
    let promised =
        record.filter(|(_, choices)| choices.installed == Some(sample.digest)).map(|(id, _)| id);
    let expected = promised.cloned().or_else(|| verdicts.last_id(library));
    let access = policy.access(findings.declared.as_ref(), expected.as_ref(), library.file());
    let (build, loaded) = prober.greet(library, sample, findings, access, expected)?;
    // Another id would give it another plugin's data.
    if let Some(promised) =
        promised.filter(|id| **id != build.id && loaded.access.permissions().is_some())
    {
        loaded.helper.stop();
        let reason =
            format!("it was installed as {promised}, and now calls itself {}; remove it", build.id);
        return Err(Verdict::passing_refusal(reason));
    }
    Ok((Verdict::Usable(build), Some(loaded)))
}
