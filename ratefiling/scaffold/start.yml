# Started by ratefiling init, which has found your tables and has chosen nothing.
# Fill in each key marked "required". Any other key that you leave empty takes the default named
# beside it. To use a line that starts with #, remove that sign and the space after it.
format: 2
filer:                     # required: the bureau or carrier
state:                     # required
title:                     # required
effective:                 # required: a date, as in 2020-12-01
status: draft              # final takes the draft mark off

memorandum:                # what is left empty is printed as a blank to fill in
  responsible_actuary:
  qualifications:
  intended_users:
  information_date:
  reliance:
  conflicts:
  subsequent_events:
  deviations:

tables:
$tables

experience:
  basis:$basis
  years:                   # the latest years that get a loss ratio; default 10
  average_years:           # the latest of those, averaged; default 3
  trend:
    method:                # exponential (the default) or linear
    points:                # default: all the years
$kinds

expenses:                  # what this study gives is left empty in the sections below
  years:                   # the latest years, averaged; default: all
  average:                 # volume (the default) or simple
  profit:                  # the provision, if there is no profit section
  fixed:                   # the part of each that is fixed, with its % sign; default 0%
    other_acquisition:
    general:

profit:
  provisions:              # each with its % sign
    commission:            # required
    other_acquisition:     # required
    general:               # required
    premium_tax:           # required
    other_tax:             # this and those below: default 0%
    uncollectible:
    tax_3:
    premium_discount:
    deviations:
    dividends:
  market:
    date:
    risk_free:             # required
    equity_premium:        # required
    capital_gains_share:   # required
    investment_expense:    # default 0%
  tax_discount_rate:       # required, unless there is a discount_factors table

indication:
  loss_adjustment_expense: # required: a share of losses, with its % sign
  permissible_loss_ratio:  # required, unless there is a profit section
  assessments:             # loss-based; default 0%
  benefit_change:          # that comes with this filing; default 0%
    indemnity:
    medical:
  present:                 # what present rates provide for; default: as proposed
    permissible_loss_ratio:
    loss_adjustment_expense:
    off_balance:
  # Without this, the experience is fully credible.
  # credibility:
  #   value:
  #   complement:
  #   reason:

classes:
  years:                   # of class experience; default 5
  target_change:           # required if there is no indication section; otherwise leave it empty
  major_threshold:         # dollars of indemnity; required if claims have injury code 09
  multiplier:
    off_balance:           # default 1
    permissible_loss_ratio:  # required if there is no indication or profit section
  limits:
    relativities:          # required: a line for each hazard group, as in A: 1.00
    multiple:              # of the average serious claim; default 1
    accident_multiple:     # default 2
  credibility:
    serious_cases:         # required: the cases for full credibility
    non_serious_cases:     # required
    medical_share:         # required: of the non-serious standard, with its % sign
    exponent:              # required
  # Without this, class changes are not limited.
  # swing:
  #   below:
  #   above:
