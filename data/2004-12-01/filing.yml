# The F class filing of the Delaware Compensation Rating Bureau effective December 1, 2004,
# rebuilt from its published figures: the class exhibits, without the class book or any rate.
#
# In table_v.csv, injury types are known only to the hundred; the "all" rows are exact.
# Section C's medical for 2001 is 2,534 hundreds in the total table, and 2,532 in the medical table.
format: 1
filer: Delaware Compensation Rating Bureau, Inc.
state: Delaware
title: F Class Rate Filing
effective: 2004-12-01
status: final
nature: reconstruction
credit: The inputs are figures that the bureau published.
latest_year: 2001

classes:
  carry: rounded       # limits and the multiplier are worked from rounded figures
  multiplier:
    pure_premium_test: 1.0016
    off_balance: 1.0860
    permissible_loss_ratio: 62.61%
    rate_test: 0.9980
  limits:
    multiple: 2
    accident_multiple: 2
    selected_average_claim:
      value: 619,726
      reason: &state_act From the bureau's State Act filing for the same date, which rests on more claims.
    relativities: {I: 0.853, II: 0.907, III: 1.098, IV: 1.295}
  credibility:
    serious_cases: 175
    non_serious_cases: 500
    medical_share: 10%
    exponent: 0.6667
    selected_serious:
      value: 108,452,050
      reason: *state_act
    selected_non_serious:
      value: 17,444,000
      reason: *state_act
    conversion:        # five years of payroll and expected losses, in dollars
      payroll: 40,986,019,000
      expected_losses:
        serious: 553,825,412
        non_serious: 440,645,069
        medical_only: 53,049,667
