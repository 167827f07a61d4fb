# The F class filing of the Delaware Compensation Rating Bureau effective December 1, 2020,
# rebuilt from its published figures: the class exhibits, rate selections and rating values.
#
# In table_v.csv, section C is known only to the hundred by injury type; its "all" rows are exact.
format: 1
filer: Delaware Compensation Rating Bureau, Inc.
state: Delaware
title: F Class Rate Filing
effective: 2020-12-01
status: final
nature: reconstruction
credit: >-
  The inputs are figures that the bureau published. The rules for the rating values were not
  published; they are fitted to the bureau's tables of rating values.
latest_year: 2017

classes:
  carry: unrounded     # limits and the multiplier are worked from unrounded figures
  on_level: 1.0186
  multiplier:
    pure_premium_test: 0.9999
    off_balance: 0.9693
    permissible_loss_ratio: 69.60%
    rate_test: 1.0008
  limits:
    multiple: 1
    accident_multiple: 2
    selected_average_claim:
      value: 1,123,112
      reason: &state_act From the bureau's State Act filing for the same date, which rests on more claims.
    relativities: {A: 0.74, B: 0.83, C: 0.92, D: 1.03, E: 1.16, F: 1.29, G: 1.44}
  credibility:
    serious_cases: 175
    non_serious_cases: 500
    medical_share: 10%
    exponent: 0.6667
    selected_serious:
      value: 196,544,600
      reason: *state_act
    selected_non_serious:
      value: 27,103,000
      reason: *state_act
    conversion:        # five years of payroll and expected losses, in dollars
      payroll: 81,400,142,000
      expected_losses:
        serious: 514,653,545
        non_serious: 403,468,408
        medical_only: 45,650,584
  present_minimum_premium: {multiplier: 265, constant: 295, nearest: 5, cap: 3000}
  rating_values:       # for the selected rates
    loss_cost: 73.77%
    expected_loss: 44.37%
    minimum_premium: {multiplier: 280, constant: 320, nearest: 5, cap: 3000}
