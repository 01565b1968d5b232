#![no_main]

const MODELS: [&str; 2] =
    [include_str!("../../tests/data/rich-ifc4.ifc"), include_str!("../../tests/data/rich-ifc2x3.ifc")];

libfuzzer_sys::fuzz_target!(|input: (bool, Vec<(u16, u8, &str, bool)>)| {
    let steps =
        input.1.iter().take(12).map(|&(at, length, text, is_checked)| (at.into(), length.into(), text, is_checked));
    ifcls::invariants::editing(MODELS[usize::from(input.0)], &Vec::from_iter(steps));
});
