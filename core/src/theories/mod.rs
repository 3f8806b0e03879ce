//! Theories beyond linear arithmetic, which reduce to it by lemmas.
