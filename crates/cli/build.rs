//! Lets the program load GSL and OpenBLAS from the folders that it was linked against.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Ok(argument) = std::env::var("DEP_POREFLUX_LINK_ARG") {
        println!("cargo::rustc-link-arg={argument}");
    }
}
