//! Tests of the real program, as a command line tool and as a server. They are one binary, since linking is slow.

mod baselines;
mod cases;
mod cli;
mod clients;
mod common;
mod deliveries;
mod evidence;
mod extensions;
mod features;
mod files;
mod folders;
mod git;
mod handover;
mod ids;
mod jobs;
mod libraries;
mod list;
mod menus;
mod migrate;
mod query;
mod register;
mod runners;
mod server;
mod settings;
mod snapshots;
mod versions;
