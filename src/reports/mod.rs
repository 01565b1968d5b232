//! Findings as evidence for people who do not read STEP.
