/* What the keywords know of the models. The table itself is with the models. */
#ifndef CN_OPTIONS_MODEL_TABLE_H
#define CN_OPTIONS_MODEL_TABLE_H

#include "options/options.h"

/* What a frame or a keyword may ask of a model. */
typedef enum Feature {
  FEATURE_SHAPES = 1 << 0,
  FEATURE_GIVEN_CONDUCTANCES = 1 << 1,
  FEATURE_GAP = 1 << 2,
  FEATURE_BULK = 1 << 3,
  FEATURE_PAIRS = 1 << 4,
  FEATURE_BONDS = 1 << 5,
  FEATURE_BODIES = 1 << 6,
  FEATURE_LINEAR = 1 << 7,
  FEATURE_WALLS = 1 << 8,
  FEATURE_ELECTRODES = 1 << 9,
  FEATURE_ALL = (1 << 10) - 1
} Feature;

/* Whether any model of the options' medium does. */
bool cn_models_accept(const CondnetOptions *options, Feature feature);

/* Fails if no model can serve these keywords, whatever the frame. */
CondnetStatus cn_models_check(const CondnetOptions *options, CondnetError *error);

#endif
