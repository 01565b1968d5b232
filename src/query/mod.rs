//! Selectors: which objects of a model pass tests on their fields.
