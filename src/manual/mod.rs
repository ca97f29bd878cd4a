//! The manual: guides, benchmarks and specifications. These modules exist only in the documentation.

// Each page links to others by Markdown's reference links, which it defines as paths in the
// repository. `links.md` defines the same labels as modules, and wins because it comes first.
// `.ci/links` writes that file, and checks every link in both places.
macro_rules! pages {
    ($($(#[$attribute:meta])* $module:ident: $path:literal,)*) => {$(
        $(#[$attribute])*
        #[doc = concat!(include_str!("links.md"), include_str!($path))]
        pub mod $module {}
    )*};
}

pages! {
    adapters: "../../docs/adapters.md",
    adaptive: "../../docs/adaptive.md",
    adaptive_1: "../../docs/adaptive-1.md",
    benchmarks: "../../docs/benchmarks.md",
    command: "../../docs/command.md",
    compatibility: "../../docs/compatibility.md",
    contributing: "../../CONTRIBUTING.md",
    // The code in `devices` and `transports` needs other crates, so `ecosystem` tests it.
    #[cfg(not(doctest))]
    devices: "../../docs/devices.md",
    dictionaries: "../../docs/dictionaries.md",
    dictionary_format: "../../docs/dictionary-format.md",
    file_format: "../../docs/file-format.md",
    files: "../../docs/files.md",
    format: "../../docs/format.md",
    from_bincode: "../../docs/from-bincode.md",
    how_adaptive_works: "../../docs/how-adaptive-works.md",
    limits: "../../docs/limits.md",
    schema_changes: "../../docs/schema-changes.md",
    #[cfg(not(doctest))]
    transports: "../../docs/transports.md",
}
