//! Nanoseconds a resolve, beside `dill`, hand wiring and, where Mono is installed, MEF.

use std::{hint::black_box, process::Command, sync::Arc, time::Instant};
use tab_compose::{Container, Part, TypeCatalog, contract};

macro_rules! parts {
    ($($policy:ident $($scope:ident)? : $name:ident as $role:ident $id:literal { $($field:ident: $needs:ident),* })*) => {
        $(
            #[contract(id = $id)]
            trait $role {}

            #[derive(Part)]
            #[part($policy)]
            #[export($role)]
            #[allow(dead_code, reason = "the fields are only held")]
            struct $name { $(#[import] $field: Arc<dyn $needs>),* }

            impl $role for $name {}
        )*

        fn container() -> Container {
            Container::from_catalog(TypeCatalog::new()$(.with::<$name>())*).unwrap()
        }

        mod with_dill {
            use super::{Arc, $($role),*};
            use dill::*;
            $(
                #[component(pub)]
                #[interface(dyn $role)]
                $(#[scope($scope)])?
                #[allow(dead_code, reason = "the fields are only held")]
                pub struct $name { $($field: Arc<dyn $needs>),* }

                impl $role for $name {}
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
    non_shared: Own as N "n" {}
    non_shared: Both as B "b" { shared: S1, own: N }
    non_shared: Sub1 as U1 "u1" { shared: S1 }
    non_shared: Sub2 as U2 "u2" { shared: S2 }
    non_shared: Sub3 as U3 "u3" { shared: S3 }
    non_shared: Complex as C "c" { a: S1, b: S2, c: S3, d: U1, e: U2, f: U3 }
}

fn time<T>(mut resolve: impl FnMut() -> T) -> f64 {
    const RESOLVES: u32 = 100_000;
    let start = Instant::now();
    (0..RESOLVES).for_each(|_| drop(black_box(resolve())));
    start.elapsed().as_nanos() as f64 / f64::from(RESOLVES)
}

/// The best of many interleaved rounds, which is the one least disturbed.
fn best(mut round: impl FnMut() -> [f64; 3]) -> [f64; 3] {
    (0..25).map(|_| round()).reduce(|a, b| [0, 1, 2].map(|at| a[at].min(b[at]))).unwrap()
}

fn mef() -> Option<Vec<f64>> {
    let program = concat!(env!("CARGO_TARGET_TMPDIR"), "/mef.exe");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/Mef.cs");
    let arguments =
        ["-optimize", "-r:System.ComponentModel.Composition", &format!("-out:{program}"), source];
    Command::new("mcs").args(arguments).output().ok().filter(|built| built.status.success())?;
    let output = Command::new("mono").arg(program).output().ok()?;
    String::from_utf8_lossy(&output.stdout).lines().map(|line| line.parse().ok()).collect()
}

fn main() {
    let (ours, dill) = (container(), with_dill::catalog());
    let (s1, s2, s3): (Arc<dyn S1>, Arc<dyn S2>, Arc<dyn S3>) =
        (Arc::new(Shared1 {}), Arc::new(Shared2 {}), Arc::new(Shared3 {}));
    let complex = || {
        let (d, e, f) =
            (Sub1 { shared: s1.clone() }, Sub2 { shared: s2.clone() }, Sub3 { shared: s3.clone() });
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
        ($role:ident, $by_hand:expr) => {
            best(|| {
                [
                    time(|| black_box(&ours).get::<dyn $role>().unwrap()),
                    time(|| dill.get_one::<dyn $role>().unwrap()),
                    time($by_hand),
                ]
            })
        };
    }
    let cases = [
        ("shared", case!(S1, || s1.clone())),
        ("non-shared", case!(N, || Arc::new(Own {}))),
        ("one of each", case!(B, || Arc::new(Both { shared: s1.clone(), own: Arc::new(Own {}) }))),
        ("complex", case!(C, complex)),
    ];
    let mef = mef().unwrap_or_default();
    println!(
        "ns a resolve    ours    dill  by hand      MEF   to dill (at most 0.5)   to hand (complex: at most 2)"
    );
    for (at, (name, [ours, dill, hand])) in cases.into_iter().enumerate() {
        let mef = mef.get(at).map_or("no Mono".into(), |ns| format!("{ns:.0}"));
        println!(
            "{name:12} {ours:7.1} {dill:7.1} {hand:8.1} {mef:>8} {:9.2} {:23.2}",
            ours / dill,
            ours / hand
        );
    }
}
