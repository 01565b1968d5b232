//! Which record of one version of a model is which of another, and what differs between them.
