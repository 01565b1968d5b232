mod anonymous;
mod extract;
mod fields;
mod format;
mod lengths;
mod register;
mod renumber;
mod tidy;
