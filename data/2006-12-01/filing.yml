# The F class filing of the Delaware Compensation Rating Bureau effective December 1, 2006,
# rebuilt from its published figures: the analysis of experience and the class exhibits.
#
# In table_v.csv, section C is known only to the hundred by injury type; its "all" rows are exact.
# The "excess" row is what Table V holds for 2001 beyond the class book, probably the claim limit.
# The published total and medical tables disagree on 2003 medical: medical_in_total is the former's.
#
# Indemnity's selected_to_ultimate and selected_for_year reproduce errors in the published filing.
# Delete them to see the right figures.
format: 1
filer: Delaware Compensation Rating Bureau, Inc.
state: Delaware
title: F Class Rate Filing
effective: 2006-12-01
status: final
nature: reconstruction
credit: >-
  The inputs are figures that the bureau published. Its analysis of experience bears no date, and
  is placed in this filing because its latest policy year is 2003.
latest_year: 2003

experience:
  years: 10            # policy years with a loss ratio
  average_years: 3     # the latest of them, averaged
  mack: false          # the bureau published no standard errors
  exclude:             # link ratios left out, for indemnity and medical alike
    - {year: 1992, report: 1, reason: &judgment "By the bureau's judgment; it published no reason."}
    - {year: 1997, report: 1, reason: *judgment}
    - {year: 1999, report: 1, reason: *judgment}
    - {year: 1996, report: 2, reason: *judgment}
    - {year: 1998, report: 2, reason: *judgment}
  trend:
    months: 35         # from policy year 2003 to where the lines are read
    span: from_origin  # as the bureau annualised; new filings use from_mean
  indemnity:
    curve: power
    compound: rounded
    selected_to_ultimate:
      - report: 7
        value: 0.9993
        reason: As filed. The bureau's chain takes medical's factor from report 8 in place of indemnity's.
    selected_for_year:
      - year: 1996
        value: 0.9992
        reason: &medical As filed. The bureau applied medical's factor to ultimate to this year's indemnity.
      - year: 1997
        value: 0.9925
        reason: *medical
    selected_trend:
      value: 0%
      reason: &trend The bureau selected no trend, and the average of the latest three years.
  medical:
    curve: log
    compound: unrounded
    selected_factors:
      - {report: 9, value: 1.0000, reason: &shape "The fitted curve turns upward here, so the bureau ended development."}
      - {report: 10, value: 1.0000, reason: *shape}
    selected_trend:
      value: 0%
      reason: *trend

classes:
  carry: rounded       # limits and the multiplier are worked from rounded figures
  on_level: 1.0549
  multiplier:
    pure_premium_test: 0.9995
    off_balance: 1.0686
    permissible_loss_ratio: 60.59%
    rate_test: 1.0015
  limits:
    multiple: 1
    accident_multiple: 2
    selected_average_claim:
      value: 838,409
      reason: &state_act From the bureau's State Act filing for the same date, which rests on more claims.
    relativities: {I: 0.85, II: 0.905, III: 1.101, IV: 1.304}
  credibility:
    serious_cases: 175
    non_serious_cases: 500
    medical_share: 10%
    exponent: 0.6667
    selected_serious:
      value: 146,721,575
      reason: *state_act
    selected_non_serious:
      value: 20,898,000
      reason: *state_act
    conversion:        # five years of payroll and expected losses, in dollars
      payroll: 45,062,628,000
      expected_losses:
        serious: 610,232,807
        non_serious: 493,819,790
        medical_only: 51,381,626
  present_minimum_premium: {multiplier: 200, constant: 240, nearest: 10, cap: 3150}
