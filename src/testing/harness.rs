//! How every property test runs: from which seed, on how many cases, and how many it may skip.

use std::str::FromStr;

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestCaseResult};

const SEED_VARIABLE: &str = "PROPTEST_RNG_SEED";
const CASES_VARIABLE: &str = "PROPTEST_CASES";
const USUAL_SEED: u64 = 2024;

/// The same `cases` on every run. `PROPTEST_RNG_SEED` asks for others, and `PROPTEST_CASES` for
/// more of them.
///
/// A case that is skipped, by [`skip`] or by `prop_assume!`, is replaced by a new one. The test
/// fails once it has skipped more cases than it must check, so a test that passes has checked at
/// least half of those that it drew.
pub fn seeded(cases: u32) -> Config {
    let seed = number_in(SEED_VARIABLE).unwrap_or(USUAL_SEED);
    let asked = number_in(CASES_VARIABLE).unwrap_or(cases);
    // The output of a test is shown when it fails.
    println!("To draw these cases again: {SEED_VARIABLE}={seed} {CASES_VARIABLE}={asked}");
    // A handful of cases says little about how many are skipped, so asking for fewer allows as many.
    config(seed, asked, asked.max(cases))
}

/// Ends a case that the test cannot judge, and counts it: `return skip("too many states")`.
pub fn skip(why: &'static str) -> TestCaseResult {
    Err(TestCaseError::reject(why))
}

fn config(seed: u64, cases: u32, most_skipped: u32) -> Config {
    Config {
        cases,
        max_global_rejects: most_skipped,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Proptest only warns of a bad value, and the usual cases would then pass for new ones.
fn number_in<Number: FromStr>(variable: &str) -> Option<Number> {
    let value = std::env::var_os(variable)?;
    let value = value.to_string_lossy();
    Some(
        value
            .parse()
            .unwrap_or_else(|_| panic!("{variable} must be a whole number, not `{value}`")),
    )
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::process::Command;

    use proptest::prelude::*;
    use proptest::test_runner::{TestError, TestRunner};

    use super::*;

    /// Runs a test that skips its first `skipped` cases. Gives the number that it checked.
    fn checked_after(skipped: u32, config: Config) -> Result<u32, TestError<()>> {
        let drawn = Cell::new(0);
        TestRunner::new(config).run(&Just(()), |()| {
            drawn.set(drawn.get() + 1);
            if drawn.get() <= skipped { skip("too early") } else { Ok(()) }
        })?;
        Ok(drawn.get() - skipped)
    }

    #[test]
    fn a_skipped_case_is_replaced_and_a_test_that_skips_most_fails() {
        let config = seeded(1);
        assert_eq!(checked_after(config.cases, config.clone()), Ok(config.cases));
        assert!(matches!(checked_after(config.cases + 1, config), Err(TestError::Abort(_))));
    }

    proptest! {
        #![proptest_config(seeded(1))]

        /// What `run_with` runs.
        #[test]
        fn a_case_is_drawn(number: u64) {
            println!("drew {number}");
        }
    }

    /// Whether a property test passes with this variable set, and what it prints. It has a process
    /// to itself, since the other tests share the environment of this one.
    fn run_with(variable: &str, value: &str) -> (bool, String) {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["--show-output", "harness::tests::a_case_is_drawn"])
            .env_remove(SEED_VARIABLE)
            .env_remove(CASES_VARIABLE)
            .env_remove("RUST_TEST_NOCAPTURE")
            .env(variable, value)
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8(output.stdout).unwrap())
    }

    #[test]
    fn the_environment_chooses_the_cases_and_the_output_names_the_seed() {
        let drawn = |variable, value, seed: &str| {
            let (passes, output) = run_with(variable, value);
            assert!(passes && output.contains(&format!("{SEED_VARIABLE}={seed} ")), "{output}");
            Vec::from_iter(
                output.lines().filter(|line| line.starts_with("drew")).map(str::to_owned),
            )
        };
        let usual = drawn(CASES_VARIABLE, "3", "2024");
        assert_eq!(usual.len(), 3);
        assert_eq!(drawn(SEED_VARIABLE, "2024", "2024"), usual[..1]);
        assert_ne!(drawn(SEED_VARIABLE, "7", "7"), usual[..1]);
    }

    #[test]
    fn a_bad_value_is_refused_by_name() {
        for (variable, value) in [(SEED_VARIABLE, "x"), (SEED_VARIABLE, ""), (CASES_VARIABLE, "-1")]
        {
            let (passes, output) = run_with(variable, value);
            let refusal = format!("{variable} must be a whole number, not `{value}`");
            assert!(!passes && output.contains(&refusal), "{output}");
        }
    }
}
