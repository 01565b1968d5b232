mod extract;
mod fields;
mod register;
mod renumber;
