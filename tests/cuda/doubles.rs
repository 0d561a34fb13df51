//! The large matrices of a stage in double precision, on the GPU.

use super::faults::assert_one_message;
use super::traffic::counts;
use super::{Workspace, distance, on_stand_in, parameters};

/// Its 501 parameters and 1,500 points make `JᵀJ` large enough.
fn levenberg() -> Workspace {
    Workspace::new(
        "domain x in [0, 1], y in [0, 1]\nfield u\nequation laplacian(u) = exp(u)\nboundary u = 0
         network { hidden = [20, 20] }\npoints { equation = 1500 }\ntrain { retries = 0; levenberg(steps = 3) }",
    )
}

#[test]
#[ignore = "needs the stand-in"]
fn levenberg_takes_the_same_steps_with_or_without_room_on_the_gpu() {
    let workspace = levenberg();
    workspace.run("--out cpu");
    for (memory, products) in [("1000000000", 3), ("1000000", 0)] {
        let counts = counts(&workspace, "--out cuda", &[("MEMORY", memory)]);
        assert_eq!([counts["double_products"].min(3), counts["live_bytes"]], [products, 0]);
        assert!(distance(&parameters(&workspace, "cuda"), &parameters(&workspace, "cpu")) < 1e-9);
    }
}

#[test]
#[ignore = "needs the stand-in"]
fn a_failed_product_is_one_message() {
    let outcome = on_stand_in(&levenberg(), "", &[("HARDWARE", "no-doubles")]);
    assert_one_message(outcome, "cublasDsyrk", "nvidia-smi");
}
