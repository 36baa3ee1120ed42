//! Measures nanoseconds per resolve, and compares that with `dill`, with construction by hand and,
//! if Mono is installed, with MEF.

use std::{hint::black_box, process::Command, sync::Arc, time::Instant};
use tab_compose::{Container, Part, TypeCatalog, contract};

/// Defines each part twice: for `container()`, and for `with_dill::catalog()`.
///
/// A line reads: our policy, dill's scope if any, `:`, the part's type, `as`, its contract's trait
/// and id, and its imports.
macro_rules! parts {
    ($(
        $policy:ident $($scope:ident)? : $name:ident as $contract:ident $id:literal
        { $($field:ident: $import:ident),* }
    )*) => {
        $(
            #[contract(id = $id)]
            trait $contract {}

            #[derive(Part)]
            #[part($policy)]
            #[export($contract)]
            #[allow(dead_code, reason = "the fields are only held")]
            struct $name { $(#[import] $field: Arc<dyn $import>),* }

            impl $contract for $name {}
        )*

        fn container() -> Container {
            Container::from_catalog(TypeCatalog::new()$(.with::<$name>())*).unwrap()
        }

        mod with_dill {
            use super::{Arc, $($contract),*};
            use dill::*;
            $(
                #[component(pub)]
                #[interface(dyn $contract)]
                $(#[scope($scope)])?
                #[allow(dead_code, reason = "the fields are only held")]
                pub struct $name { $($field: Arc<dyn $import>),* }

                impl $contract for $name {}
            )*

            pub fn catalog() -> Catalog {
                Catalog::builder()$(.add::<$name>())*.build()
            }
        }
    };
}

parts! {
    shared Singleton: Shared1 as S1 "s1" {}
    shared Singleton: Shared2 as S2 "s2" {}
    shared Singleton: Shared3 as S3 "s3" {}
    non_shared: NonShared1 as N "n" {}
    non_shared: OneOfEach as B "b" { shared: S1, own: N }
    non_shared: Sub1 as U1 "u1" { shared: S1 }
    non_shared: Sub2 as U2 "u2" { shared: S2 }
    non_shared: Sub3 as U3 "u3" { shared: S3 }
    non_shared: Complex as C "c" { a: S1, b: S2, c: S3, d: U1, e: U2, f: U3 }
}

/// Nanoseconds per resolve, for each way of getting an instance.
#[derive(Clone, Copy)]
struct Timings {
    ours: f64,
    dill: f64,
    by_hand: f64,
}

fn nanoseconds_per_call<T>(mut resolve: impl FnMut() -> T) -> f64 {
    const RESOLVES: u32 = 100_000;
    let start = Instant::now();
    (0..RESOLVES).for_each(|_| drop(black_box(resolve())));
    start.elapsed().as_nanos() as f64 / f64::from(RESOLVES)
}

/// The lowest time of each kind in 25 rounds, since other processes disturbed that run the least.
fn fastest(mut round: impl FnMut() -> Timings) -> Timings {
    let minimum = |a: Timings, b: Timings| Timings {
        ours: a.ours.min(b.ours),
        dill: a.dill.min(b.dill),
        by_hand: a.by_hand.min(b.by_hand),
    };
    (0..25).map(|_| round()).reduce(minimum).unwrap()
}

/// Compiles and runs `Mef.cs`. Returns its time for each case, or `None` if Mono is not available.
fn mef_timings() -> Option<Vec<f64>> {
    let program = concat!(env!("CARGO_TARGET_TMPDIR"), "/mef.exe");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/Mef.cs");
    let arguments =
        ["-optimize", "-r:System.ComponentModel.Composition", &format!("-out:{program}"), source];
    Command::new("mcs").args(arguments).output().ok().filter(|built| built.status.success())?;
    let output = Command::new("mono").arg(program).output().ok()?;
    String::from_utf8_lossy(&output.stdout).lines().map(|line| line.parse().ok()).collect()
}

fn main() {
    let ours = container();
    let dill = with_dill::catalog();
    let s1: Arc<dyn S1> = Arc::new(Shared1 {});
    let s2: Arc<dyn S2> = Arc::new(Shared2 {});
    let s3: Arc<dyn S3> = Arc::new(Shared3 {});
    let complex = || {
        let d = Sub1 { shared: s1.clone() };
        let e = Sub2 { shared: s2.clone() };
        let f = Sub3 { shared: s3.clone() };
        Arc::new(Complex {
            a: s1.clone(),
            b: s2.clone(),
            c: s3.clone(),
            d: Arc::new(d),
            e: Arc::new(e),
            f: Arc::new(f),
        })
    };
    macro_rules! case {
        ($contract:ident, $by_hand:expr) => {
            fastest(|| Timings {
                ours: nanoseconds_per_call(|| black_box(&ours).get::<dyn $contract>().unwrap()),
                dill: nanoseconds_per_call(|| dill.get_one::<dyn $contract>().unwrap()),
                by_hand: nanoseconds_per_call($by_hand),
            })
        };
    }
    let cases = [
        ("shared", case!(S1, || s1.clone())),
        ("non-shared", case!(N, || Arc::new(NonShared1 {}))),
        (
            "one of each",
            case!(B, || Arc::new(OneOfEach { shared: s1.clone(), own: Arc::new(NonShared1 {}) })),
        ),
        ("complex", case!(C, complex)),
    ];
    let mef = mef_timings().unwrap_or_default();
    println!(
        "ns a resolve    ours    dill  by hand      MEF   to dill (at most 0.5)   to hand (complex: at most 2)"
    );
    for (index, (name, Timings { ours, dill, by_hand })) in cases.into_iter().enumerate() {
        let mef = mef.get(index).map_or("no Mono".into(), |ns| format!("{ns:.0}"));
        println!(
            "{name:12} {ours:7.1} {dill:7.1} {by_hand:8.1} {mef:>8} {:9.2} {:23.2}",
            ours / dill,
            ours / by_hand
        );
    }
}
