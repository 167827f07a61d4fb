# The F class filing of the Delaware Compensation Rating Bureau effective December 1, 2017,
# rebuilt from its published figures: the internal rate of return model.
format: 1
filer: Delaware Compensation Rating Bureau, Inc.
state: Delaware
title: F Class Rate Filing
effective: 2017-12-01
status: final
nature: reconstruction
credit: >-
  The inputs are figures that the bureau published. The accident year patterns, the expense
  patterns, the Treasury yield and the last two places of the tax discount factors are those that
  its printed dollars imply.

# The tax law is that in force on the effective date.
profit:
  premium: 1,000,000
  provisions:
    commission: 5.38%          # these three are shares of standard premium
    other_acquisition: 2.39%
    general: 3.26%
    other_tax: 0.33%           # these four of net premium
    premium_tax: 2.00%
    uncollectible: 1.10%
    tax_3: 0%
    premium_discount: 8.38%
    deviations: 0%
    dividends: 0%
  general_earned_share: 50%    # of general expense; the rest follows writing
  overdue_after: 2             # years, for agents' balances
  timing: yearly               # the return is taken on flows summed by year
  market:
    date: 2017-07-07
    risk_free: 1.05%           # three-month Treasury bills
    equity_premium: 8.52%      # Ibbotson, 1926 to 2016
    capital_gains_share: 65.81%
    investment_expense: 0.21%
  sources:
    patterns: Delaware Compensation Rating Bureau.
    assets: >-
      Best's Aggregates and Averages, 2016 (values at December 31, 2015); yields of July 2017 from
      the Federal Reserve, the Bond Buyer and Dividend Yield Hunter; spreads from Ibbotson.
    companies: Value Line Investment Survey, June 9, 2017.
    reserves: Best's Aggregates and Averages, commercial casualty composite, in thousands of dollars.
