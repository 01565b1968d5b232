//! Refuses arguments with which a run would check nothing.

use super::Options;
use crate::checks::{Code, RuleName, Selection, nearest_name};
use crate::cli::inputs::Input;
use crate::cli::output::Format;
use crate::schema::nearest;
use crate::text::excerpt;
use std::io::{self, IsTerminal};
use std::sync::Arc;

pub fn check_format(options: &Options) -> Result<(), String> {
    let format = options.format();
    if format.report().is_some() && (options.diff || options.statistics) {
        return Err("--diff and --statistics cannot be written as html, csv or bcf".to_owned());
    }
    if format == Format::Bcf && options.output.is_none() && (io::stdout().is_terminal() || options.prints_text()) {
        return Err("BCF is a ZIP archive; name a file for it with --output".to_owned());
    }
    Ok(())
}

/// A misspelt name would select nothing, and every model would pass.
pub fn check_names(inputs: &[Input], options: &Options) -> Result<(), String> {
    let mut configs = Vec::from_iter(inputs.iter().map(|input| &input.config));
    configs.dedup_by_key(|config| Arc::as_ptr(config));
    if configs.is_empty() {
        return Ok(());
    }
    let specifications = Vec::from_iter(configs.iter().flat_map(|config| config.registry.specifications()).cloned());
    for (option, lists) in [("--select", &options.select), ("--ignore", &options.ignore)] {
        for name in lists.iter().flat_map(|list| Selection::split(list, &specifications)) {
            let is_specification = specifications.iter().any(|it| it.is_called(name));
            if is_specification || Code::named(name).is_some() || RuleName::parse(name).is_some() {
                continue;
            }
            let meant = nearest(name, specifications.iter().map(|it| it.rule.label)).or_else(|| nearest_name(name));
            let advice =
                meant.map_or("`ifcls explain` lists the codes".to_owned(), |it| format!("did you mean `{it}`?"));
            return Err(format!("{option}: `{}` is no code, rule or specification; {advice}", excerpt(name, 80)));
        }
    }
    Ok(())
}
